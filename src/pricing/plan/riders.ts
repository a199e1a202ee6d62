import { type Decimal, ZERO } from "../../base/decimal.js";
import type { Refusal } from "../../base/refusal.js";
import { mainAmountFor, type RiderRule, riderLimits, riderRefusal, USUAL_SHARE } from "../rider-limits.js";
import { currencyOf } from "./currency.js";
import type { PlanInput } from "./input.js";
import { type PlanCover, type PlanTerms, paysYearly } from "./terms.js";

/** The limits of a plan's riders. */

/**
 * The limits on a new sale. A rider that states no maximum gets the usual share, unless it is a lump sum beside an
 * amount a year, which is no measure for it. Earlier releases had no such rule, so it is no part of a price or a replay.
 */
export function saleRule(rider: PlanCover, terms: PlanTerms): RiderRule {
  if (rider.maxAmount || rider.maxShare || (paysYearly(terms) && rider.pays !== "ANNUITY")) return rider;
  return { minAmount: rider.minAmount, maxShare: USUAL_SHARE };
}

/** The first chosen rider that is outside its limits. */
export function riderOutsideLimits(
  { amount = ZERO, riders }: Pick<PlanInput, "amount" | "riders">,
  terms: PlanTerms,
): Refusal | undefined {
  for (const rider of riders ? terms.covers : []) {
    const own = rider.optional && riders?.[rider.key];
    const refusal =
      own &&
      riderRefusal(`riders.${rider.key}`, own, riderLimits(saleRule(rider, terms), amount, currencyOf(terms).places));
    if (refusal) return refusal;
  }
  return undefined;
}

/** The smallest main amounts that the chosen riders need, one for each rider that is limited to a share. */
export const amountsForRiders = ({ riders }: PlanInput, terms: PlanTerms): Decimal[] =>
  terms.covers.flatMap((rider) => {
    const { maxShare } = saleRule(rider, terms);
    const own = rider.optional && riders?.[rider.key];
    return own && maxShare ? mainAmountFor(own, maxShare, currencyOf(terms).places) : [];
  });
