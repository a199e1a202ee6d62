import { type Decimal, difference, money, ONE, present, ZERO } from "./decimal.js";
/** A formula is written once, against these few operations, and runs on decimals or on pairs of doubles. */

export type Operand<N> = N | Decimal | number;

export interface Real<N> {
  plus(other: Operand<N>): N;
  minus(other: Operand<N>): N;
  times(other: Operand<N>): N;
  div(other: Operand<N>): N;
  /** To a whole power of 1 or more. */
  pow(exponent: number): N;
  isZero(): boolean;
  lt(other: Operand<N>): boolean;
  lte(other: Operand<N>): boolean;
  gt(other: Operand<N>): boolean;
}

/** A list that stays in a cache. Outside it, all is 0. */
export interface Kept<N> {
  get(index: number): N;
  /** Says that it will be read less often from now on. */
  shelve?(): void;
}

/** One kind of number. */
export interface Numbers<N> {
  readonly name: string;
  readonly zero: N;
  readonly one: N;
  of(value: Decimal): N;
  /** To a whole exponent from 0. */
  power(base: N, exponent: number): N;
  keep(values: readonly N[]): Kept<N>;
  max(a: N, b: N): N;
  /** a − b. In decimals, a result that is only the noise of its terms is 0. */
  difference(a: N, b: N): N;
  /** Whether `part`, a difference, has lost too many of the digits that `whole` had. */
  cancelled(part: N, whole: N): boolean;
  /** As `money` in decimal.ts. */
  money(amount: N, places?: number): N;
  /** As `present` there. */
  text(value: N, places?: number): string;
}

const MAX_DIGITS_LOST = 6;

/** The reference. It defines every result. */
export const DECIMALS: Numbers<Decimal> = {
  name: "decimals",
  zero: ZERO,
  one: ONE,
  of: (value) => value,
  power: (base, exponent) => base.pow(exponent),
  keep: (values) => ({ get: (index) => values[index] ?? ZERO }),
  max: (a, b) => (a === b || a.gte(b) ? a : b),
  difference,
  cancelled: (part, whole) => part.isZero() || part.e < whole.e - MAX_DIGITS_LOST,
  money,
  text: present,
};

/** The default of a `numbers` parameter, whose kind then defaults to Decimal too. */
export const reference = <N>(): Numbers<N> => DECIMALS as Numbers<unknown> as Numbers<N>;

export function sumIn<N extends Real<N>>({ zero }: Numbers<N>, values: readonly N[]): N {
  return values.reduce((total, value) => total.plus(value), zero);
}

/** Each value plus all that follow it. */
export function tailSums<N extends Real<N>>({ zero }: Numbers<N>, values: readonly N[]): N[] {
  const totals = [...values];
  let total = zero;
  for (let index = values.length - 1; index >= 0; index--) {
    total = total.plus(values[index] ?? zero);
    totals[index] = total;
  }
  return totals;
}
