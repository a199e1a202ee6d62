import type { ColumnCache } from "../../actuarial/column-cache.js";
import type { Decimal } from "../../base/decimal.js";
import { at, range } from "../../base/lists.js";
import { yearsRunning } from "../../policy/policy.js";
import { decimalValuer } from "../../policy/values.js";
import type { Basis } from "../basis.js";
import { cashFlowsOf, type PlanYear } from "../reserving/cash-flows.js";
import type { LoadedPolicy } from "../reserving/outgo.js";
import type { PolicyYear } from "../reserving/policy-year.js";
import { scheduleOf } from "../reserving/schedule.js";
import type { PlanInput } from "./input.js";
import { policyOf } from "./policy.js";
import type { PlanQuote } from "./premium.js";
import { LAPSED_KEY, type PlanTerms } from "./terms.js";

/** What a plan's quote shows year by year. */

export function planSchedule(
  input: PlanInput,
  { netPremium, grossPremium }: PlanQuote,
  basis: Basis<PlanTerms>,
  cache: ColumnCache,
): PolicyYear[] {
  const policy = policyOf(input, basis, cache);
  // The riders end with the premiums, and so do the states that come with riders.
  const withoutRiders = (): LoadedPolicy =>
    policy.chain
      ? policyOf({ ...input, riders: undefined }, basis, cache)
      : { ...policy, parts: policy.parts.slice(0, 1) };
  const paidUp = policy.parts.length > 1 ? withoutRiders() : policy;
  return scheduleOf({ policy, paidUp, lapsesUnpaid: basis.lapsesUnpaid, netPremium, grossPremium }, cache);
}

export const planCashFlows = (
  input: PlanInput,
  quote: PlanQuote,
  basis: Basis<PlanTerms>,
  cache: ColumnCache,
): PlanYear[] => cashFlowsOf(policyOf(input, basis, cache), quote.instalment, cache);

export interface StateProbability {
  year: number;
  state: string;
  probability: Decimal;
}

/** The chance of each state at each anniversary, for a policy that has just been sold. */
export function planStateProbabilities(
  input: PlanInput,
  basis: Basis<PlanTerms>,
  cache: ColumnCache,
): StateProbability[] {
  const policy = policyOf(input, basis, cache);
  const values = decimalValuer(cache)(policy);
  return range(0, yearsRunning(policy)).flatMap((year) => {
    const { states, lapsed } = values.chancesAt(year);
    const own = policy.states.map((state, index) => ({ year, state, probability: at(states, index) }));
    return policy.lapses ? [...own, { year, state: LAPSED_KEY, probability: lapsed }] : own;
  });
}
