import type { ColumnCache } from "../../actuarial/column-cache.js";
import { Decimal, difference, ZERO } from "../../base/decimal.js";
import { lazy } from "../../base/lazy.js";
import { at } from "../../base/lists.js";
import { DECIMALS } from "../../base/numbers.js";
import { withoutLapses } from "../../policy/policy.js";
import { atAnniversary, type Moment, monthsAt, SAME_MOMENT } from "../../policy/standing.js";
import { floorsEachPart, keepsFullSum } from "../../policy/surrender.js";
import { decimalValuer } from "../../policy/values.js";
import {
  arithmeticOf,
  cashTermsAt,
  cashValueOf,
  figuresBy,
  instalmentsPaidInYear,
  interpolated,
  paidUpSumOf,
  premiumsPaidBy,
} from "./cash-value.js";
import type { LoadedPolicy } from "./funding.js";
import { reservesOf } from "./reserves.js";
import { SurrenderValues } from "./surrender-values.js";

/** What an active policy is worth to its holder at one moment, in money, before any premium that is due then. */
export interface ValuesInForce {
  surrenderValue: Decimal;
  paidUpSum: Decimal;
  /** Without premium tax. */
  premiumsPaid: Decimal;
}

/** A policy year's premiums as charged. */
export interface YearPrice {
  netPremium: Decimal;
  grossPremium: Decimal;
  /** With the tax. */
  instalment: Decimal;
  tax?: Decimal;
}

export const beforeTax = ({ instalment, tax }: YearPrice): Decimal => instalment.minus(tax ?? ZERO);

export interface PricedPolicy {
  policy: LoadedPolicy;
  /** The policy that is left when premiums stop, which has no riders. Left out, the policy has none. */
  paidUp?: LoadedPolicy;
  priceIn(year: number): YearPrice;
}

const ARITHMETIC = arithmeticOf(DECIMALS);

/** Makes the function that gives the values at any moment. Between anniversaries they are interpolated, as in a projection. */
export function valuesInForce(
  { policy, paidUp = policy, priceIn }: PricedPolicy,
  cache: ColumnCache,
): (moment: Moment) => ValuesInForce {
  const promised = new SurrenderValues(policy, decimalValuer(cache));
  const reduced = lazy(() => reservesOf(withoutLapses(paidUp), cache));
  const { amount, funding } = at(policy.parts, 0);
  const lastPremium = 12 * (at(funding.periods, -1).premiums.until - 1 / policy.frequency);

  return (moment) => {
    const [{ year, fraction }, months] = [moment, monthsAt(moment)];
    const premiumsPaid = premiumsPaidBy(policy, months, (own) => beforeTax(priceIn(own)), ARITHMETIC);
    const terms = cashTermsAt(policy, months, (term) => term);
    const isFullyPaid = months > lastPremium + SAME_MOMENT;
    const fullSum = isFullyPaid && keepsFullSum(policy, year) ? amount : ZERO;
    if (!terms) return { surrenderValue: ZERO, paidUpSum: fullSum, premiumsPaid };

    const paid = new Decimal(instalmentsPaidInYear(policy, months)).div(policy.frequency);
    const parts = policy.parts.map((part, index) => {
      const span = fraction.isZero() ? undefined : promised.span(index, year);
      const own = span
        ? figuresBy((name) => interpolated(span[name], fraction, paid, ARITHMETIC))
        : promised.figures(index, year);
      return figuresBy((name) => own[name].times(part.amount));
    });
    const { base, value } = cashValueOf(parts, floorsEachPart(policy), premiumsPaid, terms, ARITHMETIC);
    // A base that is 0 by equivalence is left with the noise of its terms.
    const cash = { base: difference(base.plus(amount), amount), value: difference(value.plus(amount), amount) };
    if (isFullyPaid) return { surrenderValue: cash.value, paidUpSum: fullSum, premiumsPaid };

    const costAt = (own: number): Decimal => reduced().paidUpCost(atAnniversary(own, own !== policy.term));
    const cost = interpolated(
      { opening: costAt(year), closing: costAt(year + 1), onPremium: ZERO },
      fraction,
      paid,
      ARITHMETIC,
    );
    return { surrenderValue: cash.value, paidUpSum: paidUpSumOf(cash, amount, cost, policy, ARITHMETIC), premiumsPaid };
  };
}
