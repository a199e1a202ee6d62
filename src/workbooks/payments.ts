import { at, groupBy } from "../base/lists.js";
import { DECIMALS } from "../base/numbers.js";
import { sizesOf } from "../policy/pattern.js";
import { yearsPaying } from "../policy/policy.js";
import { chanceOf, type Dues } from "../policy/recursion.js";
import { type Payment, paymentsOf, paysOnMove, type Stream } from "../policy/stream.js";
import { chainDues, chanceInChain, stepsDeciding } from "./chain-payments.js";
import type { LiveCourse } from "./course.js";
import { FORMULAS, type Formula, LiveSheet, NOTHING, RATE_FORMAT, UNIT } from "./formula.js";
import { discountIn } from "./lives.js";
import { discountAtDeath, fromEachState } from "./lives-payments.js";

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

  /** `ownSize` gives the sizes that are worked out on another sheet. All others are inputs. */
  constructor(
    private readonly course: LiveCourse,
    private readonly ownSize?: (stream: Stream, year: number) => Formula | undefined,
  ) {
    const { states, chain } = course.policy;
    const byState = chain ? [] : states.slice(0, -1).map((state) => `value at its year's start, if ${state}`);
    this.sheet = new LiveSheet("Payments", [...COLUMNS, ...byState], [24, 12, 18], course.sums);
  }

  /** For a policy on lives: writes the payment's value from each state, and returns its chance and its present value. */
  #onLives(stream: Stream, payment: Row, skew: Formula): [Formula, Formula] {
    const { course, sheet } = this;
    const { year, row, size, discount } = payment;
    const atStart = at(course.years, year).discount;
    let [chance, value] = [NOTHING, NOTHING];
    for (const own of fromEachState(course.years, stream, payment, discount, skew)) {
      const present = at(course.opening, year)[own.state]?.[0] ?? NOTHING;
      const cell = sheet.put(row, BY_STATE + own.state, size.times(own.value).div(atStart), RATE_FORMAT);
      [chance, value] = [chance.plus(present.times(own.chance)), value.plus(present.times(cell))];
    }
    return [chance, value.times(atStart)];
  }

  /** The share of the guarantees that has not lapsed by an anniversary. Only the engine graunt/1 let a guarantee lapse. */
  #guaranteeKept(year: number): Formula {
    return this.course.policy.lapses?.states.at(-1) ? at(this.course.years, year).staying : UNIT;
  }

  #write(name: string, stream: Stream, payment: Payment, amount: Formula | number): Row {
    const { sheet, course } = this;
    const { year, due, guaranteed } = payment;
    const { frequency: m, states, start } = stream;
    const row = sheet.rows.length;
    const put = (column: number, content: Formula | number): Formula => sheet.put(row, column, content, RATE_FORMAT);
    sheet.label(row, 0, name);
    sheet.put(row, 1, year + 1, "0");
    sheet.put(row, 2, due / m, "0.0000");
    const dying = stream.atDeath ? discountAtDeath(course.years, payment, m) : undefined;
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
    } else if (course.policy.chain) chance = chanceInChain(course, stream, payment);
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
    const row = contingent.find((payment) => stepsDeciding(course, stream, payment).includes(step));
    if (!row) return nothing;
    const m = course.stepsPerYear;
    const isPaidLater = paysOnMove(stream) || stream.on === "INCIDENCE";
    const paid = isPaidLater
      ? row.size.times(row.discount).div(discountIn(course.years, row.year, step % m, m))
      : row.size;
    return chainDues(course, stream, paid, discount);
  }

  /** Writes the stream's rows, unless it has them already. */
  of(name: string, stream: Stream): LivePayments {
    const known = this.#written.get(stream);
    if (known) return known;
    const { sheet, course } = this;
    const sizes = sizesOf(stream, DECIMALS);
    const rows = paymentsOf(stream, yearsPaying(course.policy, stream)).flatMap((payment) => {
      const size = Number(sizes(payment.year, payment.interval)) / (paysOnMove(stream) ? 1 : stream.frequency);
      const own = this.ownSize?.(stream, payment.year);
      if (own) return this.#write(name, stream, payment, own);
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
