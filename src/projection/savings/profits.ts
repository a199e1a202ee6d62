import { range } from "../../base/lists.js";
import type { Holding } from "../holding.js";
import type { AccountCourse } from "./account-course.js";
import type { AccountReserves } from "./account-reserves.js";

/**
 * What holding one new policy's account adds to each year's profit, at that year's end and for each policy sold: the
 * opening accounts with interest, less the closing ones. What linked assets earn beyond that is among the cash flows.
 */
export function accountProfits(course: AccountCourse, holding: Holding): number[] {
  const [run, perYear] = [course.run(holding), 12 / course.slices.length];
  const v = (slice: number): number => course.discount(slice);
  const held = (slice: number): number => (slice < run.end ? course.inForce(slice) * run.before(slice) * v(slice) : 0);
  return range(0, course.slices.count / perYear - 1).map((year) => {
    const [from, until] = [year * perYear, (year + 1) * perYear];
    return (held(from) - held(until)) / v(until);
  });
}

/** The reserve beyond one new policy's projected account at each year's start, for each policy sold. */
export function reservesBeyondAccount(course: AccountCourse, holding: Holding, reserves: AccountReserves): number[] {
  const [run, perYear] = [course.run(holding), 12 / course.slices.length];
  return range(0, course.slices.count / perYear - 1).map((year) => {
    if (year * perYear >= run.end) return 0;
    const balance = run.before(year * perYear);
    return course.inForce(year * perYear) * (reserves.of(holding, balance, 12 * year) - balance);
  });
}
