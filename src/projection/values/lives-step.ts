import type { LifeTable } from "../../actuarial/life-table.js";
import { asNumber } from "../../base/as-number.js";
import { range } from "../../base/lists.js";
import type { Insured, Lapses } from "../../policy/policy.js";
import { ACTIVE, FIRST_ALONE, SECOND_ALONE } from "../../policy/states.js";
import type { Stream } from "../../policy/stream.js";
import { rateAfter } from "../step-rates.js";
import type { BackwardStep, Cells } from "./backward.js";
import type { StepDues } from "./step-dues.js";
import type { YearDiscounts } from "./year-discount.js";

const tables = new WeakMap<LifeTable, number[]>();

/** A table's rates of death as doubles, from its first age to its last. */
export function ratesInDoubles(table: LifeTable): readonly number[] {
  let rates = tables.get(table);
  if (!rates) {
    rates = range(table.minAge, table.lastAge).map((age) => asNumber(table.q(age)));
    tables.set(table, rates);
  }
  return rates;
}

const NO_DURATIONS: readonly number[] = [0, 0, 0, 0];

/** A year of a policy on one life or two, within which each life's deaths are uniform. With no life, the payments are certain. */
export class LivesStep implements BackwardStep {
  readonly stepsPerYear = 1;
  readonly longest = NO_DURATIONS;
  readonly #rates: (readonly number[])[];

  constructor(
    private readonly lives: readonly Insured[],
    private readonly lapses: Lapses | undefined,
    readonly discounts: YearDiscounts,
  ) {
    this.#rates = lives.map(({ table }) => ratesInDoubles(table));
  }

  place(state: number): number {
    return state;
  }

  #rate(life: number, year: number): number {
    const own = this.lives[life];
    return own ? (this.#rates[life]?.[own.age + year - own.table.minAge] ?? 1) : 0;
  }

  /** The value at the year's end for a policy that is in that state then. */
  #atEnd(state: number, later: Cells, year: number, dues: Readonly<StepDues>, { states }: Stream): number {
    const { lapses } = this;
    const value = later.length > 0 ? (later[state] as number) : 0;
    const lapse = lapses?.states[state] ? asNumber(lapses.rates[year + 1]) : 0;
    return value * (1 - lapse) + lapse * dues.onLapse + (states[state] ? dues.atEnd : 0);
  }

  before(later: Cells, year: number, gone: number, dues: Readonly<StepDues>, stream: Stream): Cells {
    const { states } = stream;
    const { moments, scale, atStart } = dues;
    const flat = moments ? scale * moments.flat : 0;
    const linear = moments ? scale * moments.linear : 0;
    const v = this.discounts(year).between(0, 1, 1);
    const q1 = this.#rate(0, year);
    const dies1 = rateAfter(q1, gone);
    const within1 = (flat - linear * q1) / (1 - gone * q1);
    const ofActive = this.#atEnd(ACTIVE, later, year, dues, stream);
    if (this.lives.length < 2) return [atStart + within1 + v * (1 - dies1) * ofActive];

    const q2 = this.#rate(1, year);
    const dies2 = rateAfter(q2, gone);
    const within2 = (flat - linear * q2) / (1 - gone * q2);
    const square = moments ? scale * moments.square : 0;
    const withinBoth = (flat - linear * (q1 + q2) + square * q1 * q2) / ((1 - gone * q1) * (1 - gone * q2));
    const active = states[ACTIVE] ? 1 : 0;
    const first = states[FIRST_ALONE] ? 1 : 0;
    const second = states[SECOND_ALONE] ? 1 : 0;
    const ofFirst = v * (1 - dies1) * this.#atEnd(FIRST_ALONE, later, year, dues, stream);
    const ofSecond = v * (1 - dies2) * this.#atEnd(SECOND_ALONE, later, year, dues, stream);
    const within = first * within1 + second * within2 + (active - first - second) * withinBoth;
    return [
      active * atStart + within + v * (1 - dies1) * (1 - dies2) * ofActive + dies2 * ofFirst + dies1 * ofSecond,
      first * (atStart + within1) + ofFirst,
      second * (atStart + within2) + ofSecond,
    ];
  }
}
