import type { z } from "zod";
import type { ColumnCache } from "../actuarial/column-cache.js";
import { type Decimal, ONE } from "../base/decimal.js";
import { parseInput } from "../base/input.js";
import type { VersionSource } from "../catalog/history.js";
import type { Basis } from "../pricing/basis.js";
import type { Explained } from "../pricing/trace.js";
import { type BasisNeeds, basisRefsSchema, type ResolvedBasis, resolveBasis } from "./basis.js";
import type { QuoteKind } from "./kinds.js";

/** What pricing needs of its surroundings. */
export interface Desk {
  source: VersionSource;
  cache: ColumnCache;
  /** Refuses a number of payments a year that is above the limit. */
  allowFrequency(field: string, frequency: number | null | undefined): void;
  /** Told of work before it is done. It may refuse, or make the caller wait for its turn. */
  spend(cost: number): Promise<void> | void;
}

export interface Prepared<Input, Terms> extends ResolvedBasis<Terms> {
  input: Input;
}

export interface Quote<Input = unknown, Terms = unknown, Result extends Explained = Explained>
  extends Prepared<Input, Terms> {
  kind: QuoteKind<Input, Terms, Result>;
  result: Result;
}

/** Reads an input and resolves its basis. */
export async function prepare<Input, Terms>(
  source: VersionSource,
  needs: BasisNeeds<NoInfer<Input>, Terms> & { input: z.ZodType<Input> },
  given: unknown,
): Promise<Prepared<Input, Terms>> {
  const input = parseInput(needs.input, given);
  const { basis, provenance, pinned } = await resolveBasis(source, needs, input, parseInput(basisRefsSchema, given));
  return { input, basis, provenance, pinned };
}

export async function pricePrepared<Input, Terms, Result extends Explained>(
  desk: Desk,
  kind: QuoteKind<Input, Terms, Result>,
  prepared: Prepared<Input, Terms>,
): Promise<Quote<Input, Terms, Result>> {
  const { input, basis, provenance, pinned } = prepared;
  for (const [field, frequency] of Object.entries(kind.frequencies?.(input) ?? {}))
    desk.allowFrequency(field, frequency);
  await desk.spend(kind.cost);
  return { kind, input, basis, provenance, pinned, result: kind.price(input, basis, desk.cache) };
}

export async function priceQuote<Input, Terms, Result extends Explained>(
  desk: Desk,
  kind: QuoteKind<Input, Terms, Result>,
  given: unknown,
): Promise<Quote<Input, Terms, Result>> {
  return pricePrepared(desk, kind, await prepare(desk.source, kind, given));
}

/** The quote for the largest `amount` that the given instalment buys. */
export async function priceForBudget<Input, Terms, Result extends Explained>(
  desk: Desk,
  kind: QuoteKind<Input, Terms, Result>,
  amount: keyof Input & string,
  largest: (input: Input, budget: Decimal, basis: Basis<Terms>, cache: ColumnCache) => Decimal,
  given: { instalment: Decimal },
): Promise<Quote<Input, Terms, Result>> {
  const prepared = await prepare(desk.source, kind, { ...given, [amount]: ONE });
  await desk.spend(2 * kind.cost);
  const bought = largest(prepared.input, given.instalment, prepared.basis, desk.cache);
  return pricePrepared(desk, kind, { ...prepared, input: { ...prepared.input, [amount]: bought } });
}

/** The input with its defaults filled in and its versions pinned. */
export const pinnedInput = ({ input, pinned }: Prepared<unknown, unknown>): object => ({ ...Object(input), ...pinned });

export async function figuresOf(desk: Desk, { kind, result, input, basis }: Quote): Promise<Record<string, string>> {
  await desk.spend(kind.figuresCost);
  return kind.figures(result, input, basis, desk.cache);
}
