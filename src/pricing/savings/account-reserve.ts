import type { Decimal } from "../../base/decimal.js";
import { at } from "../../base/lists.js";
import {
  type Account,
  creditedRate,
  deathBenefit,
  type Ledger,
  rollForward,
  surrenderValue,
  withCover,
} from "./account.js";
import type { StepWorking } from "./account-path.js";
import type { Working } from "./working.js";

/**
 * The reserve of a policy with an account: the greater of the account and the value of the benefits less the premiums.
 * On the reserve's basis the account earns the interest, and no policy lapses until its account runs out. Deaths are
 * uniform within each year, and are paid at the end of the account's step.
 */

/** One policy year on a reserve's basis. */
export interface ReserveYear<N> {
  /** What 1 grows to over a step: at the basis's interest, and in the account. */
  accumulation: N;
  growth: N;
  rateOfDeath: N;
}

export function reserveYear<N>(
  { terms, stepsPerYear }: Account,
  year: number,
  basis: Record<"interest" | "rateOfDeath", Decimal>,
  working: Working<N>,
): ReserveYear<N> {
  const { constant, plus, root, input, line } = working;
  const interest = input("reserve's interest", year, basis.interest);
  const ofStep = (rate: N): N => root(plus(constant(1), rate), stepsPerYear);
  return {
    accumulation: line("1 with a step's interest", year, ofStep(interest)),
    growth: line("a step's growth in the reserve", year, ofStep(creditedRate(terms, interest, working))),
    rateOfDeath: input("reserve's rate of death", year, basis.rateOfDeath),
  };
}

export interface ReservedPolicy<N> extends Pick<Ledger<N>, "terms" | "premium" | "cover"> {
  account: Account;
  /** Until the term, or until the basis's table ends with a certain death. */
  years: readonly ReserveYear<N>[];
  maturityCover: N;
}

const yearOf = <N>({ years, account }: ReservedPolicy<N>, step: number): ReserveYear<N> =>
  at(years, Math.floor(step / account.stepsPerYear));

/** The value once the share `gone` of a step has passed. The step closes with that account, and a survivor then has the value `next`. */
function valueWithin<N>(
  policy: ReservedPolicy<N>,
  step: number,
  gone: number,
  closing: N,
  next: N,
  working: Working<N>,
): N {
  const { constant, plus, minus, times, share, root } = working;
  const [{ stepsPerYear, death }, { accumulation, rateOfDeath }] = [policy.account, yearOf(policy, step)];
  const living = minus(constant(stepsPerYear), times(rateOfDeath, constant((step % stepsPerYear) + gone)));
  const dying = share(times(rateOfDeath, constant(1 - gone)), living);
  const claim = deathBenefit(death.onTop, closing, policy.cover(step), policy.terms(step).corridor, working);
  return share(plus(next, times(dying, minus(claim, next))), root(accumulation, 1 / (1 - gone)));
}

/** The value of the benefits less the premiums at the start of each step, from the step `from` to the policy's end. */
export function prospectiveValues<N>(
  policy: ReservedPolicy<N>,
  from: number,
  balance: N,
  working: StepWorking<N>,
): { accounts: N[]; values: N[] } {
  const { account, terms, premium, cover } = policy;
  const [accounts, count] = [[balance], policy.years.length * account.stepsPerYear];
  const ledger: Ledger<N> = {
    terms,
    premium,
    cover,
    growth: (step) => yearOf(policy, step).growth,
    funded: (step, value) => working.step("after the premium and the fee", step, value),
    charged: (step, value) => working.step("after the fund charge", step, value),
    insurance: (step, value) => working.step("cost of insurance", step, value),
    isShort: working.isShort,
    invested: working.invested,
    closing(step, value) {
      accounts.push(working.step("closing account", step, value));
      return at(accounts, -1);
    },
  };
  const end = rollForward(account, ledger, from, count, balance, working);
  const onRunningOut = (step: number): N => {
    const { surrendered, surrenderFee } = terms(Math.max(0, step - 1));
    return surrenderValue(at(accounts, step - from), surrendered, surrenderFee, working);
  };
  const values = [
    end < count
      ? onRunningOut(end)
      : withCover(account.maturity.onTop, at(accounts, -1), policy.maturityCover, working),
  ];
  for (let step = end - 1; step >= from; step--) {
    const afterPremium = valueWithin(policy, step, 0, at(accounts, step + 1 - from), at(values, -1), working);
    const value = working.ifInForce(step, working.minus(afterPremium, premium(step)), onRunningOut);
    values.push(working.step("value of benefits less premiums", step, value));
  }
  return { accounts, values: values.reverse() };
}

/** With that account, once `begun` steps have taken their charges. The share `gone` of the last has passed, or 0 if all of it has. */
export function accountReserve<N>(
  policy: ReservedPolicy<N>,
  begun: number,
  gone: number,
  balance: N,
  working: StepWorking<N>,
): N {
  const { times, root, max } = working;
  const closing = gone === 0 ? balance : times(balance, root(yearOf(policy, begun - 1).growth, 1 / (1 - gone)));
  const next = at(prospectiveValues(policy, begun, closing, working).values, 0);
  return max(balance, gone === 0 ? next : valueWithin(policy, begun - 1, gone, closing, next, working));
}

/** A new policy's account and reserve at each anniversary that it reaches, where its account earns the basis's interest. */
export function reservesByYear<N>(
  policy: ReservedPolicy<N>,
  working: StepWorking<N>,
): Record<"account" | "reserve", N>[] {
  const { accounts, values } = prospectiveValues(policy, 0, working.constant(0), working);
  return accounts.flatMap((account, step) =>
    step % policy.account.stepsPerYear === 0 ? [{ account, reserve: working.max(account, at(values, step)) }] : [],
  );
}
