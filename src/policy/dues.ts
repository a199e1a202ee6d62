import type { Discount } from "../actuarial/discount.js";
import type { Decimal } from "../base/decimal.js";
import type { Real } from "../base/numbers.js";
import type { Course } from "./course.js";
import { discountBetween } from "./moments.js";
import { sizesOf } from "./pattern.js";
import type { Dues } from "./recursion.js";
import { firstContingentYear, paysIn, paysOnMove, type Stream } from "./stream.js";

/** What is paid in a step, or in what is left of the step after the share `gone`. */
export type DuesIn<N> = (step: number, gone?: Decimal) => Dues<N>;

/** A step in which nothing is paid. */
export function noDues<N extends Real<N>>(
  { transitions, numbers }: Course<N>,
  discount: Discount,
  step: number,
): Dues<N> {
  const m = transitions.stepsPerYear;
  return {
    discount: numbers.of(discountBetween(discount, Math.floor(step / m), step % m, (step % m) + 1, m)),
    appliesTo: () => false,
    atStart: undefined,
    atEnd: undefined,
    within: undefined,
    onLapse: undefined,
  };
}

/**
 * The interval of a stream whose payment depends on the state at a step's start, or in arrears at the step's end.
 * Undefined where no payment does.
 */
export function intervalHeld(stream: Stream, step: number, stepsPerYear: number): number | undefined {
  const arrears = Number(stream.arrears);
  const held = (((step % stepsPerYear) + arrears) * stream.frequency) / stepsPerYear;
  return paysOnMove(stream) || !Number.isInteger(held) ? undefined : held - arrears;
}

/** The payments of a stream that depend on the policy's state, which leaves out those of a guarantee. */
export function contingentDues<N extends Real<N>>(stream: Stream, course: Course<N>, discount: Discount): DuesIn<N> {
  const { transitions, numbers } = course;
  const { stepsPerYear } = transitions;
  const [sizes, from] = [sizesOf(stream, numbers), firstContingentYear(stream)];
  const appliesTo = (state: number, duration: number): boolean =>
    paysIn(stream, state, (Math.max(0, duration) * 12) / stepsPerYear);

  return (step, gone) => {
    const year = Math.floor(step / stepsPerYear);
    const dues = noDues(course, discount, step);
    dues.appliesTo = appliesTo;
    if (year < from || year >= stream.until) return dues;
    dues.within = transitions.within(stream, sizes, discount, step, gone);
    const interval = intervalHeld(stream, step, stepsPerYear);
    if (interval === undefined) return dues;
    const size = numbers.one.times(sizes(year, interval));
    const payment = stream.frequency === 1 ? size : size.div(stream.frequency);
    if (stream.arrears) dues.atEnd = payment;
    // An incidence is counted at the year's start, and paid at its end.
    else if (!gone)
      dues.atStart = stream.on === "INCIDENCE" ? payment.times(discountBetween(discount, year, 0, 1, 1)) : payment;
    return dues;
  };
}
