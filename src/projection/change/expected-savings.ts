import type { BookBasis, Placed } from "../book/book-basis.js";
import type { Holding } from "../holding.js";

/**
 * Some policies with the account or the dividends that they are expected to hold after `until` months in force, if they
 * are still there. Undefined where their account runs out before then. A bonus grows with its part's amount as it is.
 */
export function expectedSavings(policies: Placed, basis: BookBasis, until: number): Holding | undefined {
  const { contract, time, scale } = policies;
  const from = basis.monthsRun(contract, time);
  const accrued = contract.dividends?.run(policies, from).at(Math.max(0, Math.floor(until / 12)));
  if (accrued) return { ...policies, savings: { account: scale * accrued.balance, bonus: scale * accrued.additions } };
  if (!contract.policy.account) return policies;
  const course = basis.accountCourse(policies);
  const balance = course?.run(policies).at(until, course.unit.times.returns.monthly(until - from));
  return balance === undefined ? undefined : { ...policies, savings: { account: scale * balance } };
}
