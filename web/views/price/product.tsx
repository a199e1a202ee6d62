import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import type { Parameters } from "../../address";
import { graphiqlAddress, type Outcome, request, useLoaded } from "../../api";
import {
  ProductForm,
  type ProductFormQuery,
  ProductPrice,
  type ProductPriceQuery,
  type ProductPriceQueryVariables,
} from "../../generated/operations";
import { Failure, Loading } from "../../parts/states";
import { type Page, Pricing, useDraft } from "./pricing";
import { ProductTariff } from "./product-tariff";
import { answersTo, fieldOf, type Question } from "./questions";
import { PlanReserves } from "./reserves";

/** Any stored product. All that it shows comes from the product's own questions. */

type Asked = NonNullable<ProductFormQuery["product"]> & { answers: Parameters };

/** The questions that apply to these entries, with an example in each that is still open. */
async function ask(key: string, { view: _view, product: _product, ...entered }: Parameters): Promise<Outcome<Asked>> {
  const first = await request(ProductForm, { key, answers: entered });
  if (first.fault) return first;
  // The examples narrow the limits in their turn.
  const filled = { ...entered, ...answersTo(first.data.product?.questions ?? [], entered) };
  const second = await request(ProductForm, { key, answers: filled });
  if (second.fault) return second;
  const { product } = second.data;
  if (!product) return { fault: { code: "NOT_FOUND", message: "There is no such product." } };
  return { data: { ...product, answers: answersTo(product.questions, filled) } };
}

interface Priced {
  variables?: ProductPriceQueryVariables;
  questions: readonly Question[];
  outcome: Outcome<ProductPriceQuery>;
}

async function price(key: string, parameters: Parameters): Promise<Priced> {
  const { data, fault } = await ask(key, parameters);
  if (fault) return { questions: [], outcome: { fault } };
  const answers = Object.fromEntries(Object.entries(data.answers).filter(([, value]) => value));
  const variables = { product: { key, version: data.version }, answers };
  return { variables, questions: data.questions, outcome: await request(ProductPrice, variables) };
}

export function Product({
  productKey,
  page: untitled,
}: {
  productKey: string;
  page: Omit<Page, "title">;
}): JSX.Element {
  const draft = useDraft({ ...untitled, title: "" });
  const asked = useLoaded(JSON.stringify(draft[0]), () => ask(productKey, draft[0]));
  const priced = useLoaded(JSON.stringify(untitled.parameters), () => price(productKey, untitled.parameters));
  // The form stays up while the next questions load, so that the cursor keeps its place.
  const shown = useRef<Asked | undefined>(undefined);
  shown.current = asked?.data ?? shown.current;
  const product = shown.current;
  if (!product || asked?.fault)
    return (
      <div class="split">
        <div>{untitled.picker}</div>
        {asked?.fault ? <Failure fault={asked.fault} /> : <Loading />}
      </div>
    );

  const variables = priced?.variables;
  return (
    <Pricing
      page={{ ...untitled, title: product.title }}
      fields={product.questions.map((question) => fieldOf(question, product.answers[question.name] ?? ""))}
      draft={draft}
      query={{ outcome: priced?.outcome, graphiql: variables ? graphiqlAddress(ProductPrice, variables) : "" }}
    >
      {(quote) => (
        <>
          {variables && quote.__typename === "PlanQuote" && <PlanReserves quote={variables} />}
          {variables && <ProductTariff quote={variables} questions={priced.questions} label={quote.headline.label} />}
        </>
      )}
    </Pricing>
  );
}
