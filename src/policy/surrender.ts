import { type Decimal, ZERO } from "../base/decimal.js";
import { at } from "../base/lists.js";
import { coversOf, endOf, type Policy } from "./policy.js";
import { ACTIVE, type StateSet } from "./states.js";
import type { Cover } from "./stream.js";

/** When a policy can be given up, and whether it then has a cash value. Policy years count from 0 unless a comment says otherwise. */

type Covered = Pick<Policy, "parts" | "chain" | "premiums" | "surrendersAnyCover" | "surrender">;

const hasCover = ({ parts }: Covered, test: (cover: Cover) => boolean): boolean =>
  parts.some(({ covers }) => covers.some(test));

const paysAnnuityIn = (policy: Covered, year: number): boolean =>
  hasCover(
    policy,
    ({ on, states, from, until }) => on === "ANNUITY" && !!states[ACTIVE] && year >= from && year < until,
  );

/** Nobody gives up an annuity that is in payment, or whose payments have become certain. */
export const canLapseIn = (policy: Covered, year: number): boolean =>
  !paysAnnuityIn(policy, year) &&
  !hasCover(policy, ({ start, guarantee }) => year >= start && year < start + guarantee);

/** A cover that pays only if something goes wrong within a term: a death, an incidence, or a move out of `active`. */
function isTermRisk({ on, states, until }: Cover, { chain }: Covered): boolean {
  const paysToTheActive = (on === "ANNUITY" || on === "SURVIVAL") && (!chain || states[ACTIVE]);
  return !paysToTheActive && until !== Number.POSITIVE_INFINITY;
}

/** An annuity in payment has no cash value, and nor has a policy whose covers are all term risks, unless its tariff gives it one. */
export const hasCashValue = (policy: Covered, year: number): boolean =>
  policy.surrendersAnyCover ||
  (!paysAnnuityIn(policy, year) &&
    (policy.surrender
      ? year >= (policy.surrender.afterYears ?? 0)
      : hasCover(policy, (cover) => !isTermRisk(cover, policy))));

/** Whether a surrender value is more than a share of the gross reserve. */
export const hasSurrenderRules = ({ surrender, zillmerRate }: Policy): boolean => !!(surrender || zillmerRate);

/** Whether the compulsory covers have ended with no maturity due. Without rules of its own, a tariff shows its sum on the term's last day. */
function hasExpired(policy: Policy, year: number): boolean {
  const main = at(policy.parts, 0);
  const end = endOf({ parts: [main] });
  const matures = year === policy.term && main.covers.some(({ on }) => on === "SURVIVAL");
  return year >= end && !matures && (hasSurrenderRules(policy) || end < policy.term);
}

/** Whether a policy whose premiums are all paid has its full amount as its paid-up sum. Nothing is bought, so `afterYears` is no bar. */
export const keepsFullSum = (policy: Policy, year: number): boolean =>
  !hasExpired(policy, year) && hasCashValue({ ...policy, surrender: policy.surrender && {} }, year);

/** Whether a paid-up sum has borne the surrender charge and fee already. A single premium's sum was never reduced. */
export const chargesOnBecomingPaidUp = ({ surrender, premiumTerm }: Policy): boolean =>
  !!surrender && !surrender.paidUpBeforeCharges && premiumTerm > 0;

/** The states from which a policy lapses while premiums are due: those that pay premiums, unless they draw a claim. */
export function lapsingStates(policy: Covered): StateSet {
  const claims = policy.chain ? coversOf(policy).filter(({ on, states }) => on === "ANNUITY" && !states[ACTIVE]) : [];
  return policy.premiums.states.map((pays, state) => pays && !claims.some(({ states }) => states[state]));
}

/** The share of the reserve that the insurer keeps on a surrender in that policy year, counted from 1, or at its end. */
export const surrenderChargeIn = ({ surrenderCharges }: Policy, year: number): Decimal =>
  surrenderCharges[Math.max(0, year - 1)] ?? surrenderCharges.at(-1) ?? ZERO;

/**
 * Whether a negative reserve of one part is kept from lowering the surrender value of the others. A price that allows
 * for surrenders has each part pay its own, and so that is what such a policy is owed.
 */
export const floorsEachPart = ({ lapses, parts }: Policy): boolean => !!lapses?.paid && parts.length > 1;
