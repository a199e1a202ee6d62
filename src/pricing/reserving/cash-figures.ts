import { at } from "../../base/lists.js";
import { isBought } from "../../policy/policy.js";
import { annuityDue, type Stream } from "../../policy/stream.js";
import type { Figures } from "./cash-value.js";
import type { LoadedPart, LoadedPolicy } from "./funding.js";
import {
  type Benefits,
  type Loadable,
  type PartCosts,
  premiumsOf,
  premiumsValue,
  type ValueOf,
  worthOf,
} from "./outgo.js";
import type { PartRates } from "./premium-rates.js";

/** The figures that one part brings to a surrender value, for an amount of 1. */

/** One part of a policy without lapses. */
export interface PricedPart<N extends Loadable<N, Rate>, Rate> {
  part: LoadedPart;
  costs: PartCosts<N, Rate>;
  rates: PartRates<N>;
  atIssue: ValueOf<N>;
  /** The number as a value of the right kind. */
  constant(value: number): N;
}

/** Some payments of the part, such as all that are still to come at an anniversary. */
export interface Payments<N> {
  benefits: Benefits<N>;
  value: ValueOf<N>;
  /** The years left of those over which the initial costs are spread. */
  yearsToSpread: number;
}

export const spreadYearsOf = ({ surrender, premiumTerm }: LoadedPolicy): number =>
  Math.min(surrender?.spreadYears ?? 0, premiumTerm);

/** The annuity by which the initial costs are spread. Undefined where they are not spread, or are spread evenly. */
export function spreadingOf(policy: LoadedPolicy): Stream | undefined {
  const years = spreadYearsOf(policy);
  return years > 0 && policy.surrender?.spreadBy !== "LINEAR"
    ? annuityDue(policy.premiums.states, years, 1)
    : undefined;
}

/** The gross reserve, once the initial costs are paid. A paid-up policy has no premiums. */
export function reserveOf<N extends Loadable<N, Rate>, Rate>(
  { costs, rates }: PricedPart<N, Rate>,
  { benefits, value }: Omit<Payments<N>, "yearsToSpread">,
  paidUp = false,
): N {
  const worth = worthOf(benefits, at(rates.charged, 0));
  if (paidUp) return worth.plus(costs.paidUp(benefits, value));
  return worth.plus(costs.running(benefits, value)).minus(costs.kept(rates.gross, value));
}

export function figuresOf<N extends Loadable<N, Rate>, Rate>(
  priced: PricedPart<N, Rate>,
  payments: Payments<N>,
  policy: LoadedPolicy,
  spreading: Stream | undefined,
  paidUp = false,
): Figures<N> {
  const { part, costs, rates, atIssue, constant } = priced;
  const { benefits, yearsToSpread } = payments;
  const { zero, one } = costs.units;
  const value: ValueOf<N> = paidUp ? () => zero : payments.value;
  const streams = premiumsOf(part.funding);
  const toPay = value(at(streams, 0)).div(atIssue(at(streams, 0)));
  const initial = costs.initial(rates.gross);
  const evenly = yearsToSpread !== 0 && !paidUp ? constant(yearsToSpread).div(constant(spreadYearsOf(policy))) : zero;
  const amount = part.rider || !isBought(part) ? zero : one;
  const worth = worthOf(benefits, at(rates.charged, 0));
  return {
    amount,
    reserve: reserveOf(priced, payments, paidUp),
    initial,
    premiumSum: costs.premiumSum(at(rates.gross, 0)),
    unrecovered: costs.unrecovered(rates.gross, value, atIssue),
    unspread: initial.times(spreading ? value(spreading).div(atIssue(spreading)) : evenly),
    netReserve: worth.minus(premiumsValue(streams, rates.net, value, costs.units)),
    amountToPay: amount.times(toPay),
    netPremiumToPay: part.rider ? zero : at(rates.net, 0).times(toPay),
  };
}
