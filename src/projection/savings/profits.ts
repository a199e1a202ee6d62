import { range } from "../../base/lists.js";
import type { Holding } from "../holding.js";
import type { AccountCourse } from "./account-course.js";

/**
 * What holding one new policy's account adds to each year's profit, at that year's end and for each policy sold: the
 * opening accounts with interest, less the closing ones. Linked assets earn the account's credit in place of the interest.
 */
export function accountProfits(course: AccountCourse, holding: Holding): number[] {
  const [run, perYear] = [course.run(holding), 12 / course.slices.length];
  const v = (slice: number): number => course.discount(slice);
  const held = (slice: number): number => (slice < run.end ? course.inForce(slice) * run.before(slice) * v(slice) : 0);
  const beyondInterest = (slice: number): number =>
    course.inForce(slice) * (run.within(slice, 1) * v(slice + 1) - run.within(slice, 0) * v(slice));
  return range(0, course.slices.count / perYear - 1).map((year) => {
    const [from, until] = [year * perYear, (year + 1) * perYear];
    const linked = run.model.account.terms.linked ? range(from, Math.min(until, run.end) - 1).map(beyondInterest) : [];
    return linked.reduce((total, each) => total + each, held(from) - held(until)) / v(until);
  });
}
