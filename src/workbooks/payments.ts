import { at, groupBy, range } from "../base/lists.js";
import { DECIMALS } from "../base/numbers.js";
import { intervalHeld } from "../policy/dues.js";
import { chanceOfLives } from "../policy/exits.js";
import { sizesOf } from "../policy/pattern.js";
import { yearsPaying } from "../policy/policy.js";
import { chanceOf, type Dues, expectedDues } from "../policy/recursion.js";
import { type Payment, paymentsOf, paysIn, paysOn, paysOnMove, type Stream } from "../policy/stream.js";
import { intervalOfStep } from "../policy/transitions.js";
import type { LiveCourse } from "./course.js";
import { FORMULAS, Formula, LiveSheet, NOTHING, RATE_FORMAT, UNIT } from "./formula.js";
import { discountIn, shareOf } from "./lives.js";

/** Every payment of a policy on a row of its own, for an amount of 1, with its chance and its present value. */

const COLUMNS = [
  "payment",
  "policy year",
  "due after years",
  "size",
  "chance",
  "expected",
  "discount",
  "present value",
  "value if certain",
];
const [SIZE, CHANCE, EXPECTED, DISCOUNT, VALUE, CERTAIN, BY_STATE] = [3, 4, 5, 6, 7, 8, 9];

interface Row extends Payment {
  row: number;
  size: Formula;
  discount: Formula;
}

/** A stream's rows, as the backward recursion reads them. */
export interface LivePayments {
  dues(step: number): Dues<Formula>;
  /** Expected in that policy year, from 0, and undiscounted. */
  expectedIn(year: number): Formula;
  /** The payment for the year before that falls due at that anniversary, with the month in which its state counts. */
  owedAt(year: number): { size: Formula; held: number } | undefined;
  /** What is left at an anniversary of the guaranteed payments. */
  certainAfter(year: number): Formula;
}

export class PaymentsSheet {
  readonly sheet: LiveSheet;
  readonly #written = new Map<Stream, LivePayments>();
  /** The states of a policy on lives in which somebody is alive. */
  readonly #living: number[];

  constructor(private readonly course: LiveCourse) {
    const { states, chain } = course.policy;
    this.#living = chain ? [] : range(0, states.length - 2);
    const byState = this.#living.map((state) => `value at its year's start, if ${states[state]}`);
    this.sheet = new LiveSheet("Payments", [...COLUMNS, ...byState], [24, 12, 18], course.sums);
  }

  /** The chances that the first life, the second and both live through a share of a year. Deaths are uniform in the year. */
  #alive(year: number, intervals: number, m: number): Formula[] {
    const alive = at(this.course.years, year).q.map((q) => UNIT.minus(q.times(shareOf(intervals, m))));
    return [...alive, alive.reduce((both, own) => both.times(own))];
  }

  /** The mean discount over an interval, and what the mean lacks for the first of two deaths, which comes early in the interval. */
  #discountAtDeath({ year, interval }: Payment, m: number): { mean: Formula; skew: Formula } {
    const { q, rate } = at(this.course.years, year);
    const middle = discountIn(this.course.years, year, 2 * interval + 1, 2 * m);
    const force = UNIT.plus(rate).ln().div(m);
    const series = UNIT.plus(force.pow(2).div(40)).plus(force.pow(4).div(4480));
    const both = q.length > 1 ? at(q, 0).times(at(q, 1)) : NOTHING;
    return {
      mean: middle.times(force.div(2).sinhOverItself()),
      skew: middle
        .times(both)
        .times(force)
        .times(series)
        .div(6 * m * m),
    };
  }

  /** For a policy on lives: writes the payment's value from each state, and returns its chance and its present value. */
  #onLives(stream: Stream, { year, interval, held, row, size, discount }: Row, skew: Formula): [Formula, Formula] {
    const { course, sheet } = this;
    const { frequency: m, states } = stream;
    const opens = this.#alive(year, held - year * m, m);
    const closes = stream.on === "DEATH" ? this.#alive(year, interval + 1, m) : [];
    const chanceOn = (which: number): Formula => at(opens, which).minus(closes[which] ?? 0);
    const valueOn = (which: number): Formula =>
      chanceOn(which)
        .times(discount)
        .plus(which === 2 ? skew : 0);
    const atStart = at(course.years, year).discount;
    let [chance, value] = [NOTHING, NOTHING];
    for (const state of this.#living) {
      const own = chanceOfLives(states, state, valueOn, FORMULAS);
      if (own === NOTHING) continue;
      const present = at(course.opening, year)[state]?.[0] ?? NOTHING;
      chance = chance.plus(present.times(chanceOfLives(states, state, chanceOn, FORMULAS)));
      value = value.plus(present.times(sheet.put(row, BY_STATE + state, size.times(own).div(atStart), RATE_FORMAT)));
    }
    return [chance, value.times(atStart)];
  }

  /** What a stream of a policy with states pays in a step, where `paid` is the value of the payment that the step decides. */
  #chainDues(stream: Stream, paid: Formula, discount: Formula): Dues<Formula> {
    const months = 12 / this.course.stepsPerYear;
    const dues = { discount, appliesTo: (state: number, duration: number) => paysIn(stream, state, duration * months) };
    if (!paysOnMove(stream)) return stream.arrears ? { ...dues, atEnd: paid } : { ...dues, atStart: paid };
    return {
      ...dues,
      within: (state, { moves }) =>
        paid.times(Formula.sum(moves.flatMap(({ to, chance }) => (paysOn(stream, state, to) ? chance : [])))),
    };
  }

  /** The steps of a policy with states in which it is decided whether a payment is made. */
  #stepsDeciding(stream: Stream, { year, interval }: Payment): number[] {
    const m = this.course.stepsPerYear;
    return range(year * m, (year + 1) * m - 1).filter(
      (step) =>
        (paysOnMove(stream) ? intervalOfStep(step, m, stream.frequency).interval : intervalHeld(stream, step, m)) ===
        interval,
    );
  }

  #chanceInChain(stream: Stream, payment: Payment): Formula {
    const { course } = this;
    return Formula.sum(
      this.#stepsDeciding(stream, payment).map((step) =>
        expectedDues(
          at(course.opening, step),
          at(course.closing, step),
          course.step(step),
          this.#chainDues(stream, UNIT, UNIT),
          FORMULAS,
        ),
      ),
    );
  }

  /** The share of the guarantees that has not lapsed by an anniversary. Only the engine graunt/1 let a guarantee lapse. */
  #guaranteeKept(year: number): Formula {
    return this.course.policy.lapses?.states.at(-1) ? at(this.course.years, year).staying : UNIT;
  }

  #write(name: string, stream: Stream, payment: Payment, amount: number): Row {
    const { sheet, course } = this;
    const { year, due, guaranteed } = payment;
    const { frequency: m, states, start } = stream;
    const row = sheet.rows.length;
    const put = (column: number, content: Formula | number): Formula => sheet.put(row, column, content, RATE_FORMAT);
    sheet.label(row, 0, name);
    sheet.put(row, 1, year + 1, "0");
    sheet.put(row, 2, due / m, "0.0000");
    const dying = stream.atDeath ? this.#discountAtDeath(payment, m) : undefined;
    const size = put(SIZE, amount);
    const own = {
      ...payment,
      row,
      size,
      discount: put(DISCOUNT, dying?.mean ?? discountIn(course.years, year, due - year * m, m)),
    };

    let [chance, value]: [Formula, Formula?] = [NOTHING];
    if (guaranteed) {
      const earned = chanceOf(
        course.opening[start * course.stepsPerYear] ?? [],
        (state) => states[state] === true,
        FORMULAS,
      );
      chance = earned.times(this.#guaranteeKept(year)).div(this.#guaranteeKept(start));
      put(CERTAIN, size.times(own.discount).times(this.#guaranteeKept(year)));
    } else if (course.policy.chain) chance = this.#chanceInChain(stream, payment);
    else [chance, value] = this.#onLives(stream, own, dying?.skew ?? NOTHING);
    const expected = put(EXPECTED, size.times(put(CHANCE, chance)));
    put(VALUE, dying && value ? value : expected.times(own.discount));
    return own;
  }

  #duesOf(stream: Stream, contingent: readonly Row[], step: number): Dues<Formula> {
    const { course } = this;
    const discount = at(course.discounts, step);
    const nothing = { discount, appliesTo: () => false };
    const [first, last] = [contingent[0], contingent.at(-1)];
    if (!first || !last) return nothing;
    if (!course.policy.chain) {
      const within = (state: number): Formula =>
        this.sheet.rows[first.row]?.[BY_STATE + state]
          ? this.sheet.sum(BY_STATE + state, first.row, last.row + 1)
          : NOTHING;
      return { ...nothing, within };
    }
    const row = contingent.find((payment) => this.#stepsDeciding(stream, payment).includes(step));
    if (!row) return nothing;
    const m = course.stepsPerYear;
    const isPaidLater = paysOnMove(stream) || stream.on === "INCIDENCE";
    const paid = isPaidLater
      ? row.size.times(row.discount).div(discountIn(course.years, row.year, step % m, m))
      : row.size;
    return this.#chainDues(stream, paid, discount);
  }

  /** Writes the stream's rows, unless it has them already. */
  of(name: string, stream: Stream): LivePayments {
    const known = this.#written.get(stream);
    if (known) return known;
    const { sheet, course } = this;
    const sizes = sizesOf(stream, DECIMALS);
    const rows = paymentsOf(stream, yearsPaying(course.policy, stream)).flatMap((payment) => {
      const size = Number(sizes(payment.year, payment.interval)) / (paysOnMove(stream) ? 1 : stream.frequency);
      return size === 0 ? [] : this.#write(name, stream, payment, size);
    });
    const byYear = groupBy(rows, ({ year }) => year);
    const sumOf = (column: number, own: readonly Row[] = []): Formula =>
      own.length > 0 ? sheet.sum(column, at(own, 0).row, at(own, -1).row + 1) : NOTHING;
    const payments: LivePayments = {
      dues: (step) => {
        const contingent = byYear.get(Math.floor(step / course.stepsPerYear))?.filter(({ guaranteed }) => !guaranteed);
        return this.#duesOf(stream, contingent ?? [], step);
      },
      expectedIn: (year) => sumOf(EXPECTED, byYear.get(year)),
      owedAt(year) {
        const last = byYear.get(year - 1)?.at(-1);
        const isOwed = last && !paysOnMove(stream) && last.due === year * stream.frequency;
        return isOwed ? { size: last.size, held: (12 * last.held) / stream.frequency } : undefined;
      },
      certainAfter: (year) =>
        sumOf(
          CERTAIN,
          rows.filter((row) => row.guaranteed && row.year >= year),
        ).div(at(course.years, year).discount.times(this.#guaranteeKept(year))),
    };
    this.#written.set(stream, payments);
    return payments;
  }
}
