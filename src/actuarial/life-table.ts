import { finiteDecimal, MAX_AGE, requireWhole } from "../base/checks.js";
import { Decimal, ONE, percent, ZERO } from "../base/decimal.js";
import { at, range } from "../base/lists.js";
import type { Notice } from "../base/notice.js";
import { DECIMALS, type Numbers, type Real, reference, tailSums } from "../base/numbers.js";
import { badInput } from "../base/refusal.js";

export const FRACTIONAL_RULES = ["UNIFORM_DEATHS", "CONSTANT_FORCE", "BALDUCCI"] as const;

/** How deaths fall within a year of age: uniformly, at a constant force of mortality, or by Balducci's assumption. */
export type FractionalRule = (typeof FRACTIONAL_RULES)[number];

export const RADIX: Decimal = new Decimal(100_000);

/** The ratio by which l may fall within one piece of an integral. */
const BEND = 1.5;
const GENTLE = new Decimal("0.67");

/**
 * One age of a life table: the probabilities of death and survival, the survivors, the deaths, and the curtate life
 * expectancy.
 */
export interface LifeTableRow {
  age: number;
  qx: Decimal;
  px: Decimal;
  lx: Decimal;
  dx: Decimal;
  ex: Decimal;
}

function valuesByAge(field: string, minAge: number, values: readonly Decimal[]): Decimal[] {
  // A view's ageShift can move a table's ages by as much again.
  requireWhole("minAge", minAge, 0, 2 * MAX_AGE);
  if (!Array.isArray(values) || values.length === 0) throw badInput(field, `${field} needs at least one value.`);
  return [...values].map((value) => finiteDecimal(field, value));
}

/** l and d by age, from the table's first. */
export interface Counts<N> {
  survivors: readonly N[];
  deaths: readonly N[];
}

type Given = { rates: readonly Decimal[]; radix: Decimal } | { survivors: readonly Decimal[] };

function countsOf<N extends Real<N>>(given: Given, numbers: Numbers<N>): Counts<N> {
  if ("survivors" in given) {
    const survivors = given.survivors.map(numbers.of);
    // Told apart as given, so that a year with no death has exactly none.
    const deaths = survivors.map((l, index) =>
      given.survivors[index + 1]?.eq(at(given.survivors, index))
        ? numbers.zero
        : l.minus(survivors[index + 1] ?? numbers.zero),
    );
    return { survivors, deaths };
  }
  const counts = { survivors: [] as N[], deaths: [] as N[] };
  let l = numbers.of(given.radix);
  for (const rate of given.rates) {
    const q = numbers.of(rate);
    counts.survivors.push(l);
    counts.deaths.push(l.times(q));
    l = l.times(numbers.one.minus(q));
  }
  return counts;
}

/**
 * A life table, with the rate of death `q`, the survivors `l` and the deaths `d` at each age. Nobody outlives the year
 * of age `lastAge`. Make one with `LifeTable.fromRates`, `LifeTable.fromSurvivors` or `lifeTable`.
 *
 * @example
 * const rates = ["0.1", "0.5", "1"].map((q) => new Decimal(q));
 * present(LifeTable.fromRates(60, rates).l(62)); // 45000
 */
export class LifeTable {
  readonly lastAge: number;
  /** Where the table closed before a view's rates were capped at 1. A contract may run until then. */
  readonly reach: number;
  readonly #counts = new Map<object, unknown>();
  #rates?: readonly Decimal[];
  #notices?: readonly Notice[];

  /** Nothing is worked out until it is asked for, and then in the kind of number that asks. */
  private constructor(
    readonly minAge: number,
    private readonly given: Given,
    private readonly noticesOf: (table: LifeTable) => readonly Notice[],
    reach = 0,
  ) {
    this.lastAge = minAge + ("rates" in given ? given.rates : given.survivors).length - 1;
    this.reach = Math.max(reach, this.lastAge);
  }

  /** Ends at the first q = 1. Where there is none, one more age closes the table. */
  static fromRates(
    minAge: number,
    qx: readonly Decimal[],
    lives: Decimal = RADIX,
    notices: readonly Notice[] = [],
    reach?: number,
  ): LifeTable {
    const given = valuesByAge("qx", minAge, qx);
    const radix = finiteDecimal("radix", lives);
    if (radix.lte(ZERO)) throw badInput("radix", `radix must be above 0, not ${radix}.`);
    const outside = given.findIndex((q) => (q.isNegative() && !q.isZero()) || (q.e >= 0 && q.gt(ONE)));
    if (outside !== -1)
      throw badInput("qx", `At age ${minAge + outside}: the rate ${given[outside]} is outside [0, 1].`);

    const end = given.findIndex((q) => q.e === 0 && !q.isZero());
    const rates = end === -1 ? [...given, ONE] : given.slice(0, end + 1);
    return new LifeTable(
      minAge,
      { rates, radix },
      (table) => {
        const { lastAge } = table;
        if (end === -1) {
          const left = percent(table.l(lastAge).div(radix));
          const message = `The last rate is below 1, so q = 1 at age ${lastAge} closes the table. ${left} of the lives are left there.`;
          return [...notices, { code: "TABLE_CLOSED", message }];
        }
        const message = `q = 1 at age ${lastAge} ends the table. The rates after it are not used.`;
        return given.slice(end).some((q) => q.lt(ONE)) ? [...notices, { code: "TABLE_ENDS_EARLY", message }] : notices;
      },
      reach,
    );
  }

  /** Ends at the last l above 0. */
  static fromSurvivors(minAge: number, lx: readonly Decimal[]): LifeTable {
    const given = valuesByAge("lx", minAge, lx);
    if (at(given, 0).lte(ZERO)) throw badInput("lx", "The first number of survivors must be above 0.");
    const wrong = given.findIndex((l, index) => l.lt(ZERO) || given[index - 1]?.lt(l));
    if (wrong !== -1)
      throw badInput(
        "lx",
        `At age ${minAge + wrong}: survivors cannot go from ${given[wrong - 1]} to ${given[wrong]}.`,
      );

    return new LifeTable(minAge, { survivors: given.filter((l) => !l.isZero()) }, () => []);
  }

  get notices(): readonly Notice[] {
    this.#notices ??= this.noticesOf(this);
    return this.#notices;
  }

  counted<N extends Real<N>>(numbers: Numbers<N>, keep = true): Counts<N> {
    if (!keep) return countsOf(this.given, numbers);
    if (!this.#counts.has(numbers)) this.#counts.set(numbers, countsOf(this.given, numbers));
    return this.#counts.get(numbers) as Counts<N>;
  }

  l(age: number): Decimal {
    return this.counted(DECIMALS).survivors[age - this.minAge] ?? ZERO;
  }

  d(age: number): Decimal {
    return this.counted(DECIMALS).deaths[age - this.minAge] ?? ZERO;
  }

  q(age: number): Decimal {
    const { given, minAge } = this;
    this.#rates ??= "rates" in given ? given.rates : given.survivors.map((l, index) => this.d(minAge + index).div(l));
    return this.#rates[age - minAge] ?? ONE;
  }

  p(age: number): Decimal {
    return age >= this.lastAge ? ZERO : this.l(age + 1).div(this.l(age));
  }

  /** l at age + fraction, for a fraction in [0, 1). */
  lWithin<N extends Real<N> = Decimal>(
    age: number,
    fraction: Decimal,
    rule: FractionalRule,
    numbers: Numbers<N> = reference(),
  ): N {
    const { survivors, deaths } = this.counted(numbers);
    const l = survivors[age - this.minAge] ?? numbers.zero;
    if (fraction.isZero() || age > this.lastAge) return l;
    switch (rule) {
      case "UNIFORM_DEATHS":
        return l.minus((deaths[age - this.minAge] ?? numbers.zero).times(fraction));
      case "CONSTANT_FORCE":
        return l.times(this.p(age).pow(fraction));
      case "BALDUCCI":
        return (survivors[age + 1 - this.minAge] ?? numbers.zero).div(this.p(age).plus(fraction.times(this.q(age))));
    }
  }

  /** The fractions of a year of age between which l bends so little that one set of nodes integrates it. */
  bends(age: number, rule: FractionalRule): Decimal[] {
    const p = this.p(age);
    if (rule === "UNIFORM_DEATHS" || p.isZero() || p.gt(GENTLE)) return [];
    const falls = Math.ceil(-Math.log(Math.max(p.toNumber(), 1e-40)) / Math.log(BEND));
    if (rule === "CONSTANT_FORCE") {
      const pieces = Math.ceil(falls / 4);
      return range(1, pieces - 1).map((k) => new Decimal(k).div(pieces));
    }
    // 1 / l is linear, and grows by that ratio over each piece.
    const pole = p.div(this.q(age));
    return range(1, falls - 1).map((k) => new Decimal(BEND).pow(k).minus(ONE).times(pole));
  }

  /** μ at a whole age: the mean force of the years on both sides, or of the one side that has a finite force. */
  force(age: number): Decimal {
    const sides = [age - 1, age].filter((side) => side >= this.minAge && side < this.lastAge);
    if (sides.length === 0) return ONE;
    return Decimal.sum(...sides.map((side) => this.p(side).ln())).div(-sides.length);
  }

  requireAge(field: string, age: number): void {
    requireWhole(field, age, this.minAge, this.lastAge, "the ages of the table");
  }

  rows(): LifeTableRow[] {
    const { survivors } = this.counted(DECIMALS);
    const yearsLived = tailSums(DECIMALS, survivors);
    return survivors.map((lx, index) => {
      const age = this.minAge + index;
      return {
        age,
        qx: this.q(age),
        px: this.p(age),
        lx,
        dx: this.d(age),
        ex: (yearsLived[index + 1] ?? ZERO).div(lx),
      };
    });
  }
}

/** For a contract that runs until `endAge`. */
export function cappedNotices({ lastAge }: LifeTable, endAge: number): Notice[] {
  const message = `On this view the rate of death reaches 1 at age ${lastAge}, so nobody lives to the end of the term.`;
  return endAge > lastAge + 1 ? [{ code: "RATES_CAPPED", message }] : [];
}
