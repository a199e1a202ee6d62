import { finiteDecimal, requireInstance } from "../base/checks.js";
import { type Decimal, ONE } from "../base/decimal.js";
import { at } from "../base/lists.js";
import { badInput } from "../base/refusal.js";
import { Interest, requireInterest } from "./interest.js";

/** How money at a later time is brought back to today. */
export interface Discount {
  /** Today's value of 1 that is due in `year` whole years. */
  factor(year: number): Decimal;
  /** The rate that holds from `year` to `year` + 1. */
  during(year: number): Interest;
}

export function flatDiscount(interest: Interest): Discount {
  requireInstance("interest", interest, Interest);
  const factors = [ONE];
  return {
    factor(year) {
      while (factors.length <= year) factors.push(at(factors, -1).times(interest.v));
      return at(factors, year);
    },
    during: () => interest,
  };
}

/** Spot rates for years 1, 2, …. The force is constant within each year, and the last rate carries on. */
export function spotDiscount(given: readonly Decimal[]): Discount {
  const spotRates = given.map((rate, index) => finiteDecimal(`spotRates.${index}`, rate));
  if (spotRates.length === 0) throw badInput("spotRates", "spotRates needs at least the rate of year 1.");
  for (const [index, rate] of spotRates.entries()) requireInterest(`spotRates.${index}`, rate);

  const spot = (year: number): Decimal => at(spotRates, Math.min(Math.max(year, 1), spotRates.length) - 1);
  const factors: Decimal[] = [];
  const factor = (year: number): Decimal => {
    factors[year] ??= ONE.plus(spot(year)).pow(-year);
    return factors[year];
  };
  const last = new Interest(at(spotRates, -1));
  return {
    factor,
    during: (year) =>
      year >= spotRates.length
        ? last
        : new Interest(
            factor(year)
              .div(factor(year + 1))
              .minus(ONE),
            "forward",
          ),
  };
}
