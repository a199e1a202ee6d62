import type { Decimal } from "../../base/decimal.js";
import { at, range } from "../../base/lists.js";
import type { Stream } from "../../pricing/plan/payments.js";
import { yearsOfStatus } from "../../pricing/plan/reserves.js";
import type { PlanLives } from "../../pricing/plan/terms.js";
import { Formula, LiveSheet, NOTHING, RATE_FORMAT, UNIT } from "./formula.js";
import type { LiveYear } from "./lives.js";

/** Every payment of a policy on a row of its own, for an amount of 1, with its chance and its present value. */

/** A status is a sum of the chances that the first life, the second and both are alive, with these signs. */
const SIGNS: Record<PlanLives, readonly number[]> = {
  FIRST: [1, 0, 0],
  JOINT: [0, 0, 1],
  LAST_SURVIVOR: [1, 1, -1],
  SURVIVOR: [0, 1, -1],
};

/** So many parts of a year into that year. */
type Time = readonly [year: number, part: number];

interface Paid {
  year: number;
  due: Time;
  /** When its status must hold. For a death, when its interval starts. */
  held: Time;
  size: number;
}

/** A stream's rows. */
export interface LiveStream {
  /** Expected in that policy year, from 0, and undiscounted. */
  expectedIn(year: number): Formula;
  /** At that anniversary, with all the lives alive. */
  valueAt(year: number): Formula;
}

function paidIn(
  { on, from, until, frequency: m, arrears, guarantee = 0, size }: Stream<Decimal>,
  lasting: number,
): Paid[] {
  const sizeAt = (year: number, part: number): number => Number(size ? (size(year, part) ?? 0) : 1);
  if (on === "SURVIVAL")
    return from > lasting ? [] : [{ year: from, due: [from, 0], held: [from, 0], size: sizeAt(from, 0) }];
  return range(from, Math.min(until, Math.max(lasting, from + guarantee)) - 1).flatMap((year) =>
    range(0, m - 1).map((part): Paid => {
      const due: Time = [year, on === "ANNUITY" && !arrears ? part : part + 1];
      if (on !== "ANNUITY") return { year, due, held: [year, part], size: sizeAt(year, part) };
      return { year, due, held: year < from + guarantee ? [from, 0] : due, size: sizeAt(year, part) / m };
    }),
  );
}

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
const [SIZE, CHANCE, EXPECTED, DISCOUNT, VALUE, CERTAIN, BY_LIFE] = [3, 4, 5, 6, 7, 8, 9];

export class PaymentsSheet {
  readonly sheet: LiveSheet;
  readonly #two: boolean;

  constructor(private readonly years: readonly LiveYear[]) {
    this.#two = at(years, 0).alive.length > 1;
    const byLife = this.#two ? ["value on the first", "value on the second", "value on both"] : [];
    this.sheet = new LiveSheet("Payments", [...COLUMNS, ...byLife], [24, 12, 18]);
  }

  /** The first, the second and both. Deaths are uniform within each life's year. */
  #alive([year, part]: Time, m: number): Formula[] {
    const { alive, q } = at(this.years, year);
    const [first = NOTHING, second = NOTHING] = alive.map((own, life) =>
      own.times(UNIT.minus(at(q, life).times(shareOf(part, m)))),
    );
    return [first, second, first.times(second)];
  }

  #discount([year, part]: Time, m: number): Formula {
    if (part === m) return at(this.years, year + 1).discount;
    const { discount, rate } = at(this.years, year);
    return discount.div(UNIT.plus(rate).pow(shareOf(part, m)));
  }

  /** The mean over an interval, and what it lacks for the first of two deaths, which comes early in it. */
  #discountAtDeath([year, part]: Time, m: number): { mean: Formula; skew: Formula } {
    const { alive, q, rate } = at(this.years, year);
    const middle = this.#discount([year, 2 * part + 1], 2 * m);
    const force = UNIT.plus(rate).ln().div(m);
    const both = alive.map((own, life) => own.times(at(q, life))).reduce((a, b) => a.times(b));
    const series = UNIT.plus(force.pow(2).div(40)).plus(force.pow(4).div(4480));
    return {
      mean: middle.times(force.div(2).sinhOverItself()),
      skew: middle
        .times(both)
        .times(force)
        .times(series)
        .div(6 * m * m),
    };
  }

  #write(
    name: string,
    { on, lives, frequency: m, atDeath }: Stream<Decimal>,
    { year, due, held, size: amount }: Paid,
  ): void {
    const { sheet } = this;
    const row = sheet.rows.length;
    const put = (column: number, content: Formula | number): Formula => sheet.put(row, column, content, RATE_FORMAT);
    sheet.label(row, 0, name);
    sheet.put(row, 1, on === "SURVIVAL" ? year : year + 1, "0");
    sheet.put(row, 2, due[0] + due[1] / m, "0.0000");
    const [before, after] = [this.#alive(held, m), on === "DEATH" ? this.#alive(due, m) : undefined];
    const chances = SIGNS[lives].map((sign, term) =>
      at(before, term)
        .minus(after?.[term] ?? 0)
        .times(sign),
    );
    const dying = atDeath ? this.#discountAtDeath(held, m) : undefined;
    const kept = put(SIZE, amount).times(at(this.years, year).staying);
    const expected = put(EXPECTED, kept.times(put(CHANCE, Formula.sum(chances))));
    const discount = put(DISCOUNT, dying?.mean ?? this.#discount(due, m));
    if (on !== "DEATH") put(CERTAIN, kept.times(discount));
    const values = chances.map((chance, term) =>
      chance.times(discount).plus(term === 2 && dying ? dying.skew.times(at(SIGNS[lives], 2)) : 0),
    );
    put(
      VALUE,
      this.#two
        ? Formula.sum(values.map((value, term) => put(BY_LIFE + term, kept.times(value))))
        : expected.times(discount),
    );
  }

  /** `lasting` are the years for which each life can last. */
  add(name: string, stream: Stream<Decimal>, lasting: readonly number[]): LiveStream {
    const { sheet } = this;
    const { on, lives, frequency: m } = stream;
    const all = paidIn(stream, yearsOfStatus(lives, lasting)).filter(({ size }) => size !== 0);
    const start = sheet.rows.length;
    for (const paid of all) this.#write(name, stream, paid);
    const rowOf = (isFirst: (paid: Paid) => boolean): number => start + all.filter((paid) => !isFirst(paid)).length;
    const end = start + all.length;
    const whileAllLive = SIGNS[lives].reduce((a, b) => a + b);

    return {
      expectedIn(year) {
        const own = on === "SURVIVAL" ? year + 1 : year;
        return sheet.sum(
          EXPECTED,
          rowOf((paid) => paid.year >= own),
          rowOf((paid) => paid.year > own),
        );
      },
      valueAt: (year) => {
        if (year === 0) return sheet.sum(VALUE, start, end);
        const { alive, staying, discount } = at(this.years, year);
        const [coming, open] = [
          rowOf((paid) => paid.year >= year),
          rowOf((paid) => paid.year >= year && paid.held[0] >= year),
        ];
        const given = this.#alive([year, 0], 1);
        const chances = this.#two
          ? Formula.sum(
              given.map((chance, term) =>
                SIGNS[lives][term] ? sheet.sum(BY_LIFE + term, open, end).div(chance) : NOTHING,
              ),
            )
          : sheet.sum(VALUE, open, end).div(at(alive, 0));
        // What the year before owes on this very day is still to come.
        const last = all[coming - start - 1];
        const owed =
          on !== "DEATH" && last?.year === year - 1 && last.due[1] === m
            ? sheet.sum(SIZE, coming - 1, coming)
            : NOTHING;
        return chances
          .plus(sheet.sum(CERTAIN, coming, open).times(whileAllLive))
          .div(discount.times(staying))
          .plus(owed.times(whileAllLive));
      },
    };
  }
}

const shareOf = (part: number, m: number): Formula => (part === m ? UNIT : Formula.of(part).div(m));
