import type { Discount } from "../actuarial/discount.js";
import { at } from "../base/lists.js";
import type { Real } from "../base/numbers.js";
import type { Course } from "./course.js";
import { contingentDues, noDues } from "./dues.js";
import { afterLapses, type ByDuration, chancesAfter, expectedDues } from "./recursion.js";
import type { Stream } from "./stream.js";

/**
 * The values at issue of streams with no guarantee, from one forward pass that they all share. In a chain with many
 * durations, that is quicker than a backward recursion for each. Every life has died after `years`.
 */
export function valuesAtIssue<N extends Real<N>>(
  streams: readonly Stream[],
  course: Course<N>,
  discount: Discount,
  years: number,
): Map<Stream, N> {
  const { numbers, transitions } = course;
  const dues = streams.map((stream) => contingentDues(stream, course, discount));
  const values = streams.map(() => numbers.zero);
  const steps = transitions.stepsPerYear * Math.min(years, Math.max(...streams.map(({ until }) => until)));
  let [opening, factor]: [ByDuration<N>, N] = [[[numbers.one]], numbers.one];
  for (let index = 0; index < steps; index++) {
    const step = course.step(index);
    const closing = chancesAfter(opening, step, numbers);
    for (const [place, duesIn] of dues.entries())
      values[place] = at(values, place).plus(
        factor.times(expectedDues(opening, closing, step, duesIn(index), numbers)),
      );
    [opening, factor] = [afterLapses(closing, step, numbers), factor.times(noDues(course, discount, index).discount)];
  }
  return new Map(streams.map((stream, place) => [stream, at(values, place)]));
}
