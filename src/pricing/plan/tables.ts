import type { ColumnCache } from "../../actuarial/column-cache.js";
import type { Discount } from "../../actuarial/discount.js";
import { spotDiscount, spotRatesOf } from "../../actuarial/discount.js";
import type { Ages } from "../../actuarial/entry.js";
import { AUTOMATIC } from "../../actuarial/entry.js";
import { annualRate, type RateLine } from "../../actuarial/rate-line.js";
import type { TableSpec } from "../../actuarial/view.js";
import { viewedRates } from "../../actuarial/viewed-rates.js";
import { MAX_AGE, required } from "../../base/checks.js";
import { Decimal, ONE } from "../../base/decimal.js";
import { at } from "../../base/lists.js";
import { badInput } from "../../base/refusal.js";
import type { Basis } from "../basis.js";
import { CURVE_ROLE, hasTerm, type PlanTerms } from "./terms.js";
/** How a plan reads its tables for one life. Nobody has to ask for select rates, or for the life's cohort. */

/** The entry ages that the terms allow on these tables. */
export function allowedAges(terms: PlanTerms, held: Ages): Ages {
  const latest = (terms.maxEndAge ?? MAX_AGE + 1) - (hasTerm(terms) ? (terms.minTerm ?? 1) : 0);
  return { min: Math.max(held.min, terms.minAge ?? 0), max: Math.min(held.max, terms.maxAge ?? MAX_AGE, latest) };
}

/** The longest term of a life of that age, with that many years left in its table. */
export const longestTerm = (
  { maxTerm = MAX_AGE, maxEndAge = MAX_AGE + 1 }: PlanTerms,
  age: number,
  yearsLeft: number,
): number => Math.min(maxTerm, maxEndAge - age, yearsLeft);

/** Rates by attained age, with none of a life table's closing. */
export function ownRates(spec: TableSpec, age: number, cohort: number | undefined, cache: ColumnCache): RateLine {
  const own = AUTOMATIC.spec(spec, age, cohort);
  return cache.remember(`rates ${own.id}`, () => viewedRates(own.content, own.view));
}

/** The share that leaves at anniversary 1, 2, …. The last carries on. */
export function lapseRates(spec: TableSpec, age: number, cache: ColumnCache): Decimal[] {
  const { content, view } = spec;
  if (at(content.cells, 0).age !== null) {
    const { minAge, rates } = ownRates(spec, age, undefined, cache);
    if (age < minAge) throw badInput("age", `The table of lapses has no rate for the first year at age ${age}.`);
    return rates.slice(Math.min(age - minAge, rates.length - 1));
  }
  if (at(content.cells, 0).duration !== 1)
    throw badInput("tables", "The table of lapses has no rate for the first policy year.");
  return content.cells.map(({ value }) =>
    Decimal.min(ONE, annualRate(content.measure, value).times(view?.scale ?? ONE)),
  );
}

/** A plan's curve, or its flat rate. `interest` takes the place of either. */
export function planDiscount(
  { terms, tables }: Basis<PlanTerms>,
  cache: ColumnCache,
  interest = terms.interest,
): Discount {
  const curve = tables[CURVE_ROLE];
  if (interest || !curve) {
    const flat = cache.interest(required("interest", interest, "A plan with no curve"));
    return { factor: (year) => flat.power(year), during: () => flat };
  }
  return cache.remember(`curve ${terms.curveRule} ${curve.id}`, () =>
    spotDiscount(spotRatesOf(curve.content, "tables"), terms.curveRule),
  );
}
