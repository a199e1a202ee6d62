import { SAME_MOMENT } from "../../policy/standing.js";
import type { Stream } from "../../policy/stream.js";
import type { DoubleSizes } from "./sizes.js";
import type { YearDiscount } from "./year-discount.js";

/** The value at a year's start of a stream's payments inside the year, for a chance of 1, f and f², as in policy/moments.ts. */
export interface Moments {
  flat: number;
  linear: number;
  square: number;
}

/** ∫ t^k · v^t dt from 0 to `width`. */
function discountedPower(force: number, width: number, k: 0 | 1): number {
  let total = 0;
  for (let n = 0, term = 1; Math.abs(term) > 1e-18; term *= (-force * width) / ++n) total += term / (n + k + 1);
  return total * (k === 0 ? width : width * width);
}

function deathMoments(stream: Stream, sizes: DoubleSizes, rates: YearDiscount, year: number, gone: number): Moments {
  const { frequency: m, atDeath } = stream;
  const discounts = rates.shares(m);
  let [linear, square] = [0, 0];
  for (let interval = Math.floor(gone * m); interval < m; interval++) {
    const from = Math.max(interval / m, gone);
    const width = (interval + 1) / m - from;
    if (atDeath) {
      const value = sizes(year, interval) * rates.over(from);
      const flat = discountedPower(rates.force, width, 0);
      linear -= value * flat;
      square -= 2 * value * (from * flat + discountedPower(rates.force, width, 1));
    } else {
      const value = sizes(year, interval) * width * (discounts[interval + 1] as number);
      linear -= value;
      square -= value * (2 * from + width);
    }
  }
  return { flat: 0, linear, square };
}

/** A payment on an anniversary is not inside the year. */
function annuityMoments(stream: Stream, sizes: DoubleSizes, rates: YearDiscount, year: number, gone: number): Moments {
  const { frequency: m, arrears } = stream;
  const discounts = rates.shares(m);
  let [flat, linear, square] = [0, 0, 0];
  for (let due = Math.max(1, Math.ceil(gone * m - SAME_MOMENT)); due < m; due++) {
    const value = (sizes(year, arrears ? due - 1 : due) * (discounts[due] as number)) / m;
    flat += value;
    linear += (value * due) / m;
    square += (value * due * due) / (m * m);
  }
  return { flat, linear, square };
}

/** Only what is still to come after the share `gone` of the year counts. */
export const momentsOf: typeof deathMoments = (stream, sizes, rates, year, gone) =>
  (stream.on === "DEATH" ? deathMoments : annuityMoments)(stream, sizes, rates, year, gone);
