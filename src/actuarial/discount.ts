import { finiteDecimal, requireInstance, requireOneOf } from "../base/checks.js";
import { Decimal, NOISE, ONE, ZERO } from "../base/decimal.js";
import { lazy } from "../base/lazy.js";
import { at } from "../base/lists.js";
import type { Notice } from "../base/notice.js";
import { badInput } from "../base/refusal.js";
import { Interest, requireInterest } from "./interest.js";
import type { TableContent } from "./table-content.js";

/** The discount factors that turn later payments into present values. `flatDiscount` and `spotDiscount` make one. */
export interface Discount {
  /** Today's value of 1 that is due in `year` whole years. */
  factor(year: number): Decimal;
  /** The rate that holds from `year` to `year` + 1. */
  during(year: number): Interest;
  /** Where that one rate does not hold up to the year's very end: what multiplies its discount at that fraction. */
  correction?(year: number, fraction: Decimal): Decimal;
  /** The fraction of each year at which the rate changes, if not at its start. */
  corner?: Decimal;
}

export const CURVE_RULES = ["LOG_LINEAR", "STEPPED"] as const;

/**
 * How a yield curve is read between whole years. LOG_LINEAR interpolates the logarithm of the discount factor, and
 * STEPPED discounts all of a year's payments at one spot rate.
 */
export type CurveRule = (typeof CURVE_RULES)[number];

/** Today's value of 1 that is due a fraction into that year. */
export function discountAt(discount: Discount, year: number, fraction: Decimal): Decimal {
  return discount.factor(year).times(discount.during(year).discount(fraction));
}

/** The same discount, for years that are counted from `start`, a fraction of a year from now. */
export function delayed(discount: Discount, start: Decimal, flat: boolean): Discount {
  const factor = (year: number): Decimal => discountAt(discount, year, start);
  const during = (year: number): Interest => discount.during(year);
  if (flat) return { factor, during };
  return {
    factor,
    during,
    corner: ONE.minus(start),
    correction(year, fraction) {
      const past = start.plus(fraction).minus(ONE);
      if (past.lt(NOISE.neg())) return ONE;
      return discountAt(discount, year + 1, Decimal.max(ZERO, past)).div(
        factor(year).times(during(year).discount(fraction)),
      );
    },
  };
}

/** A `Discount` that uses the same rate of interest for every year. */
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

/** The rate of term k holds from time 0 for all that falls due from k − 1 until just before k. */
function steppedDiscount(spotRates: readonly Decimal[]): Discount {
  const interests = spotRates.map((rate) => lazy(() => new Interest(rate)));
  const during = (year: number): Interest => at(interests, Math.min(year, interests.length - 1))();
  const factor = (year: number): Decimal => during(year).power(year);
  return {
    factor,
    during,
    correction: (year, fraction) => (fraction.eq(ONE) ? factor(year + 1).div(during(year).power(year + 1)) : ONE),
  };
}

/**
 * A `Discount` from the annual effective spot rates for terms of 1, 2, … years. The last rate carries on. Under the
 * rule LOG_LINEAR, the force of interest is constant within each year.
 *
 * @example
 * const curve = spotDiscount([new Decimal("0.1"), new Decimal("0.25")]);
 * present(curve.factor(2)); // 0.64
 */
export function spotDiscount(given: readonly Decimal[], rule: CurveRule = "LOG_LINEAR"): Discount {
  requireOneOf("curveRule", rule, CURVE_RULES);
  const spotRates = given.map((rate, index) => finiteDecimal(`spotRates.${index}`, rate));
  if (spotRates.length === 0) throw badInput("spotRates", "spotRates needs at least the rate of year 1.");
  for (const [index, rate] of spotRates.entries()) requireInterest(`spotRates.${index}`, rate);
  if (rule === "STEPPED") return steppedDiscount(spotRates);

  const spot = (year: number): Decimal => at(spotRates, Math.min(Math.max(year, 1), spotRates.length) - 1);
  const factors: Decimal[] = [];
  const factor = (year: number): Decimal => {
    factors[year] ??= ONE.plus(spot(year)).pow(-year);
    return factors[year];
  };
  const last = new Interest(at(spotRates, -1));
  const forwards: Interest[] = [];
  const during = (year: number): Interest => {
    if (year >= spotRates.length) return last;
    forwards[year] ??= new Interest(
      factor(year)
        .div(factor(year + 1))
        .minus(ONE),
      "forward",
    );
    return forwards[year];
  };
  return { factor, during };
}

export function spotRatesOf(content: TableContent, field: string): Decimal[] {
  if (content.kind !== "YIELD")
    throw badInput(field, `A curve must be a YIELD table, not one of kind ${content.kind}.`);
  return content.cells.map(({ value }) => value);
}

export function curveNotice(terms: number, rule: CurveRule = "LOG_LINEAR"): Notice {
  const within =
    rule === "STEPPED" ? "" : " Between whole years, discount factors are interpolated log-linearly: see curveRule.";
  return {
    code: "LAST_SPOT_RATE",
    message: `Payments after year ${terms} are discounted at that year's spot rate.${within}`,
  };
}
