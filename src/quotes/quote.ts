import type { ColumnCache } from "../actuarial/column-cache.js";
import { required } from "../base/checks.js";
import { type Decimal, ONE } from "../base/decimal.js";
import { parseNullFree, withoutNulls } from "../base/input.js";
import type { Notice } from "../base/notice.js";
import { isSealed } from "../catalog/access/sealed.js";
import { sha256 } from "../catalog/canonical.js";
import { dayOf } from "../catalog/text.js";
import type { VersionSource } from "../catalog/versions/history.js";
import { viewsCost } from "../pricing/basis.js";
import type { Calculation, Method } from "../pricing/method.js";
import { discreetly } from "../pricing/revealing-refusal.js";
import type { Explained } from "../pricing/trace.js";
import { Trace } from "../pricing/trace.js";
import type { Wording } from "../pricing/wording/wording.js";
import { basisRefsSchema, type ResolvedBasis, resolveBasis } from "./basis.js";

/** What pricing needs from its caller: a source of versions, a cache, and the limits on its work. */
export interface PricingContext {
  source: VersionSource;
  cache: ColumnCache;
  /** Refuses a number of payments a year that is above the limit. */
  allowFrequency(field: string, frequency: number | null | undefined): void;
  /**
   * Charges for work before the work is done. It may refuse the work, or make the caller yield to other requests first.
   */
  spend(cost: number): Promise<void> | void;
}

export interface Prepared<Input, Terms> extends ResolvedBasis<Terms> {
  input: Input;
}

export interface Quote<Input = unknown, Terms = unknown, Result = unknown> extends Prepared<Input, Terms> {
  method: Method<Input, Terms, Result>;
  result: Result;
  /** The steps and notices of the calculation. They are worked out only when they are asked for. */
  trace?: Trace;
  /** The customer's language and the product's texts, for a quote that a storefront asked for. */
  wording?: Wording;
  /**
   * The notices about selling this quote today, such as a start outside the sales window. A replay has none of them.
   */
  saleNotices?: Notice[];
}

/** Reads an input and resolves its basis. */
export async function prepare<Input, Terms>(
  source: VersionSource,
  method: Method<unknown, Terms>,
  calculation: Calculation<Input, Terms>,
  sent: unknown,
  today?: string,
): Promise<Prepared<Input, Terms>> {
  const given = withoutNulls(sent);
  const { inputFor, completed } = calculation;
  // Where possible the input is read first, so that faults in the input are reported before faults in its references.
  let input = inputFor ? undefined : parseNullFree(calculation.input, given);
  const inputOn = (terms: Terms): Input => {
    if (input !== undefined) return input;
    const { product: _product, ...answers } = Object(given);
    input = parseNullFree(inputFor?.(terms) ?? calculation.input, answers);
    return input;
  };
  const rolesOf = (terms: Terms, hasTable: (role: string) => boolean): string[] =>
    calculation.roles(inputOn(terms), terms, hasTable);
  const { basis, provenance, pinned } = await resolveBasis(
    source,
    method,
    rolesOf,
    parseNullFree(basisRefsSchema, given),
  );
  const read = inputOn(basis.terms);
  return { input: completed ? completed(read, basis, today ?? dayOf(new Date())) : read, basis, provenance, pinned };
}

export const costOf = (method: Method, { input, basis }: Prepared<unknown, unknown>): number =>
  (method.costOf?.(input, basis.terms, basis.tables) ?? method.cost) *
    (method.costFactor?.(Object.keys(basis.tables)) ?? 1) +
  viewsCost(basis);

export function allowFrequencies<Input>(context: PricingContext, calculation: Calculation<Input>, input: Input): void {
  for (const [field, frequency] of Object.entries(calculation.frequencies?.(input) ?? {}))
    context.allowFrequency(field, frequency);
}

/** Prices an input whose basis is resolved. With a `trace`, the steps of the calculation are recorded too. */
export async function pricePrepared<Input, Terms, Result>(
  context: PricingContext,
  method: Method<Input, Terms, Result>,
  prepared: Prepared<Input, Terms>,
  trace?: Trace,
): Promise<Quote<Input, Terms, Result>> {
  const { input, basis, provenance, pinned } = prepared;
  allowFrequencies(context, method, input);
  await context.spend(costOf(method, prepared));
  return {
    method,
    input,
    basis,
    provenance,
    pinned,
    trace,
    result: method.price(input, basis, context.cache, trace ?? Trace.NONE),
  };
}

export async function priceQuote<Input, Terms, Result>(
  context: PricingContext,
  method: Method<Input, Terms, Result>,
  given: unknown,
  trace?: Trace,
): Promise<Quote<Input, Terms, Result>> {
  return pricePrepared(context, method, await prepare(context.source, method, method, given), trace);
}

/** The quote for the largest amount that an instalment buys. */
export async function priceForBudget<Input, Terms, Result>(
  context: PricingContext,
  method: Method<Input, Terms, Result>,
  given: object,
  budget: Decimal,
  trace?: Trace,
): Promise<Quote<Input, Terms, Result>> {
  const { field, largest } = required("an amount to find", method.amount, "A budget");
  const prepared = await prepare(context.source, method, method, { ...given, [field]: ONE });
  await context.spend(2 * costOf(method, prepared));
  const bought = discreetly(isSealed(context.source, prepared.provenance), () =>
    largest(prepared.input, budget, prepared.basis, context.cache),
  );
  return pricePrepared(context, method, { ...prepared, input: { ...prepared.input, [field]: bought } }, trace);
}

export async function explanationOf(context: PricingContext, quote: Quote): Promise<Explained> {
  quote.trace ??= (await pricePrepared(context, quote.method, quote, new Trace())).trace;
  return quote.trace ?? Trace.NONE;
}

/** The input with its defaults filled in and its versions pinned. */
export const pinnedInput = ({ input, pinned }: Prepared<unknown, unknown>): object => ({ ...Object(input), ...pinned });

export async function figuresOf(
  context: PricingContext,
  { method, result, input, basis }: Quote,
): Promise<Record<string, string>> {
  await context.spend(method.figuresCost + (method.figuresCostOf?.(input, basis.terms) ?? 0));
  const figures = method.figures(result, input, basis, context.cache);
  for (const name of method.hashedFigures ?? []) figures[name] = sha256(figures[name] ?? "");
  return figures;
}
