import type { ColumnCache } from "../../actuarial/column-cache.js";
import { required } from "../../base/checks.js";
import type { Decimal } from "../../base/decimal.js";
import { at, range } from "../../base/lists.js";
import { DECIMALS } from "../../base/numbers.js";
import { badInput } from "../../base/refusal.js";
import { endOf, monthsBetweenDueDates, yearsIn, yearsRunning } from "../../policy/policy.js";
import { ACTIVE } from "../../policy/states.js";
import { decimalValuer } from "../../policy/values.js";
import type { Basis } from "../basis.js";
import { cashFlowsOf, type PlanYear } from "../reserving/cash-flows.js";
import { hasLevelPremiums, type LoadedPolicy } from "../reserving/funding.js";
import type { PolicyYear } from "../reserving/policy-year.js";
import { scheduleOf } from "../reserving/schedule.js";
import { type PricedPolicy, type ValuesInForce, valuesInForce } from "../reserving/values-in-force.js";
import { Trace } from "../trace.js";
import { AccountValues } from "./account-values.js";
import { momentOn } from "./dates.js";
import type { PlanInput } from "./input.js";
import { partsOf } from "./parts.js";
import { type PlanPolicy, policyOf } from "./policy.js";
import { type PlanQuote, priceAt, ratedOf } from "./premium.js";
import { requireRunning } from "./reserve.js";
import { LAPSED_KEY, type PlanTerms } from "./terms.js";

/** What a plan's quote shows year by year. */

function pricedPolicy(input: PlanInput, quote: PlanQuote, policy: PlanPolicy, cache: ColumnCache): PricedPolicy {
  const { basis } = policy;
  const { terms } = basis;
  // The riders end with the premiums, and so do the states that come with riders.
  const withoutRiders = (): LoadedPolicy =>
    policy.chain
      ? policyOf({ ...input, riders: undefined }, basis, cache)
      : { ...policy, parts: policy.parts.filter(({ rider }) => !rider) };
  const paidUp = policy.parts.some(({ rider }) => rider) ? withoutRiders() : policy;
  if (hasLevelPremiums(policy)) return { policy, paidUp, priceIn: () => quote };
  const [rated, prices] = [ratedOf(policy, decimalValuer(cache)), [quote]];
  const priceIn = (year: number): PlanQuote => {
    prices[year] ??= priceAt(rated, partsOf(input, terms), terms, DECIMALS, Trace.NONE, year);
    return prices[year];
  };
  return { policy, paidUp, priceIn };
}

/**
 * A plan's reserves, surrender value and paid-up sum at each anniversary. `quote` is a result of `planQuote`, and
 * `input` is that result's `input`.
 */
export function planSchedule(
  input: PlanInput,
  quote: PlanQuote,
  basis: Basis<PlanTerms>,
  cache: ColumnCache,
): PolicyYear[] {
  const policy = policyOf(input, basis, cache);
  if (policy.account) return new AccountValues(policy, policy.account).schedule();
  return scheduleOf({ ...pricedPolicy(input, quote, policy, cache), lapsesUnpaid: basis.lapsesUnpaid }, cache);
}

/**
 * Each policy year's expected premiums, benefits, surrenders and expenses for one policy sold, with no discounting.
 * `quote` is a result of `planQuote`, and `input` is that result's `input`.
 */
export function planCashFlows(
  input: PlanInput,
  quote: PlanQuote,
  basis: Basis<PlanTerms>,
  cache: ColumnCache,
): PlanYear[] {
  const policy = policyOf(input, basis, cache);
  if (policy.account) return new AccountValues(policy, policy.account).cashFlows();
  return cashFlowsOf(pricedPolicy(input, quote, policy, cache), cache);
}

/**
 * An active policy's surrender value and paid-up sum `on` one day, written as 2026-12-31. Days count as they do in a
 * projection in monthly steps. `quote` is a result of `planQuote`, and `input` is that result's `input`.
 */
export function planValues(
  input: PlanInput,
  quote: PlanQuote,
  on: string,
  basis: Basis<PlanTerms>,
  cache: ColumnCache,
): ValuesInForce {
  const policy = policyOf(input, basis, cache);
  const startDate = required("startDate", input.startDate, "A plan");
  if (on < startDate) throw badInput("on", `The policy starts on ${startDate}.`);
  const moment = momentOn(on, startDate, policy.chain || policy.account ? monthsBetweenDueDates(policy) : 1);
  requireRunning("on", moment, endOf(policy), yearsIn(policy, ACTIVE));
  if (policy.account) return new AccountValues(policy, policy.account).at(moment);
  return valuesInForce(pricedPolicy(input, quote, policy, cache), cache)(moment);
}

export interface StateProbability {
  year: number;
  state: string;
  probability: Decimal;
}

/**
 * The probability of each of a plan's states at each anniversary, for a policy that has just been sold. `input` is the
 * `input` of a result of `planQuote`.
 */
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
