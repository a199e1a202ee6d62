import { at } from "../base/lists.js";
import { type ByDuration, byDuration, type Dues, expectedDues, valuesBefore } from "../policy/recursion.js";
import { ACTIVE_THROUGHOUT, hasHeld, type Spell, stepOfEntry } from "../policy/standing.js";
import type { Stream } from "../policy/stream.js";
import type { LiveCourse } from "./course.js";
import { FORMULAS, type Formula, LiveSheet, NOTHING, UNIT } from "./formula.js";
import type { PaymentsSheet } from "./payments.js";

/** The value of each stream in every state and at every step, by the backward recursion. */

export interface LiveStream {
  /** Expected in that policy year, from 0, and undiscounted. */
  expectedIn(year: number): Formula;
  /** At that anniversary, for an active policy unless a `spell` is given. What the year before owes on that very day is still to come. */
  valueAt(year: number, spell?: Spell): Formula;
  /** The same, once that has been paid. */
  valueAfter(year: number, spell?: Spell): Formula;
}

export class ValuesSheet {
  readonly sheet: LiveSheet;

  constructor(
    name: string,
    private readonly course: LiveCourse,
    private readonly payments: PaymentsSheet,
    private readonly withLapses: boolean,
  ) {
    this.sheet = new LiveSheet(name, ["payment", "after years", ...course.header], [24, 12, 18], course.sums);
  }

  /** Nothing is paid for the policy years from `until` on. */
  #backwards(name: string, until: number, duesIn: (step: number) => Dues<Formula>): LiveStream["valueAfter"] {
    const { sheet, course } = this;
    const { stepsPerYear: m, longest } = course;
    const [firstRow, steps] = [sheet.rows.length, Math.min(until * m, course.steps)];
    const values: ByDuration<Formula>[] = [];
    for (let step = steps - 1; step >= 0; step--) {
      sheet.label(firstRow + step, 0, name);
      sheet.put(firstRow + step, 1, step / m, "0.0000");
      const valueIn = valuesBefore(values[step + 1] ?? [], course.step(step, this.withLapses), duesIn(step), FORMULAS);
      values[step] = course.write(sheet, firstRow + step, 2, byDuration(longest, step, valueIn));
    }
    return (year, spell = ACTIVE_THROUGHOUT) => {
      const duration = Math.min(year * m - stepOfEntry(spell, 12 / m).step, at(longest, spell.state));
      return values[year * m]?.[spell.state]?.[duration] ?? NOTHING;
    };
  }

  add(name: string, stream: Stream): LiveStream {
    const { start, guarantee, states, until } = stream;
    const payments = this.payments.of(name, stream);
    const duesIn = (step: number): Dues<Formula> => {
      const dues = payments.dues(step);
      if (guarantee === 0 || step !== start * this.course.stepsPerYear) return dues;
      return { ...dues, appliesTo: (state) => states[state] === true, atStart: payments.certainAfter(start) };
    };
    const contingent = this.#backwards(name, until, duesIn);
    const valueAfter: LiveStream["valueAfter"] = (year, spell = ACTIVE_THROUGHOUT) => {
      const isEarned = guarantee > 0 && year > start && hasHeld(stream, spell, 12 * start);
      return contingent(year, spell).plus(isEarned ? payments.certainAfter(year) : 0);
    };
    return {
      expectedIn: payments.expectedIn,
      valueAfter,
      valueAt(year, spell = ACTIVE_THROUGHOUT) {
        const owed = payments.owedAt(year);
        return valueAfter(year, spell).plus(owed && hasHeld(stream, spell, owed.held) ? owed.size : 0);
      },
    };
  }

  /** What the policies that lapse are paid. `paidAt` has the surrender value at each anniversary at which one is paid. */
  addSurrenders(name: string, paidAt: ReadonlyMap<number, Formula>): LiveStream {
    const { course } = this;
    const m = course.stepsPerYear;
    const duesIn = (step: number, discount = at(course.discounts, step)): Dues<Formula> => ({
      discount,
      appliesTo: () => false,
      onLapse: paidAt.get((step + 1) / m),
    });
    const valueAfter = this.#backwards(name, Math.max(0, ...paidAt.keys()), duesIn);
    return {
      expectedIn(year) {
        const step = (year + 1) * m - 1;
        return expectedDues([], at(course.closing, step), course.step(step), duesIn(step, UNIT), FORMULAS);
      },
      valueAfter,
      // A policy that is in force on an anniversary has not lapsed on that day.
      valueAt: valueAfter,
    };
  }
}
