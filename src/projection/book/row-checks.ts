import { at } from "../../base/lists.js";
import { isBought, type Part } from "../../policy/policy.js";
import { hasCashValue } from "../../policy/surrender.js";
import { saleRule } from "../../pricing/plan/riders.js";
import type { PlanTerms } from "../../pricing/plan/terms.js";
import type { RiderRule } from "../../pricing/rider-limits.js";
import type { Contract } from "../contract.js";
import { cannotProject } from "../faults.js";
import { FAR_RATIO } from "./remarks.js";
import type { TimeInForce } from "./time-in-force.js";

/** What makes a book's row doubtful, or no policy at all. */

interface AmountLimits {
  min: number;
  max: number;
  /** Of the main amount. */
  maxShare: number;
}

/** In doubles, 57% of 100 is a little less than 57. */
const ROUNDING_ROOM = 1 + 1e-12;

const limitsOf = ({ minAmount, maxAmount, maxShare }: RiderRule): AmountLimits => ({
  min: minAmount?.toNumber() ?? 0,
  max: maxAmount?.toNumber() ?? Number.POSITIVE_INFINITY,
  maxShare: (maxShare?.toNumber() ?? Number.POSITIVE_INFINITY) * ROUNDING_ROOM,
});

/** The limits within which a product is sold. */
export interface SalesLimits {
  terms: PlanTerms;
  main: AmountLimits;
  /** By key. */
  riders: ReadonlyMap<string, AmountLimits>;
}

export const salesLimitsOf = (terms: PlanTerms): SalesLimits => ({
  terms,
  main: limitsOf(terms),
  riders: new Map(terms.covers.map((cover) => [cover.key, limitsOf(saleRule(cover, terms))])),
});

/** A paid-up policy's amount has been reduced, so only its ages tell how it was sold. */
export function isOutsideLimits(
  { policy, paidUp }: Contract,
  amounts: readonly number[],
  limits: SalesLimits,
): boolean {
  const { minAge = 0, maxAge = Number.POSITIVE_INFINITY, maxEndAge = Number.POSITIVE_INFINITY } = limits.terms;
  const years = policy.term === Number.POSITIVE_INFINITY ? 0 : policy.term;
  const isOutside = (part: Part, index: number): boolean => {
    if (!isBought(part)) return false;
    const { rider } = part;
    const { min, max, maxShare } = (rider && limits.riders.get(rider.key)) ?? limits.main;
    const amount = at(amounts, index);
    return amount < min || amount > max || amount > maxShare * at(amounts, 0);
  };
  return (
    (!paidUp && policy.parts.some(isOutside)) ||
    policy.lives.some(({ age }) => age < minAge || age > maxAge || age + years > maxEndAge)
  );
}

/**
 * An extract often has the instalment that is paid now. Taken for the first year's, it would be raised a second time.
 * `pricedYears` are the later policy years whose price the instalment is.
 */
export function requireFirstInstalment(
  pricedYears: readonly number[],
  { policy }: Contract,
  { months }: TimeInForce,
  yearsBack: number,
): void {
  const [present, last] = [Math.floor(months / 12), policy.premiumTerm - 1];
  if (!pricedYears.some((year) => year <= present && year >= Math.min(present - yearsBack, last))) return;
  throw cannotProject(
    "instalment",
    "The plan's premium changes over time, and this instalment is the price of a later year than the first. Give the first year's instalment, or leave the cell empty.",
  );
}

/** A renewable premium builds up nothing that could pay for the cover once premiums stop. */
export function requirePayingIfRenewable({ paidUp, basis }: Contract): void {
  if (!paidUp || !basis.terms.renewalYears) return;
  throw cannotProject(
    "status",
    "The status is PAID_UP, but a plan with renewalYears has no paid-up value: its cover ends when the premiums stop. Give the status LAPSED, or IN_FORCE if premiums are still paid.",
  );
}

export const lacksPaidUpValue = ({ paidUp, policy }: Contract): boolean =>
  paidUp && policy.premiumTerm > 0 && !policy.account && !policy.surrender && !hasCashValue(policy, 0);

/** An instalment that is no longer due moves no value. */
export function isFarFromPrice(
  instalment: number,
  amounts: number[],
  contract: Contract,
  { months }: TimeInForce,
): boolean {
  if (contract.paidUp || (months > 0 && months >= 12 * contract.policy.premiumTerm)) return false;
  const price = contract.prices.rough(amounts);
  return price !== undefined && (instalment > FAR_RATIO * price || price > FAR_RATIO * instalment);
}
