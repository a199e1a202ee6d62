import { Decimal, HALF, ONE, ZERO } from "./decimal.js";
import { badInput } from "./refusal.js";

const ROOT_TWO_PI = Decimal.acos(-1).times(2).sqrt();
const CLOSE_ENOUGH = new Decimal("1e-25");

/** The standard normal quantile for 0.5 ≤ p < 1, by Newton's method on Φ's series. Libraries stop at 16 digits. */
export function normalQuantile(p: Decimal): Decimal {
  let x = ZERO;
  for (let step = 0; step < 60; step++) {
    const square = x.times(x);
    let series = x;
    for (let term = x, n = 3; term.e > series.e - 36 && !term.isZero(); n += 2) {
      term = term.times(square).div(n);
      series = series.plus(term);
    }
    const change = p.minus(HALF).times(ROOT_TWO_PI).times(square.div(2).exp()).minus(series);
    x = x.plus(change);
    if (change.abs().lt(CLOSE_ENOUGH)) break;
  }
  return x;
}

export function requireConfidence(confidence: Decimal): void {
  if (confidence.lt(HALF) || confidence.gt(ONE.minus("1e-6"))) {
    throw badInput("confidence", `confidence must be a fraction from 0.5 to 0.999999, not ${confidence}.`);
  }
}
