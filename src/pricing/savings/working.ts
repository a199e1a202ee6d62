import { type Decimal, ONE, ZERO } from "../../base/decimal.js";
import { DECIMALS } from "../../base/numbers.js";
import { type Arithmetic, arithmeticOf } from "../reserving/cash-value.js";

/**
 * How a savings formula is worked out: on decimals for a quote, on doubles for a book, or on a workbook's formulas.
 * A workbook gives each named value a cell, and the others pass the value on. Years count from 0.
 */
export interface Working<N> extends Arithmetic<N> {
  root(value: N, degree: number): N;
  /** An input that holds for the whole policy. */
  term(name: string, value: Decimal): N;
  /** An input of one policy year. */
  input(name: string, year: number, value: Decimal): N;
  /** A result of one policy year. */
  line(name: string, year: number, value: N): N;
}

export const IN_DECIMALS: Working<Decimal> = {
  ...arithmeticOf(DECIMALS),
  min: (a, b) => (a.lte(b) ? a : b),
  root: (value, degree) =>
    degree === 1 || value.eq(ONE) ? value : value.lte(ZERO) ? ZERO : value.pow(ONE.div(degree)),
  term: (_, value) => value,
  input: (_name, _year, value) => value,
  line: (_name, _year, value) => value,
};
