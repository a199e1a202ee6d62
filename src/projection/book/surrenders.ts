import { ACTIVE } from "../../policy/states.js";
import { lapsingStates } from "../../policy/surrender.js";
import type { Contract } from "../contract.js";
import { type AccountModel, balanceOf } from "../savings/account-model.js";
import type { AdditionsValue } from "../savings/dividends.js";
import type { Placed } from "./book-basis.js";
import type { TimeInForce } from "./time-in-force.js";

/** What a book's policies would be paid if they were all given up on the valuation date. */

/** Days count as they do in a quote's `values(on:)`. */
const monthsApart = ({ policy, monthsBetweenDueDates }: Contract): number => (policy.chain ? monthsBetweenDueDates : 1);

/** A policy is in force from the day after its start to its last day, on which a maturity is still to be paid. */
export const isInForce = ({ years }: Contract, { months }: TimeInForce): boolean => months > 0 && months <= 12 * years;

/** A policy that draws a claim is not given up. */
export function canBeGivenUp(contract: Contract, time: TimeInForce): boolean {
  const { policy, paidUp } = contract;
  const { state } = time.spellAmong(policy.states, monthsApart(contract));
  return state === ACTIVE || (!paidUp && time.months < 12 * policy.premiumTerm && !!lapsingStates(policy)[state]);
}

export function requireAccount(policies: Placed): void {
  const { contract, time } = policies;
  if (isInForce(contract, time) && canBeGivenUp(contract, time)) balanceOf(policies, time.months);
}

/** One policy's account, or on its last day the maturity that is due. */
function accountHeld(policies: Placed, account: AccountModel): number {
  const { contract, time } = policies;
  const balance = balanceOf(policies, time.months);
  return time.months < 12 * contract.years ? balance : account.maturity(policies, balance);
}

/** What dividends add to one policy's surrender value, or with a basis for its additions to its reserve. */
export function dividendsOf(policies: Placed, reservedAt?: AdditionsValue): number {
  const { contract, time } = policies;
  const months = contract.dividends ? time.countedOver(monthsApart(contract)) : 0;
  const run = contract.dividends?.run(policies, months);
  return (reservedAt ? run?.reserve(months, reservedAt) : run?.cashValue(months)) ?? 0;
}

export function surrenderValueOf(policies: Placed): number {
  const { contract, time } = policies;
  if (!isInForce(contract, time) || !canBeGivenUp(contract, time)) return 0;
  const [months, account] = [time.countedOver(monthsApart(contract)), contract.account()];
  if (account) {
    const held = accountHeld(policies, account);
    return policies.scale * (months < 12 * contract.years ? account.surrenderValue(held, months) : held);
  }
  const guaranteed = contract.cashValues.at(months)?.(policies, contract.prices.byYear(policies)) ?? 0;
  return guaranteed + policies.scale * dividendsOf(policies);
}
