import type { FieldMap, InputObjectRef, ObjectRef } from "@pothos/core";
import type { GraphQLResolveInfo } from "graphql";
import { z } from "zod";
import { decimal } from "../base/input.js";
import { isUnpriced, Refusal } from "../base/refusal.js";
import type { Extra, Method } from "../pricing/method.js";
import { shapeOf, withDescription } from "../pricing/shape.js";
import { withProblems } from "../pricing/storefront.js";
import { Trace } from "../pricing/trace.js";
import type { BasisRefs } from "../quotes/basis.js";
import { openProduct, problemsFor } from "../quotes/product-quote.js";
import { priceForBudget, priceQuote, type Quote } from "../quotes/quote.js";
import { builder, type Fields, may, must, type Types } from "./builder.js";
import type { Call } from "./call.js";
import { runExtra } from "./extras.js";
import { selected } from "./selection.js";
import { QuoteInterface, type Traced } from "./subjects/quotes/quotes.js";
import { ProductRef, Ref, TableRef } from "./subjects/references.js";
import { inputTypeOf } from "./zod-types.js";

/** The building blocks of each pricing method's file in `methods/`. */

/** An input of a method, with the references to its basis. */
function typedInput(
  method: Method,
  name: string,
  description: string,
  schema: z.ZodType,
): InputObjectRef<Types, object> {
  const shape = shapeOf(schema);
  const key = method.product?.defaultKey;
  return inputTypeOf(name, schema, {
    description,
    more: (t) => ({
      ...(method.product
        ? {
            product: t.field({
              type: ProductRef,
              ...(key ? { defaultValue: { key } } : must()),
              description: "The product whose tables, loadings and terms are used.",
            }),
          }
        : { table: t.field({ type: TableRef, ...must("The mortality table to price on, with any view.") }) }),
      ...(shape.kind === "GROUP" &&
        shape.fields.has("customLoadings") && {
          loadings: t.field({
            type: Ref,
            ...may(
              method.product
                ? "A stored loading set to price on, in place of the product's own."
                : "A stored loading set to price on, in place of `customLoadings`. With neither, there are no loadings.",
            ),
          }),
        }),
    }),
  });
}

/** A method's type of quote. `fields` are those that it has beyond what every quote has. */
export function quoteType<Input, Terms, Result>(
  method: Method<Input, Terms, Result>,
  description: string,
  fields: (t: Fields<Quote<Input, Terms, Result>>) => FieldMap = () => ({}),
): ObjectRef<Types, Quote<Input, Terms, Result>> {
  return builder
    .objectRef<Quote<Input, Terms, Result>>(method.quoteType)
    .implement({ description, interfaces: [QuoteInterface], fields });
}

/** A new trace if the query selects a field that needs one, and otherwise undefined. */
export const traceFor = (info: GraphQLResolveInfo): Trace | undefined =>
  selected(info).some((name) => name === "explanation" || name === "notices") ? new Trace() : undefined;

/** Adds every other fault of the input to the refusal of a method's own query field. The refusal keeps its message. */
const listingProblems =
  (call: Call, method: Method, given: object, solved?: string) =>
  async (error: unknown): Promise<never> => {
    if (!isUnpriced(error) || !method.product || error.field === "product") throw error;
    const {
      product,
      loadings,
      customLoadings,
      instalment: _budget,
      ...answers
    }: BasisRefs & { instalment?: unknown } = given;
    const version = await call.source.find("Product", product ?? { key: method.product.defaultKey ?? "" }, "product");
    // A product's questions are checked on the product's own loadings, so they cannot judge an input that names others.
    const found =
      loadings || customLoadings
        ? []
        : await problemsFor(call, await openProduct(call.source, version), answers, solved);
    throw new Refusal(error.code, error.message, error.field, withProblems(error, found).details);
  };

interface TypedQuery<Parent> {
  name: string;
  description: string;
  type: ObjectRef<Types, Parent>;
  /** The name of the input type. */
  input: string;
  inputDescription: string;
}

function typedQuery<Parent>(
  method: Method,
  { name, description, type, input, inputDescription }: TypedQuery<Parent>,
  schema: z.ZodType,
  resolve: (given: object, call: Call, info: GraphQLResolveInfo) => Promise<Parent>,
): void {
  const inputType = typedInput(method, input, inputDescription, schema);
  const required = !schema.safeParse({}).success;
  builder.queryField(name, (t) =>
    t.field({
      type: type as ObjectRef<Types, unknown>,
      nullable: true,
      description,
      args: { input: t.arg({ type: inputType, required, description: inputDescription }) },
      resolve: (_, args, { call }, info) => resolve(args.input ?? {}, call, info),
    }),
  );
}

export function quoteQuery<Input, Terms, Result>(
  method: Method<Input, Terms, Result>,
  query: TypedQuery<Quote<Input, Terms, Result>>,
): void {
  typedQuery(method, query, method.input, (given, call, info) =>
    priceQuote(call, method, given, traceFor(info)).catch(listingProblems(call, method, given)),
  );
}

/**
 * Adds the query that takes an `instalment` in place of the method's amount, and finds the amount which that instalment
 * buys.
 */
export function budgetQuery<Input, Terms, Result>(
  method: Method<Input, Terms, Result>,
  query: TypedQuery<Quote<Input, Terms, Result>>,
): void {
  const { [method.amount?.field ?? ""]: _amount, ...fields } = (method.input as z.ZodType as z.ZodObject).shape;
  const schema = z.object({
    ...fields,
    instalment: withDescription(
      decimal,
      "The budget: the most that each premium payment may be, with any riders and the policy fee.",
    ),
  });
  typedQuery(method, query, schema, (given, call, info) =>
    priceForBudget(call, method, given, Object(given).instalment, traceFor(info)).catch(
      listingProblems(call, method, given, method.amount?.field),
    ),
  );
}

export function extraQuery<Input, Terms, Result>(
  method: Method<unknown, Terms>,
  extra: Extra<Input, Terms, Result>,
  query: TypedQuery<Traced<Result> & { input: Input }> | TypedQuery<Traced<Result>>,
): void {
  EXTRA_INPUTS.set(extra, query.input);
  typedQuery(method, query as TypedQuery<Traced<Result>>, extra.input, (given, call, info) =>
    runExtra(call, method, extra, given, selected(info)),
  );
}

/** The name of the input type of each further calculation. An export reads its URL's parameters as that type. */
export const EXTRA_INPUTS = new Map<Extra, string>();
