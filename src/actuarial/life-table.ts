import { finiteDecimal, MAX_AGE, requireWhole } from "../base/checks.js";
import { Decimal, ONE, percent, tailSums, ZERO } from "../base/decimal.js";
import { at } from "../base/lists.js";
import type { Notice } from "../base/notice.js";
import { badInput } from "../base/refusal.js";

export const FRACTIONAL_RULES = ["UNIFORM_DEATHS", "CONSTANT_FORCE", "BALDUCCI"] as const;
export type FractionalRule = (typeof FRACTIONAL_RULES)[number];

export const RADIX: Decimal = new Decimal(100_000);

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
  return Array.from(values, (value) => finiteDecimal(field, value));
}

/** One closed line of mortality, indexed by age. Nobody outlives the year of age `lastAge`. */
export class LifeTable {
  readonly lastAge: number;

  private constructor(
    readonly minAge: number,
    private readonly survivors: readonly Decimal[],
    private readonly deaths: readonly Decimal[],
    private readonly rates: readonly Decimal[],
    readonly notices: readonly Notice[],
  ) {
    this.lastAge = minAge + survivors.length - 1;
  }

  /** Ends at the first q = 1. Where there is none, one more age closes the table. */
  static fromRates(
    minAge: number,
    qx: readonly Decimal[],
    lives: Decimal = RADIX,
    notices: readonly Notice[] = [],
  ): LifeTable {
    const given = valuesByAge("qx", minAge, qx);
    const radix = finiteDecimal("radix", lives);
    if (radix.lte(ZERO)) throw badInput("radix", `radix must be above 0, not ${radix}.`);
    const outside = given.findIndex((q) => (q.isNegative() && !q.isZero()) || (q.e >= 0 && q.gt(ONE)));
    if (outside !== -1)
      throw badInput("qx", `At age ${minAge + outside}: the rate ${given[outside]} is outside [0, 1].`);

    const end = given.findIndex((q) => q.eq(ONE));
    const rates = end === -1 ? [...given, ONE] : given.slice(0, end + 1);
    const survivors = [radix];
    for (const q of rates.slice(0, -1)) survivors.push(at(survivors, -1).times(ONE.minus(q)));

    const lastAge = minAge + rates.length - 1;
    const all = [...notices];
    if (end === -1) {
      const left = percent(at(survivors, -1).div(radix));
      all.push({
        code: "TABLE_CLOSED",
        message: `The last rate is below 1, so q = 1 at age ${lastAge} closes the table. ${left} of the lives are left there.`,
      });
    } else if (given.slice(end).some((q) => q.lt(ONE))) {
      all.push({
        code: "TABLE_ENDS_EARLY",
        message: `q = 1 at age ${lastAge} ends the table. The rates after it are not used.`,
      });
    }
    return new LifeTable(
      minAge,
      survivors,
      survivors.map((l, index) => l.times(at(rates, index))),
      rates,
      all,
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

    const survivors = given.filter((l) => l.gt(ZERO));
    const deaths = survivors.map((l, index) => l.minus(survivors[index + 1] ?? ZERO));
    return new LifeTable(
      minAge,
      survivors,
      deaths,
      deaths.map((d, index) => d.div(at(survivors, index))),
      [],
    );
  }

  l(age: number): Decimal {
    return this.survivors[age - this.minAge] ?? ZERO;
  }

  d(age: number): Decimal {
    return this.deaths[age - this.minAge] ?? ZERO;
  }

  q(age: number): Decimal {
    return this.rates[age - this.minAge] ?? ONE;
  }

  p(age: number): Decimal {
    return age >= this.lastAge ? ZERO : this.l(age + 1).div(this.l(age));
  }

  /** l at age + fraction, for a fraction in [0, 1). */
  lWithin(age: number, fraction: Decimal, rule: FractionalRule): Decimal {
    if (fraction.isZero() || age > this.lastAge) return this.l(age);
    switch (rule) {
      case "UNIFORM_DEATHS":
        return this.l(age).minus(fraction.times(this.d(age)));
      case "CONSTANT_FORCE":
        return this.l(age).times(this.p(age).pow(fraction));
      case "BALDUCCI":
        return this.l(age + 1).div(this.p(age).plus(fraction.times(this.q(age))));
    }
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
    const yearsLived = tailSums(this.survivors);
    return this.survivors.map((lx, index) => {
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
