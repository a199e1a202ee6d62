import { asNumber } from "../../base/as-number.js";
import { SAME_MOMENT, type Standing, stepOfEntry } from "../../policy/standing.js";
import { paysIn, type Stream } from "../../policy/stream.js";
import type { DuesIn, StepDues } from "./step-dues.js";
import type { YearDiscounts } from "./year-discount.js";

/** A value for each state and duration. One that is missing is 0. */
export type Cells = readonly number[];

/** One step of the backward recursion of policy/recursion.ts, in doubles. */
export interface BackwardStep {
  readonly stepsPerYear: number;
  /** For each state, the longest duration that is told apart. */
  readonly longest: readonly number[];
  readonly discounts: YearDiscounts;
  /** A duration of −1 is that of a state that was entered within the step. */
  place(state: number, duration: number): number;
  /** The values as of the step's start, for a policy that has not moved in the share `gone` of the step. */
  before(later: Cells, step: number, gone: number, dues: Readonly<StepDues>, stream: Stream): Cells;
}

const NO_CELLS: Cells = [];

/** The value of a stream's payments in every state and at any moment, as policy/backward-values.ts has it. */
export class Backward {
  /** From the last anniversary back. */
  readonly #anniversaries: Cells[] = [NO_CELLS];
  readonly #years: number;

  /** `stream` says in which states the dues are paid, and until when. Every life has died after `yearsAlive`. */
  constructor(
    private readonly rule: BackwardStep,
    private readonly stream: Stream,
    private readonly dues: DuesIn,
    yearsAlive: number,
  ) {
    this.#years = Math.min(stream.until, yearsAlive);
  }

  /** The values at the start of the step `index`, from those at the end of the year. */
  #back(later: Cells, year: number, index: number): Cells {
    let values = later;
    for (let step = (year + 1) * this.rule.stepsPerYear - 1; step >= index; step--)
      values = this.rule.before(values, step, 0, this.dues(step, 0), this.stream);
    return values;
  }

  #afterYears(year: number): Cells {
    const [kept, m] = [this.#anniversaries, this.rule.stepsPerYear];
    if (year >= this.stream.until) return NO_CELLS;
    // A life that is alive although its table has ended dies within the year.
    if (year >= this.#years) return this.#back(NO_CELLS, year, year * m);
    for (let own = this.#years - kept.length; own >= year; own--)
      kept.push(this.#back(kept[kept.length - 1] as Cells, own, own * m));
    return kept[this.#years - year] as Cells;
  }

  #atStartOf(index: number, year: number): Cells {
    if (index === year * this.rule.stepsPerYear) return this.#afterYears(year);
    return this.#back(year + 1 < this.#years ? this.#afterYears(year + 1) : NO_CELLS, year, index);
  }

  at(standing: Standing): number {
    const { rule, stream } = this;
    const { year, state, settled } = standing;
    const m = rule.stepsPerYear;
    const steps = asNumber(standing.fraction) * m;
    const whole = Math.floor(steps + SAME_MOMENT);
    const index = year * m + whole;
    const gone = steps - whole > SAME_MOMENT ? steps - whole : 0;

    let values = this.#atStartOf(gone > 0 ? index + 1 : index, year);
    if (gone > 0) values = rule.before(values, index, gone, this.dues(index, gone), stream);
    const discount = gone > 0 ? rule.discounts(year).over(gone / m) : 1;
    const owed = gone === 0 && index > 0 && !settled ? this.dues(index - 1, 0).atEnd : 0;
    if (!rule.longest[state])
      return (values[rule.place(state, 0)] ?? 0) / discount + (owed > 0 && paysIn(stream, state, 0) ? owed : 0);

    const valueAt = (duration: number): number =>
      (values[rule.place(state, duration)] ?? 0) / discount +
      (paysIn(stream, state, (Math.max(0, duration) * 12) / m) ? owed : 0);
    const { step, late } = stepOfEntry(standing, 12 / m);
    return late === 0 ? valueAt(index - step) : (1 - late) * valueAt(index - step) + late * valueAt(index - step - 1);
  }
}
