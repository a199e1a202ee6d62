import { type Decimal, ONE, sum, ZERO } from "../base/decimal.js";
import { at, range } from "../base/lists.js";

/** A symmetric positive definite band matrix as L·D·Lᵀ. All its work is linear in the number of rows. */
export class BandedSystem {
  /** lower[i][k − 1] is L[i + k][i]. */
  readonly #lower: Decimal[][] = [];
  readonly #diagonal: Decimal[] = [];

  /** bands[i][k] is A[i][i + k], for k from 0 to the half-width. */
  constructor(bands: readonly (readonly Decimal[])[]) {
    const rows = bands.map((row) => [...row]);
    for (const [i, [pivot = ZERO, ...right]] of rows.entries()) {
      const multipliers = right.map((value) => value.div(pivot));
      for (const [k, multiplier] of multipliers.entries()) {
        const below = at(rows, i + k + 1);
        for (let j = k; j < right.length; j++) below[j - k] = at(below, j - k).minus(multiplier.times(at(right, j)));
      }
      this.#diagonal.push(pivot);
      this.#lower.push(multipliers);
    }
  }

  solve(rightSide: readonly Decimal[]): Decimal[] {
    const x = [...rightSide];
    for (const [i, multipliers] of this.#lower.entries()) {
      for (const [k, multiplier] of multipliers.entries())
        x[i + k + 1] = at(x, i + k + 1).minus(multiplier.times(at(x, i)));
    }
    for (const i of range(0, x.length - 1).reverse()) {
      x[i] = at(x, i)
        .div(at(this.#diagonal, i))
        .minus(sum(at(this.#lower, i).map((multiplier, k) => multiplier.times(at(x, i + k + 1)))));
    }
    return x;
  }

  /** The diagonal of the inverse, by Takahashi's recurrence, which needs only the inverse's own band. */
  inverseDiagonal(): Decimal[] {
    const inverse: Decimal[][] = this.#lower.map(() => []);
    const entry = (i: number, j: number): Decimal => at(at(inverse, Math.min(i, j)), Math.abs(i - j));
    for (const i of range(0, inverse.length - 1).reverse()) {
      const multipliers = at(this.#lower, i);
      const right = multipliers.map((_, j) =>
        sum(multipliers.map((multiplier, k) => multiplier.times(entry(i + k + 1, i + j + 1)))).neg(),
      );
      inverse[i] = [
        ONE.div(at(this.#diagonal, i)).minus(sum(multipliers.map((multiplier, k) => multiplier.times(at(right, k))))),
        ...right,
      ];
    }
    return inverse.map((row) => at(row, 0));
  }
}
