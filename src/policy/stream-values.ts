import { type Discount, flatDiscount } from "../actuarial/discount.js";
import { Interest } from "../actuarial/interest.js";
import { ZERO } from "../base/decimal.js";
import { lazy } from "../base/lazy.js";
import { range } from "../base/lists.js";
import { type Real, sumIn } from "../base/numbers.js";
import { BackwardValues } from "./backward-values.js";
import type { Course } from "./course.js";
import { contingentDues, type DuesIn, noDues } from "./dues.js";
import { discountBetween } from "./moments.js";
import { sizesOf } from "./pattern.js";
import { type ByDuration, chanceOf, expectedDues } from "./recursion.js";
import { ACTIVE_THROUGHOUT, atAnniversary, hasHeld, monthsAt, SAME_MOMENT, type Standing } from "./standing.js";
import { ACTIVE } from "./states.js";
import type { Stream } from "./stream.js";

/** What one stream of payments is worth, for an amount of 1. */
export interface StreamValues<N> {
  /** The expected present value of the payments that are still to come. */
  at(standing: Standing): N;
  /** The same in every state, at an anniversary whose year before has been paid for, and without `guaranteedAfter`. */
  afterYears(year: number): ByDuration<N>;
  /** What is left at an anniversary of a guarantee that has begun, for a policy that earned it. */
  guaranteedAfter(year: number): N;
  /** For an active policy at an anniversary, the value of what falls due from that day until just before the next one. */
  dueInYear(year: number): N;
  /** What is paid for a policy year, undiscounted, for each policy that is sold. */
  expectedIn(year: number): N;
}

const NO_INTEREST = flatDiscount(new Interest(ZERO));

function expectedIn<N extends Real<N>>(year: number, course: Course<N>, dues: DuesIn<N>): N {
  const m = course.transitions.stepsPerYear;
  return sumIn(
    course.numbers,
    range(year * m, (year + 1) * m - 1).map((step) =>
      expectedDues(course.opening(step), course.closing(step), course.step(step), dues(step), course.numbers),
    ),
  );
}

/** The values of whatever `duesAt` says is paid, for the policy years before `until`. */
function valuesOfDues<N extends Real<N>>(
  course: Course<N>,
  discount: Discount,
  duesAt: (discount: Discount) => DuesIn<N>,
  until: number,
  yearsAlive = until,
): StreamValues<N> {
  const dues = duesAt(discount);
  const values = new BackwardValues(course, discount, dues, until, yearsAlive);
  const undiscounted = lazy(() => duesAt(NO_INTEREST));
  return {
    at: (standing) => values.at(standing),
    afterYears: (year) => values.afterYears(year),
    guaranteedAfter: () => course.numbers.zero,
    dueInYear(year) {
      const last = (year + 1) * course.transitions.stepsPerYear - 1;
      const before: DuesIn<N> = (step) => (step === last ? { ...dues(step), atEnd: undefined } : dues(step));
      return new BackwardValues(course, discount, before, year + 1).at(atAnniversary(year));
    },
    expectedIn: (year) => expectedIn(year, course, undiscounted()),
  };
}

/**
 * An incidence that has been counted for a year is paid at that year's end, whatever happens in between. Gives that
 * year where the policy is owed such a payment. Every life that the cover needs has died after `years`.
 */
export function yearOwed(stream: Stream, standing: Standing, years: number): number | undefined {
  const year = standing.fraction.isZero() ? standing.year - 1 : standing.year;
  const isCounted = year >= stream.from && year < stream.until && hasHeld(stream, standing, 12 * year);
  // A survivor is owed nothing for a year that began after the death of a life that the cover needs.
  return !standing.settled && isCounted && (year < years || standing.state === ACTIVE) ? year : undefined;
}

function withIncidenceOwed<N extends Real<N>>(
  contingent: StreamValues<N>,
  stream: Stream,
  { numbers }: Course<N>,
  discount: Discount,
  years: number,
): StreamValues<N> {
  const sizes = sizesOf(stream, numbers);
  const owedAt = (standing: Standing): N => {
    const [{ fraction }, year] = [standing, yearOwed(stream, standing, years)];
    if (year === undefined) return numbers.zero;
    const size = numbers.one.times(sizes(year, 0));
    if (fraction.isZero()) return size;
    return size.times(discountBetween(discount, year, 0, 1, 1)).div(discount.during(year).discount(fraction));
  };
  return {
    ...contingent,
    at: (standing) => contingent.at(standing).plus(owedAt(standing)),
    dueInYear: (year) => owedAt(atAnniversary(year)),
  };
}

/** A policy that is in one of the stream's states when the guarantee begins earns all of the guarantee's payments. */
function withGuarantee<N extends Real<N>>(
  contingent: StreamValues<N>,
  stream: Stream,
  course: Course<N>,
  discount: Discount,
): StreamValues<N> {
  const { numbers, transitions } = course;
  const { start, guarantee, states } = stream;
  const own = { ...stream, states: [true], until: start + guarantee, guarantee: 0 };
  const certain = valuesOfDues(
    course.certain(),
    discount,
    (at) => contingentDues(own, course.certain(), at),
    own.until,
  );
  const certainAfter = (year: number): N => certain.afterYears(year)[ACTIVE]?.[0] ?? numbers.zero;

  const begins = start * transitions.stepsPerYear;
  const earns = (state: number): boolean => states[state] === true;
  const earning: DuesIn<N> = (step, gone) => ({
    ...noDues(course, discount, step),
    ...(step === begins && !gone && { appliesTo: earns, atStart: certainAfter(start) }),
  });
  const toEarn = new BackwardValues(course, discount, earning, start + 1);
  const shareEarning = lazy(() =>
    chanceOf(course.opening(begins), earns, numbers).div(
      chanceOf(course.certain().opening(start), () => true, numbers),
    ),
  );

  const guaranteedAt = (standing: Standing): N => {
    if (monthsAt(standing) < 12 * start + SAME_MOMENT) return toEarn.at(standing);
    return hasHeld(stream, standing, 12 * start) ? certain.at({ ...standing, ...ACTIVE_THROUGHOUT }) : numbers.zero;
  };
  return {
    at: (standing) => contingent.at(standing).plus(guaranteedAt(standing)),
    afterYears(year) {
      const earned = toEarn.afterYears(year);
      return contingent
        .afterYears(year)
        .map((row, state) => row.map((value, duration) => value.plus(earned[state]?.[duration] ?? numbers.zero)));
    },
    guaranteedAfter: (year) => (year > start ? certainAfter(year) : numbers.zero),
    dueInYear: (year) => contingent.dueInYear(year).plus(earns(ACTIVE) ? certain.dueInYear(year) : numbers.zero),
    expectedIn(year) {
      const paid = certain.expectedIn(year);
      return contingent.expectedIn(year).plus(paid.isZero() ? paid : paid.times(shareEarning()));
    },
  };
}

/** Every life has died after `years`. */
export function streamValues<N extends Real<N>>(
  stream: Stream,
  course: Course<N>,
  discount: Discount,
  years: number,
): StreamValues<N> {
  const duesAt = (own: Discount): DuesIn<N> => contingentDues(stream, course, own);
  const contingent = valuesOfDues(course, discount, duesAt, stream.until, years);
  if (stream.on === "INCIDENCE") return withIncidenceOwed(contingent, stream, course, discount, years);
  return stream.guarantee > 0 ? withGuarantee(contingent, stream, course, discount) : contingent;
}

/** What the policies that lapse before `years` are over are paid, where `paidAt` gives an anniversary's surrender value. */
export function surrenderValues<N extends Real<N>>(
  paidAt: (anniversary: number) => N,
  course: Course<N>,
  discount: Discount,
  years: number,
): StreamValues<N> {
  const duesAt =
    (own: Discount): DuesIn<N> =>
    (step) => {
      const anniversary = (step + 1) / course.transitions.stepsPerYear;
      const lapses = Number.isInteger(anniversary) && anniversary <= years;
      return { ...noDues(course, own, step), onLapse: lapses ? paidAt(anniversary) : undefined };
    };
  return valuesOfDues(course, discount, duesAt, years);
}
