import { at, range } from "../base/lists.js";
import { intervalHeld } from "../policy/dues.js";
import { type Dues, expectedDues } from "../policy/recursion.js";
import { type Payment, paysIn, paysOn, paysOnMove, type Stream } from "../policy/stream.js";
import { intervalOfStep } from "../policy/transitions.js";
import type { LiveCourse } from "./course.js";
import { FORMULAS, Formula, UNIT } from "./formula.js";

/** The formulas of one payment of a policy with states. */

/** What a stream pays in a step, where `paid` is the value of the payment that the step decides. */
export function chainDues(
  { stepsPerYear }: LiveCourse,
  stream: Stream,
  paid: Formula,
  discount: Formula,
): Dues<Formula> {
  const appliesTo = (state: number, duration: number): boolean => paysIn(stream, state, (12 * duration) / stepsPerYear);
  if (!paysOnMove(stream)) return { discount, appliesTo, [stream.arrears ? "atEnd" : "atStart"]: paid };
  return {
    discount,
    appliesTo,
    within: (state, { moves }) =>
      paid.times(Formula.sum(moves.flatMap(({ to, chance }) => (paysOn(stream, state, to) ? chance : [])))),
  };
}

/** The steps in which it is decided whether a payment is made. */
export function stepsDeciding({ stepsPerYear: m }: LiveCourse, stream: Stream, { year, interval }: Payment): number[] {
  const intervalOf = (step: number): number | undefined =>
    paysOnMove(stream) ? intervalOfStep(step, m, stream.frequency).interval : intervalHeld(stream, step, m);
  return range(year * m, (year + 1) * m - 1).filter((step) => intervalOf(step) === interval);
}

/** The chance of the payment, for a policy that has just been sold. */
export function chanceInChain(course: LiveCourse, stream: Stream, payment: Payment): Formula {
  const dues = chainDues(course, stream, UNIT, UNIT);
  return Formula.sum(
    stepsDeciding(course, stream, payment).map((step) =>
      expectedDues(at(course.opening, step), at(course.closing, step), course.step(step), dues, FORMULAS),
    ),
  );
}
