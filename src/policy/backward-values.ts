import type { Discount } from "../actuarial/discount.js";
import { Decimal, NOISE, ONE, ZERO } from "../base/decimal.js";
import type { Real } from "../base/numbers.js";
import type { Course } from "./course.js";
import type { DuesIn } from "./dues.js";
import { type ByDuration, byDuration, valuesBefore } from "./recursion.js";
import { type Moment, monthsAt, SAME_MOMENT, type Standing, stepOfEntry } from "./standing.js";

/** The step in which a moment lies, and the share of that step that is past. */
function stepAt({ year, fraction }: Moment, stepsPerYear: number): { index: number; gone?: Decimal } {
  if (fraction.isZero()) return { index: year * stepsPerYear };
  const steps = fraction.times(stepsPerYear);
  const whole = steps.plus(NOISE).floor();
  const gone = steps.minus(whole);
  return { index: year * stepsPerYear + whole.toNumber(), gone: gone.gt(NOISE) ? gone : undefined };
}

/** The value of some payments in every state and at any moment, by the backward recursion. */
export class BackwardValues<N extends Real<N>> {
  /** Only the anniversaries are kept. A moment between two of them is worked out afresh from the later one. */
  readonly #anniversaries: ByDuration<N>[] = [];
  readonly #years: number;
  #earliest: number;

  /** Nothing is paid for the policy years from `until` on, and every life has died after `yearsAlive`. */
  constructor(
    private readonly course: Course<N>,
    private readonly discount: Discount,
    private readonly dues: DuesIn<N>,
    private readonly until: number,
    yearsAlive = until,
  ) {
    this.#years = Math.min(until, yearsAlive);
    this.#earliest = this.#years;
  }

  /** The values at the start of the step `index`, from those at the start of the later step `until`. */
  #back(later: ByDuration<N>, until: number, index: number): ByDuration<N> {
    const { course } = this;
    let values = later;
    for (let step = until - 1; step >= index; step--)
      values = byDuration(
        course.transitions.longest,
        step,
        valuesBefore(values, course.step(step), this.dues(step), course.numbers),
      );
    return values;
  }

  /** The values at an anniversary, once what was due for the year before has been paid. */
  afterYears(year: number): ByDuration<N> {
    const m = this.course.transitions.stepsPerYear;
    if (year >= this.until) return [];
    // A life that is alive although its table has ended dies within the year.
    if (year >= this.#years) return this.#back([], (year + 1) * m, year * m);
    for (; this.#earliest > year; this.#earliest--) {
      const end = this.#earliest;
      this.#anniversaries[end - 1] = this.#back(this.#anniversaries[end] ?? [], end * m, (end - 1) * m);
    }
    return this.#anniversaries[year] ?? [];
  }

  #atStartOf(index: number, year: number): ByDuration<N> {
    const m = this.course.transitions.stepsPerYear;
    if (index === year * m) return this.afterYears(year);
    return this.#back(year + 1 < this.#years ? this.afterYears(year + 1) : [], (year + 1) * m, index);
  }

  /** Makes the function that gives the value at a moment in one state, by the duration at the start of the moment's step. */
  #byDuration({ year, state, settled }: Standing, index: number, gone: Decimal | undefined): (duration: number) => N {
    const { transitions, numbers } = this.course;
    const counted = (duration: number): number => Math.min(duration, transitions.longest[state] ?? 0);
    if (gone) {
      const later = this.#atStartOf(index + 1, year);
      const valueIn = valuesBefore(later, this.course.step(index, gone), this.dues(index, gone), numbers);
      const discount = this.discount.during(year).discount(gone.div(transitions.stepsPerYear));
      return (duration) => valueIn(state, counted(duration)).div(discount);
    }
    const values = this.#atStartOf(index, year)[state];
    const owed = index > 0 && !settled ? this.dues(index - 1) : undefined;
    return (duration) => {
      const value = values?.[counted(duration)] ?? numbers.zero;
      return owed?.atEnd && owed.appliesTo(state, duration) ? value.plus(owed.atEnd) : value;
    };
  }

  at(standing: Standing): N {
    const { stepsPerYear: m, longest } = this.course.transitions;
    const { index, gone } = stepAt(standing, m);
    const valueAt = this.#byDuration(standing, index, gone);
    const { step, late } = stepOfEntry(standing, 12 / m);
    if (late === 0 || !longest[standing.state]) return valueAt(index - step);
    const inState = monthsAt(standing) - standing.entered;
    // A quote has been in its state for whole months. Rounding to them gives the share `late` with all its digits.
    const months = Math.abs(inState - Math.round(inState)) < SAME_MOMENT ? Math.round(inState) : inState;
    const share = (gone ?? ZERO).plus(index - step).minus(new Decimal(months * m).div(12));
    return valueAt(index - step)
      .times(ONE.minus(share))
      .plus(valueAt(index - step - 1).times(share));
  }
}
