import { requireInstance, requireOneOf, requireWhole } from "../base/checks.js";
import { Decimal, difference, ZERO } from "../base/decimal.js";
import type { Operand, Real } from "../base/numbers.js";
import { badInput } from "../base/refusal.js";
import { Commutation } from "./commutation.js";
import { type Discount, flatDiscount } from "./discount.js";
import type { Interest } from "./interest.js";
import { type Status, singleLife } from "./status.js";

/**
 * What `annuity` and `insurance` value: a status, which says whose survival counts, and a discount. `lifeAt` makes a
 * `Life` for one person at one rate of interest.
 */
export interface Life<N extends Real<N> = Decimal> {
  readonly status: Status<N>;
  readonly discount: Discount;
  /** Set for one life of whole age at a flat rate, whose level benefits the columns give in closed form. */
  readonly commuted?: { columns: Commutation<N>; age: number };
}

class CommutedLife<N extends Real<N>> implements Life<N> {
  #status?: Status<N>;
  #discount?: Discount;

  constructor(readonly commuted: { columns: Commutation<N>; age: number }) {}

  get status(): Status<N> {
    this.#status ??= singleLife(
      this.commuted.columns.table,
      new Decimal(this.commuted.age),
      "UNIFORM_DEATHS",
      "age",
      this.commuted.columns.numbers,
    );
    return this.#status;
  }

  get discount(): Discount {
    this.#discount ??= flatDiscount(this.commuted.columns.interest);
    return this.#discount;
  }
}

/**
 * One life of a whole `age`, on the table and at the interest of `columns`, ready for `annuity` or `insurance`. An age
 * outside the table is refused, and the refusal names the input `field`.
 */
export function lifeAt<N extends Real<N> = Decimal>(columns: Commutation<N>, age: number, field = "age"): Life<N> {
  requireInstance("columns", columns, Commutation);
  columns.table.requireAge(field, age);
  return new CommutedLife({ columns, age });
}

export const PATTERNS = ["LEVEL", "INCREASING", "DECREASING"] as const;
export type Pattern = (typeof PATTERNS)[number];

/** When a benefit runs, and how it steps. No `term` means for life. */
export interface Benefit {
  term?: number;
  deferral?: number;
  frequency?: number;
  pattern?: Pattern;
  moment?: number;
}

/** A benefit of any size, in place of a pattern. */
export interface Steps<N> {
  /** For that 1/frequency of that year from now, counted from 0. Undefined is nothing. */
  size(year: number, part: number): Operand<N> | undefined;
  /** Only these years are summed. */
  from?: number;
  until?: number;
}

export const MAX_YEARS = 1000;

export function checkBenefit({ term, deferral = 0, frequency = 1, pattern, moment = 1 }: Benefit): void {
  if (term !== undefined) requireWhole("term", term, 0, MAX_YEARS);
  else if (pattern === "DECREASING") throw badInput("term", "A DECREASING benefit needs a term to decrease over.");
  requireWhole("deferral", deferral, 0, MAX_YEARS);
  requireWhole("frequency", frequency, 1, 100_000);
  requireWhole("moment", moment, 1, 4);
  if (pattern !== undefined) requireOneOf("pattern", pattern, PATTERNS);
}

/** The amount in `year` from now. It steps once a year, from the end of the deferral. */
export function amountIn(year: number, { term = 0, deferral = 0, pattern = "LEVEL" }: Benefit): number {
  if (pattern === "LEVEL") return 1;
  return pattern === "INCREASING" ? year - deferral + 1 : term - (year - deferral);
}

/**
 * Remembers the last result, as a flat rate gives the same Interest for every year. With `smooth`, `compute` also gets
 * the corners of that year, to integrate between.
 */
export function perYear<N extends Real<N>, T>(
  { status, discount }: Life<N>,
  smooth: boolean | undefined,
  compute: (interest: Interest, corners: Decimal[]) => T,
): (year: number) => T {
  const always = [...status.birthdays, ...(discount.corner ? [discount.corner] : [])];
  let last: { interest: Interest; result: T } | undefined;
  return (year) => {
    const interest = discount.during(year);
    const bends = smooth && status.rule !== "UNIFORM_DEATHS" ? (status.bends?.(year) ?? []) : [];
    if (bends.length > 0) return compute(interest, [...always, ...bends]);
    if (last?.interest !== interest) last = { interest, result: compute(interest, always) };
    return last.result;
  };
}

/**
 * The variance of a present value, from a function that gives the value's first or second moment.
 *
 * @example
 * const rates = ["0.1", "0.5", "1"].map((q) => new Decimal(q));
 * const life = lifeAt(new Commutation(LifeTable.fromRates(60, rates), new Interest(new Decimal("0.25"))), 60);
 * present(variance((moment) => insurance(life, { moment }))); // 0.00820224
 */
export function variance(momentOf: (moment: number) => Decimal): Decimal {
  return Decimal.max(ZERO, difference(momentOf(2), momentOf(1).pow(2)));
}
