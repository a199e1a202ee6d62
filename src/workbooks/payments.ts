import type { Decimal } from "../base/decimal.js";
import { at, range } from "../base/lists.js";
import { SIGNS, yearsOfStatus } from "../pricing/plan/lives.js";
import type { Stream } from "../pricing/plan/payments.js";
import type { PlanLives } from "../pricing/plan/terms.js";
import { Formula, LiveSheet, NOTHING, RATE_FORMAT, UNIT } from "./formula.js";
import type { LiveYear } from "./lives.js";

/** Every payment of a policy on a row of its own, for an amount of 1, with its chance and its present value. */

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
  /** At that anniversary, with all the lives alive. What the year before owes on that very day is still to come. */
  valueAt(year: number): Formula;
  /** The same, once that has been paid. */
  valueAfter(year: number): Formula;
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

const SPARED_COLUMNS = ["with no lapses", "lapsing later"].flatMap((how) => [
  `on the first, ${how}`,
  `on the second, ${how}`,
]);
const [WITHOUT_LAPSES, LAPSING_LATER] = [12, 14];

export class PaymentsSheet {
  readonly sheet: LiveSheet;
  readonly #two: boolean;

  /** `lasting` are the years for which each life can last. */
  constructor(
    name: string,
    private readonly years: readonly LiveYear[],
    private readonly lasting: readonly number[],
  ) {
    this.#two = at(years, 0).alive.length > 1;
    const byLife = this.#two ? ["value on the first", "value on the second", "value on both"] : [];
    const unlapsed = at(years, 0).lapsesAhead.some(Boolean) ? SPARED_COLUMNS : [];
    this.sheet = new LiveSheet(name, [...COLUMNS, ...byLife, ...unlapsed], [24, 12, 18]);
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
    { year, due, held }: Paid,
    amount: Formula | number,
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
    const { staying, lapsesAhead } = at(this.years, year);
    const stayingFor = lapsesAhead.map(
      (ahead, life) => ahead && UNIT.minus(at(this.years, 0).lapsesAhead[life] ?? 0).plus(ahead),
    );
    const size = put(SIZE, amount);
    const kept = size.times(staying);
    const spared = Formula.sum(
      Array.from(stayingFor, (own, life) => own?.minus(staying).times(at(chances, life)) ?? NOTHING),
    );
    const expected = put(EXPECTED, kept.times(put(CHANCE, Formula.sum(chances))).plus(size.times(spared)));
    const discount = put(DISCOUNT, dying?.mean ?? this.#discount(due, m));
    if (on !== "DEATH") put(CERTAIN, kept.times(discount));
    const values = chances.map((chance, term) =>
      chance.times(discount).plus(term === 2 && dying ? dying.skew.times(at(SIGNS[lives], 2)) : 0),
    );
    const byLife = (value: Formula, term: number): Formula => {
      const own = stayingFor[term];
      if (!own) return put(BY_LIFE + term, kept.times(value));
      const unlapsed = put(WITHOUT_LAPSES + term, size.times(value));
      put(LAPSING_LATER + term, unlapsed.times(lapsesAhead[term] ?? 0));
      return put(BY_LIFE + term, unlapsed.times(own));
    };
    put(VALUE, this.#two ? Formula.sum(values.map(byLife)) : expected.times(discount));
  }

  /** `sizeIn` gives a policy year's size as a formula, in place of the stream's own. */
  add(name: string, stream: Stream<Decimal>, sizeIn?: (year: number) => Formula): LiveStream {
    const { sheet, lasting } = this;
    const { on, lives, frequency: m } = stream;
    const all = paidIn(stream, yearsOfStatus(lives, lasting)).filter(({ size }) => size !== 0);
    const start = sheet.rows.length;
    for (const paid of all) this.#write(name, stream, paid, sizeIn?.(paid.year) ?? paid.size);
    const rowOf = (isFirst: (paid: Paid) => boolean): number => start + all.filter((paid) => !isFirst(paid)).length;
    const end = start + all.length;
    const whileAllLive = SIGNS[lives].reduce((a, b) => a + b);

    const valueAfter = (year: number): Formula => {
      if (year === 0) return sheet.sum(VALUE, start, end);
      const { staying, discount } = at(this.years, year);
      const [coming, open] = [
        rowOf((paid) => paid.year >= year),
        rowOf((paid) => paid.year >= year && paid.held[0] >= year),
      ];
      const certain = year < Math.min(...lasting) ? whileAllLive : this.#signsLasting(lives, year);
      return this.#givenAllAlive(lives, year, open, end)
        .plus(sheet.sum(CERTAIN, coming, open).times(certain))
        .div(discount.times(staying));
    };
    return {
      expectedIn(year) {
        const own = on === "SURVIVAL" ? year + 1 : year;
        return sheet.sum(
          EXPECTED,
          rowOf((paid) => paid.year >= own),
          rowOf((paid) => paid.year > own),
        );
      },
      valueAfter,
      valueAt(year) {
        const coming = rowOf((paid) => paid.year >= year);
        const last = all[coming - start - 1];
        const isOwed = on !== "DEATH" && last?.year === year - 1 && last.due[1] === m;
        return valueAfter(year).plus(isOwed ? sheet.sum(SIZE, coming - 1, coming).times(whileAllLive) : NOTHING);
      },
    };
  }

  /** Whether the first life, the second or both can reach that anniversary. */
  #lasts(term: number, year: number): boolean {
    return year < (this.lasting[term] ?? Math.min(...this.lasting));
  }

  #signsLasting(lives: PlanLives, year: number): number {
    return SIGNS[lives].reduce((total, sign, term) => (this.#lasts(term, year) ? total + sign : total), 0);
  }

  /** The present value of these rows, given that all the lives are alive at that anniversary. */
  #givenAllAlive(lives: PlanLives, year: number, from: number, until: number): Formula {
    const { sheet } = this;
    const { alive, staying, lapsesAhead } = at(this.years, year);
    const terms = this.#alive([year, 0], 1).map((chance, term) => {
      if (SIGNS[lives][term] === 0 || !this.#lasts(term, year)) return NOTHING;
      const value = sheet.sum(this.#two ? BY_LIFE + term : VALUE, from, until);
      const ahead = lapsesAhead[term];
      if (!ahead) return value.div(chance);
      // The policy lapses only while the other life is alive too, and the lapses after a payment do not touch it.
      const [unlapsed, lapsingLater] = [WITHOUT_LAPSES, LAPSING_LATER].map((column) =>
        sheet.sum(column + term, from, until),
      ) as [Formula, Formula];
      return unlapsed
        .times(staying)
        .minus(
          unlapsed
            .times(ahead)
            .minus(lapsingLater)
            .div(at(alive, 1 - term)),
        )
        .div(chance);
    });
    return Formula.sum(terms);
  }
}

const shareOf = (part: number, m: number): Formula => (part === m ? UNIT : Formula.of(part).div(m));
