import type { ColumnCache } from "../../actuarial/column-cache.js";
import type { Decimal } from "../../base/decimal.js";
import { difference, ZERO } from "../../base/decimal.js";
import { at, range } from "../../base/lists.js";
import type { Basis } from "../basis.js";
import { type PolicyYear, surrenderValueOf, type YearValues } from "../policy-year.js";
import type { PlanInput } from "./input.js";
import { periodOf } from "./payments.js";
import { type Policy, policyOf } from "./policy.js";
import type { PlanQuote } from "./premium.js";
import { endOf, Reserves, yearsLasting } from "./reserves.js";
import { planDiscount } from "./tables.js";
import type { PlanCover, PlanTerms } from "./terms.js";

export const paysAnnuityIn = ({ parts, term }: Policy, year: number): boolean =>
  parts.some(({ covers }) =>
    covers.some((cover) => {
      const { start, end } = periodOf(cover, term);
      return cover.pays === "ANNUITY" && cover.lives !== "SURVIVOR" && year >= start + cover.waitingYears && year < end;
    }),
  );

/** An annuity in payment has none, and nor has a plan that pays only on death or incidence within a term. */
export function hasCashValue(policy: Policy, year: number): boolean {
  const isRisk = (cover: PlanCover): boolean =>
    (cover.pays === "DEATH" || cover.pays === "INCIDENCE") &&
    periodOf(cover, policy.term).end !== Number.POSITIVE_INFINITY;
  return !paysAnnuityIn(policy, year) && !policy.parts.every(({ covers }) => covers.every(isRisk));
}

/** On a surrender in that policy year, counted from 1, or at its end. */
export const surrenderChargeIn = ({ surrenderCharges }: PlanTerms, year: number): Decimal =>
  surrenderCharges[Math.max(0, year - 1)] ?? surrenderCharges.at(-1) ?? ZERO;

function valuesAt(year: number, policy: Policy, reserves: Reserves): YearValues {
  const from = { year, fraction: ZERO };
  const future = reserves.future({ from });
  const grossReserve = reserves.gross(future, from);
  const values = {
    netReserve: reserves.net(future),
    grossReserve,
    zillmerReserve: reserves.zillmer(future),
    surrenderValue: ZERO,
    paidUpSum: ZERO,
    surrenderable: false,
  };
  if (!hasCashValue(policy, year)) return values;

  const charge = year === endOf(policy) ? ZERO : surrenderChargeIn(policy.basis.terms, year);
  const surrenderValue = surrenderValueOf(grossReserve, charge);
  const { amount } = at(policy.parts, 0);
  const cash = { ...values, surrenderValue, surrenderable: surrenderValue.gt(ZERO) && year !== endOf(policy) };
  if (future.premiums.isZero()) return { ...cash, paidUpSum: amount };
  // With no more premiums the riders end, and nobody lapses.
  const { benefits, runningCosts } = reserves.future({ from, noLapses: true }, ({ optional }) => !optional);
  const cost = benefits.plus(runningCosts);
  return { ...cash, paidUpSum: cost.isZero() ? ZERO : amount.times(surrenderValue).div(cost) };
}

/** To the end of the last cover, or for as long as all the lives can be alive. */
export function planSchedule(
  input: PlanInput,
  { netPremium, grossPremium }: PlanQuote,
  basis: Basis<PlanTerms>,
  cache: ColumnCache,
): PolicyYear[] {
  const policy = policyOf(input, basis, cache);
  const reserves = new Reserves(policy, cache);
  const [end, lasting] = [endOf(policy), Math.min(...yearsLasting(policy, cache))];
  const values = range(0, end <= lasting ? end : lasting - 1).map((year) => valuesAt(year, policy, reserves));
  const curve = planDiscount(basis, cache);

  return values.map((now, year) => {
    const row = { year, age: at(policy.lives, 0).age + year, ...now };
    if (year === end) return { ...row, savingsPremium: ZERO, riskPremium: ZERO, expensePremium: ZERO };
    const onSurvival = ({ pays }: PlanCover): boolean => pays === "ANNUITY" || pays === "SURVIVAL";
    const { benefits, premiums } = reserves.future({ from: { year, fraction: ZERO }, dueBefore: year + 1 }, onSurvival);
    const v = curve.factor(year + 1).div(curve.factor(year));
    const savingsPremium = difference((values[year + 1]?.netReserve ?? ZERO).times(v).plus(benefits), now.netReserve);
    return {
      ...row,
      savingsPremium,
      riskPremium: difference(netPremium.times(premiums), savingsPremium),
      expensePremium: difference(grossPremium, netPremium).times(premiums),
    };
  });
}
