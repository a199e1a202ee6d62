import type { Decimal } from "../../base/decimal.js";
import { at, range } from "../../base/lists.js";
import type { Account } from "./account.js";
import { type AccountPath, paidAtEnd, paidAtMaturity } from "./account-path.js";
import { accruedValue, type DividendBasis, type DividendPolicy, dividendYear } from "./dividends.js";
import type { Working } from "./working.js";

/** The table of yearly values that a customer is shown, in money. */

export interface IllustrationYear<N = Decimal> {
  /** From 1. */
  year: number;
  premiumsPaid: N;
  account: N | null;
  bonus: N | null;
  dividend: N | null;
  deathBenefit: N;
  surrenderValue: N;
}

export interface Illustration<N = Decimal> {
  years: IllustrationYear<N>[];
  maturityBenefit: N | null;
  lapsesInYear: number | null;
}

/** The columns of an illustration's table, with their headings. */
export const ILLUSTRATION_COLUMNS = {
  premiumsPaid: "premiums paid",
  account: "account",
  bonus: "bonus",
  dividend: "dividend",
  deathBenefit: "death benefit",
  surrenderValue: "surrender value",
} as const;

export function accountIllustration<N>(
  account: Account,
  path: AccountPath<N>,
  matures: boolean,
  working: Working<N>,
): Illustration<N> {
  const { stepsPerYear } = account;
  let premiumsPaid = working.constant(0);
  const years = range(1, Math.floor(path.steps.length / stepsPerYear)).map((year) => {
    const steps = path.steps.slice((year - 1) * stepsPerYear, year * stepsPerYear);
    const paid = steps.reduce((total, { premium }) => working.plus(total, premium), premiumsPaid);
    premiumsPaid = working.line(ILLUSTRATION_COLUMNS.premiumsPaid, year - 1, paid);
    const last = at(steps, -1);
    return {
      year,
      premiumsPaid,
      account: last.closing,
      bonus: null,
      dividend: null,
      ...paidAtEnd(account, last, working),
    };
  });
  return {
    years,
    maturityBenefit: matures && !path.lapses ? paidAtMaturity(account, path, working) : null,
    lapsesInYear: path.lapses ? years.length + 1 : null,
  };
}

/** What a policy's dividends rest on, year by year, and what a maturity pays for each 1 of additions. */
export interface DividendCourse<N> extends DividendPolicy<N> {
  years: readonly DividendBasis<N>[];
  /** Undefined in a plan for life. `terminalBonus` is in money. */
  maturity: { share: N; terminalBonus: N } | undefined;
}

/** Adds a policy's dividends to the illustration of its guaranteed values. */
export function withDividends<N>(
  guaranteed: Illustration<N>,
  course: DividendCourse<N>,
  working: Working<N>,
): Illustration<N> {
  const { constant, plus } = working;
  const { use, deathShare, maturity } = course;
  let accrued = { additions: constant(0), balance: constant(0) };
  const years = guaranteed.years.map((own, year) => {
    const basis = at(course.years, year);
    const deathBenefit = plus(own.deathBenefit, accruedValue(accrued, deathShare, working));
    const next = dividendYear(course, year, basis, accrued, working);
    accrued = next;
    return {
      ...own,
      account: use === "ACCUMULATE" ? next.balance : null,
      bonus: use === "ADDITIONS" ? next.additions : null,
      dividend: next.dividend,
      deathBenefit,
      surrenderValue: plus(own.surrenderValue, accruedValue(next, basis.closingPaidUp, working)),
    };
  });
  if (!maturity || (guaranteed.maturityBenefit === null && use === "CASH")) return { ...guaranteed, years };
  const added = plus(accruedValue(accrued, maturity.share, working), maturity.terminalBonus);
  return { years, maturityBenefit: plus(guaranteed.maturityBenefit ?? constant(0), added), lapsesInYear: null };
}
