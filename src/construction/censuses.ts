import type { TableSpec } from "../actuarial/view.js";
import type { Decimal } from "../base/decimal.js";
import { type AnyCensus, Census, type Day, type Decrement } from "./census.js";
import { dimensionsRead } from "./expected-tables.js";
import type { Dimension, Study } from "./experience.js";
import { LapseCensus } from "./lapse-census.js";

/** What a study asks of a census, whether the policies come from a file or from a portfolio. */
export interface Counting {
  /** Left out, it is DEATH. */
  decrement?: Decrement;
  /** What the rows must keep apart besides age. By default it is everything. */
  by?: readonly Dimension[];
  /** Whether a census is weighted by its sums insured too. */
  amounts?: boolean;
  /** Whether lapses are compared with a table by month. */
  byMonth?: boolean;
  wholePolicyYears?: boolean;
}

export type DecrementStudy = Study & Pick<Counting, "decrement" | "wholePolicyYears">;

export const countingFor = (
  { groupBy, minDuration, decrement, wholePolicyYears }: DecrementStudy,
  expected: TableSpec | null,
): Counting & { by: Dimension[] } => ({
  decrement,
  by: [
    groupBy,
    ...(minDuration === undefined ? [] : (["DURATION"] as const)),
    ...(expected ? dimensionsRead(expected) : []),
  ],
  amounts: expected !== null,
  byMonth: expected?.content.durationUnit === "MONTH",
  wholePolicyYears,
});

/** With `bandLimits` null, the census has no bands. */
export function censusFor(from: Day, to: Day, bandLimits: Decimal[] | null | undefined, counting: Counting): AnyCensus {
  const { decrement, by, amounts, byMonth, wholePolicyYears } = counting;
  if (decrement !== "LAPSE") return new Census(from, to, bandLimits, amounts);
  const byYear = by?.includes("YEAR") ?? true;
  return new LapseCensus(from, to, { bandLimits, byYear, byMonth, byAmounts: amounts, wholeYears: wholePolicyYears });
}
