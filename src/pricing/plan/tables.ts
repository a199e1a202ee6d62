import type { ColumnCache } from "../../actuarial/column-cache.js";
import type { Discount } from "../../actuarial/discount.js";
import { spotDiscount, spotRatesOf } from "../../actuarial/discount.js";
import type { Ages } from "../../actuarial/entry.js";
import { AUTOMATIC } from "../../actuarial/entry.js";
import type { RateLine } from "../../actuarial/rate-line.js";
import type { TableSpec } from "../../actuarial/view.js";
import { viewedRates } from "../../actuarial/viewed-rates.js";
import { MAX_AGE, required } from "../../base/checks.js";
import { ZERO } from "../../base/decimal.js";
import type { Basis } from "../basis.js";
import { INSURANCE_ROLE } from "../savings/terms.js";
import { isTransitionRole, transitionRoles } from "./states.js";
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

/** A plan's curve, or its flat rate. */
export function planDiscount({ terms, tables }: Basis<PlanTerms>, cache: ColumnCache): Discount {
  const [{ interest }, curve] = [terms, tables[CURVE_ROLE]];
  if (interest || !curve) {
    const flat = cache.interest(required("interest", interest ?? (terms.account && ZERO), "A plan with no curve"));
    return { factor: (year) => flat.power(year), during: () => flat };
  }
  return cache.remember(`curve ${terms.curveRule} ${curve.id}`, () =>
    spotDiscount(spotRatesOf(curve.content, "tables"), terms.curveRule),
  );
}

/** The roles that a table of an account's cost of insurance may have. */
export const insuranceRoles = (terms: PlanTerms): string[] =>
  terms.account?.insurance ? transitionRoles(terms, { role: INSURANCE_ROLE }) : [];

export const isInsuranceRole = (terms: PlanTerms, role: string): boolean =>
  role.endsWith(INSURANCE_ROLE) && insuranceRoles(terms).includes(role);

/**
 * Whether a table in that role, from a set of assumptions, is read by any policy of the plan. A transition's table for
 * all lives is not read where every life has a table of its own.
 */
export function replacesTable({ terms, tables }: Basis<PlanTerms>, role: string): boolean {
  // An account's cost of insurance is a charge that the policy states, and no assumption.
  if (isInsuranceRole(terms, role)) return false;
  if (!isTransitionRole(terms, role)) return Object.hasOwn(tables, role);
  const own = role.includes("/") ? [] : transitionRoles(terms, { role }).slice(1);
  return own.length === 0 || !own.every((each) => Object.hasOwn(tables, each));
}
