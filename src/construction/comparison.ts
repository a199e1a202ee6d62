import type { LifeTable } from "../actuarial/life-table.js";
import type { Decimal } from "../base/decimal.js";
import { range, spans } from "../base/lists.js";
import { badInput } from "../base/refusal.js";

export interface Comparison {
  rows: { age: number; first: Decimal; second: Decimal; ratio: Decimal | null }[];
  firstAbove: { from: number; to: number }[];
  secondAbove: { from: number; to: number }[];
}

/** Section 11, over the ages that both tables hold. */
export function compareTables(
  first: LifeTable,
  second: LifeTable,
  fromAge = 0,
  toAge = Number.POSITIVE_INFINITY,
): Comparison {
  const ages = range(Math.max(fromAge, first.minAge, second.minAge), Math.min(toAge, first.lastAge, second.lastAge));
  if (ages.length === 0) {
    throw badInput(
      "fromAge",
      `No age is left to compare: the tables run from ${first.minAge} to ${first.lastAge}, and from ${second.minAge} to ${second.lastAge}.`,
    );
  }
  return {
    rows: ages.map((age) => ({
      age,
      first: first.q(age),
      second: second.q(age),
      ratio: second.q(age).isZero() ? null : first.q(age).div(second.q(age)),
    })),
    firstAbove: spans(ages.filter((age) => first.q(age).gt(second.q(age)))),
    secondAbove: spans(ages.filter((age) => second.q(age).gt(first.q(age)))),
  };
}
