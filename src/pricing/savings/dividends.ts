import { ZERO } from "../../base/decimal.js";
import type { Arithmetic } from "../reserving/cash-value.js";
import type { DividendTerms, DividendUse } from "./terms.js";
import type { Working } from "./working.js";

/** Dividends by the contribution method. */

/** What one policy year's dividend rests on. Reserves and premiums are in money, and leave out any riders. */
export interface DividendBasis<N> {
  /** The plan's rate of interest, and the dividend scale's. */
  interest: N;
  dividendInterest: N;
  rateOfDeath: N;
  netPremium: N;
  /** The Zillmer reserve at the year's start and at its end. */
  openingReserve: N;
  closingReserve: N;
  /** The value of a paid-up amount of 1 at the year's start and at its end. */
  openingPaidUp: N;
  closingPaidUp: N;
}

/** What past dividends have left with a policy: paid-up additions to its amount, and a balance at interest. */
export interface Accrued<N> {
  additions: N;
  balance: N;
}

export interface DividendYear<N> extends Accrued<N> {
  dividend: N;
}

export interface DividendPolicy<N> {
  terms: DividendTerms;
  use: DividendUse;
  amount: N;
  /** What a death pays for an amount of 1. */
  deathShare: N;
}

function interestBase<N>({ interestOn }: DividendTerms, basis: DividendBasis<N>, working: Working<N>): N {
  const { constant, plus, times, max } = working;
  const { openingReserve, closingReserve, netPremium } = basis;
  if (interestOn === "MEAN") return max(constant(0), times(constant(0.5), plus(openingReserve, closingReserve)));
  return interestOn === "INITIAL" ? plus(openingReserve, netPremium) : openingReserve;
}

function dividendOf<N>(policy: DividendPolicy<N>, basis: DividendBasis<N>, additions: N, working: Working<N>): N {
  const { constant, plus, minus, times, share, max, term } = working;
  const { terms, amount, deathShare } = policy;
  const { riskShare = ZERO, onAmount = ZERO, perPolicy = ZERO } = terms;
  const excess = minus(basis.dividendInterest, basis.interest);
  const undiscounted = times(term("Share of the cost of risk in the dividend", riskShare), basis.rateOfDeath);
  const risk = terms.riskDiscounted ? share(undiscounted, plus(constant(1), basis.interest)) : undiscounted;
  const contribution = (earning: N, atRisk: N): N => plus(times(excess, earning), times(risk, atRisk));
  const parts = [
    contribution(interestBase(terms, basis, working), minus(times(deathShare, amount), basis.closingReserve)),
    times(term("Dividend on the amount", onAmount), amount),
    term("Dividend for each policy", perPolicy),
    times(additions, contribution(basis.openingPaidUp, minus(deathShare, basis.openingPaidUp))),
  ];
  return max(constant(0), parts.reduce(plus));
}

/** The dividend at the end of a policy year, counted from 0, and what has accrued once that dividend has been used. */
export function dividendYear<N>(
  policy: DividendPolicy<N>,
  year: number,
  basis: DividendBasis<N>,
  { additions, balance }: Accrued<N>,
  working: Working<N>,
): DividendYear<N> {
  const { constant, plus, times, share, line } = working;
  const { terms, use } = policy;
  const waits = year < (terms.waitingYears ?? 0);
  const dividend = line("dividend", year, waits ? constant(0) : dividendOf(policy, basis, additions, working));
  const grown = times(balance, plus(constant(1), basis.dividendInterest));
  return {
    dividend,
    additions:
      use === "ADDITIONS"
        ? line("paid-up additions", year, plus(additions, share(dividend, basis.closingPaidUp)))
        : additions,
    balance: use === "ACCUMULATE" ? line("accumulated dividends", year, plus(grown, dividend)) : grown,
  };
}

/** What has accrued, where each 1 of additions is worth `each`: a cover's share on a claim, or a paid-up value on surrender. */
export const accruedValue = <N>({ additions, balance }: Accrued<N>, each: N, { plus, times }: Arithmetic<N>): N =>
  plus(times(additions, each), balance);
