import { type Decimal, ONE, ZERO } from "../../base/decimal.js";
import type { Cover } from "../../policy/stream.js";
import type { Arithmetic } from "../reserving/cash-value.js";
import { type AccountTerms, inYear } from "./terms.js";
import type { Working } from "./working.js";

/** A unit-linked or universal life account, step by step. Steps and policy years count from 0. */

/** The covers on one event. Floors count by the greatest of them, and covers on top of the account by their sum. */
export interface AccountCovers {
  onTop: boolean;
  /** `rate` is the interest on premiums that are returned. */
  covers: readonly (Cover & { rate?: Decimal })[];
}

export interface Account {
  terms: AccountTerms;
  stepsPerYear: number;
  /** Until the term, or until the life's table ends. */
  years: number;
  death: AccountCovers;
  maturity: AccountCovers;
  surrenderCharges: readonly Decimal[];
  /** Each instalment, by policy year. */
  premiums: readonly Decimal[];
  isPremiumDue(step: number): boolean;
  /** The yearly rate on which the cost of insurance is charged. */
  rateOfDeath(year: number): Decimal;
}

/** The terms of each step in one policy year. */
export interface AccountYear<N> {
  allocation: N;
  fee: N;
  fundCharge: N;
  /** The cost of insurance for 1 at risk. */
  insurance: N;
  corridor: N;
  /** The share of the account that a surrender pays before its fee. */
  surrendered: N;
  surrenderFee: N;
}

function insuranceRate<N>({ terms, stepsPerYear, rateOfDeath }: Account, year: number, working: Working<N>): N {
  const { constant, plus, minus, times, share, root, term, input, line } = working;
  if (!terms.insurance) return constant(0);
  const { factor = ONE, interest = ZERO } = terms.insurance;
  const one = constant(1);
  const dying = minus(one, root(minus(one, input("rate of death", year, rateOfDeath(year))), stepsPerYear));
  const growth = root(plus(one, term("Interest in the cost of insurance", interest)), stepsPerYear);
  const rate = share(times(term("Factor on the rate of death", factor), dying), growth);
  return line("rate of a step's cost of insurance", year, rate);
}

export function accountYear<N>(account: Account, year: number, working: Working<N>): AccountYear<N> {
  const { constant, minus, times, share, input } = working;
  const { terms, stepsPerYear, surrenderCharges } = account;
  const one = constant(1);
  const ofStep = (yearly: N): N => (stepsPerYear === 1 ? yearly : times(yearly, share(one, constant(stepsPerYear))));
  return {
    allocation: minus(one, input("premium charge", year, inYear(terms.premiumCharge, year))),
    fee: ofStep(input("yearly fee", year, inYear(terms.fee, year))),
    fundCharge: ofStep(input("yearly fund charge", year, inYear(terms.fundCharge, year))),
    insurance: insuranceRate(account, year, working),
    corridor: input("corridor", year, inYear(terms.corridor, year, ONE)),
    surrendered: minus(one, input("surrender charge", year, inYear(surrenderCharges, year))),
    surrenderFee: input("surrender fee", year, inYear(terms.surrenderFee, year)),
  };
}

/** The rate that is credited for a year whose return is `earned`. */
export function creditedRate<N>({ creditShare, minimumCredit }: AccountTerms, earned: N, working: Working<N>): N {
  const { times, max, term } = working;
  const shared = creditShare ? times(term("Share of the return that is credited", creditShare), earned) : earned;
  return minimumCredit ? max(term("Minimum credit", minimumCredit), shared) : shared;
}

/** What an event pays on an account, where the event's covers have the size `cover`. */
export const withCover = <N>(onTop: boolean, account: N, cover: N, arithmetic: Arithmetic<N>): N =>
  onTop ? arithmetic.plus(cover, account) : arithmetic.max(cover, account);

export const deathBenefit = <N>(onTop: boolean, account: N, cover: N, corridor: N, arithmetic: Arithmetic<N>): N =>
  arithmetic.max(onTop ? arithmetic.plus(cover, account) : cover, arithmetic.times(corridor, account));

/** `surrendered` is the share of the account that is paid before the fee. */
export const surrenderValue = <N>(account: N, surrendered: N, fee: N, arithmetic: Arithmetic<N>): N =>
  arithmetic.max(arithmetic.minus(arithmetic.times(account, surrendered), fee), arithmetic.constant(0));

/** Gives each step its inputs, and is told each figure in turn. It hands the figure back, or a cell that holds it. */
export interface Ledger<N> {
  terms(step: number): AccountYear<N>;
  premium(step: number): N;
  /** The size of the DEATH covers. */
  cover(step: number): N;
  /** 1 plus the step's credit. */
  growth(step: number): N;
  /** The account with the allocated premium, less the fee. */
  funded(step: number, value: N): N;
  /** The same less the fund charge. */
  charged(step: number, value: N): N;
  insurance(step: number, value: N): N;
  /** Whether the account cannot pay its charges, which ends the roll. */
  isShort(step: number, left: N): boolean;
  invested(step: number, value: N): N;
  closing(step: number, value: N): N;
}

/** Where the cost of 1 at risk is more than 1, no account below its floor can pay. Dividing by this makes that so. */
const NEXT_TO_NOTHING = 1e-12;

/** Rolls an account from the start of the step `from`. Returns the step in which the policy lapses, or else `until`. */
export function rollForward<N>(
  { terms, death, stepsPerYear }: Account,
  ledger: Ledger<N>,
  from: number,
  until: number,
  balance: N,
  arithmetic: Arithmetic<N>,
): number {
  const { constant, plus, minus, times, share, max } = arithmetic;
  // A book spends most of its time in the inner loop. So what the loop needs is read beforehand, and into values of plain types.
  const onTop = death.onTop === true;
  const chargesOpening = terms.fundChargeOn === "OPENING";
  const atStart = terms.insurance?.atRisk === "START";
  const atEnd = terms.insurance !== undefined && !atStart;
  const zero = constant(0);
  const one = constant(1);
  const least = constant(NEXT_TO_NOTHING);
  let opening = plus(balance, zero);
  for (let step = from | 0; step < until; ) {
    const { allocation, fee, fundCharge, insurance, corridor } = ledger.terms(step);
    const yearEnd = Math.min(until, step - (step % stepsPerYear) + stepsPerYear) | 0;
    for (; step < yearEnd; step++) {
      const growth = ledger.growth(step);
      const funded = ledger.funded(step, plus(opening, minus(times(ledger.premium(step), allocation), fee)));
      const charged = ledger.charged(step, minus(funded, times(fundCharge, chargesOpening ? opening : funded)));
      let cost = zero;
      if (atStart)
        cost = times(insurance, minus(deathBenefit(onTop, funded, ledger.cover(step), corridor, arithmetic), funded));
      else if (atEnd) {
        // The closing account depends on the cost, so the cost is solved for: once under the corridor, and once under the cover.
        const grown = times(insurance, growth);
        const excess = times(grown, minus(corridor, one));
        const ofCover = times(insurance, ledger.cover(step));
        cost = max(
          share(times(excess, charged), plus(one, excess)),
          onTop ? ofCover : share(max(zero, minus(ofCover, times(grown, charged))), max(least, minus(one, grown))),
        );
      }
      const left = minus(charged, ledger.insurance(step, cost));
      if (ledger.isShort(step, left)) return step;
      opening = ledger.closing(step, times(ledger.invested(step, left), growth));
    }
  }
  return until;
}
