import { SAME_MOMENT } from "../../policy/standing.js";
import type { AccountCovers } from "../../pricing/savings/account.js";
import type { Holding } from "../holding.js";
import type { Returns } from "../returns.js";
import type { AccountCourse } from "./account-course.js";
import { AccountRun } from "./account-run.js";
import { drawPath, partOfShock, type Simulation } from "./paths.js";

/** The value of what floors and a minimum credit add to accounts, by simulation. Deaths and lapses do not depend on the path. */

const areFloors = ({ covers, onTop }: AccountCovers): boolean => covers.length > 0 && !onTop;

interface Row {
  run: AccountRun;
  /** The same account with no minimum credit. Undefined where the plan has none. */
  unfloored: AccountRun | undefined;
  scale: number;
  maturityFloor: number;
}

/** The floors of the rows that share a course. */
class Floors {
  readonly rows: Row[] = [];
  /** By slice: the growth at the forward rates, and room for that on a path with and without a minimum credit. */
  readonly #forward: Float64Array;
  readonly #growths: Float64Array;
  readonly #unfloored: Float64Array | undefined;
  /** The present value of 1 that is paid on a death in each slice, and at maturity. The first is empty where a death has no floor. */
  readonly #onDeath: Float64Array;
  readonly #onMaturity: number;

  constructor(
    readonly course: AccountCourse,
    private readonly simulation: Simulation,
    forward: Returns,
  ) {
    const { slices, deaths } = course;
    const { death, maturity, terms } = slices.model.account;
    this.#forward = slices.earned(forward.monthly(slices.count * slices.length - slices.months));
    this.#growths = new Float64Array(slices.count);
    this.#unfloored = terms.minimumCredit && new Float64Array(slices.count);
    this.#onDeath = areFloors(death) ? deaths.values : new Float64Array();
    this.#onMaturity = areFloors(maturity) ? course.maturing() * course.discount(slices.count) : 0;
  }

  #onDeaths(run: AccountRun): number {
    const [onDeath, { slices, deaths }] = [this.#onDeath, this.course];
    let value = 0;
    for (let slice = slices.first; slice < run.end; slice++) {
      const short = run.cover(slices.stepOf(slice)) - run.within(slice, deaths.readAt);
      if (short > 0) value += (onDeath[slice] as number) * short;
    }
    return value;
  }

  /** What a minimum credit adds to the accounts on which deaths, lapses and maturities are paid. */
  #ofMinimumCredit(run: AccountRun, unfloored: AccountRun): number {
    const { course } = this;
    const { slices, deaths, lapses } = course;
    const without = (slice: number, share: number): number =>
      slice < unfloored.end ? unfloored.within(slice, share) : 0;
    let value = 0;
    for (let slice = slices.first; slice < run.end; slice++) {
      value += (deaths.values[slice] as number) * (run.within(slice, deaths.readAt) - without(slice, deaths.readAt));
      if (lapses.values[slice] === 0) continue;
      const paid = (balance: number): number =>
        slices.model.surrenderValue(balance, slices.moment(slice, lapses.readAt));
      value +=
        (lapses.values[slice] as number) *
        (paid(run.within(slice, lapses.readAt)) - paid(without(slice, lapses.readAt)));
    }
    const added = run.lasts ? run.before(run.end) - (unfloored.lasts ? unfloored.before(run.end) : 0) : 0;
    return value + course.maturing() * course.discount(slices.count) * added;
  }

  /**
   * The path's months are laid along the policy's own. Its first month stands for what is left of the policy's present
   * month, with that share of the variance. A share of a month's return would have only the square of that share.
   */
  #earnedOn(shocks: Float64Array): Float64Array {
    const [{ first, count, length, months }, forward, growths] = [this.course.slices, this.#forward, this.#growths];
    const begun = Math.floor(months + SAME_MOMENT);
    const rest = months > 0 ? Math.min(1, begun + 1 - months) : 1;
    for (let slice = first, month = Math.max(0, -begun); slice < count; slice++) {
      let growth = forward[slice] as number;
      for (const until = (slice + 1) * length - begun; month < until; month++) {
        const shock = shocks[month] as number;
        growth *= month === 0 && rest < 1 ? partOfShock(this.simulation, shock, rest) : shock;
      }
      growths[slice] = growth;
    }
    return growths;
  }

  /** A policy whose account runs out has lapsed, and has lost its floors. */
  valueOn(shocks: Float64Array): number {
    const [{ slices }, growths, plain] = [this.course, this.#earnedOn(shocks), this.#unfloored];
    const { terms } = slices.model.account;
    if (plain) {
      plain.set(growths);
      slices.credited(plain, { creditShare: terms.creditShare });
    }
    slices.credited(growths, terms);
    let value = 0;
    for (const { run, unfloored, scale, maturityFloor } of this.rows) {
      run.roll(growths);
      if (run.lasts) value += scale * this.#onMaturity * Math.max(0, maturityFloor - run.before(run.end));
      if (this.#onDeath.length > 0) value += scale * this.#onDeaths(run);
      if (unfloored && plain) value += scale * this.#ofMinimumCredit(run, unfloored.roll(plain));
    }
    return value;
  }
}

/** The paths are drawn again for each so many rows, which keeps a batch's memory small. */
const ROWS_AT_ONCE = 200;

/** Adds up a batch's guarantees, path by path. */
export class Guarantees {
  readonly #totals: number[];
  #waiting: Floors[] = [];
  #rows = 0;

  constructor(
    private readonly simulation: Simulation,
    private readonly forward: Returns,
  ) {
    this.#totals = new Array<number>(simulation.paths).fill(0);
  }

  add(course: AccountCourse | undefined, holding: Holding): void {
    if (!course) return;
    const { slices } = course;
    const { death, maturity, terms } = slices.model.account;
    if (!areFloors(death) && !areFloors(maturity) && !terms.minimumCredit) return;
    if (this.#waiting.at(-1)?.course !== course) this.#waiting.push(new Floors(course, this.simulation, this.forward));
    const maturityFloor = slices.model.maturityCover(holding);
    this.#waiting.at(-1)?.rows.push({
      run: new AccountRun(slices, holding),
      unfloored: terms.minimumCredit && new AccountRun(slices, holding),
      scale: holding.scale,
      maturityFloor,
    });
    if (++this.#rows === ROWS_AT_ONCE) this.#simulate();
  }

  #simulate(): void {
    const [waiting, totals] = [this.#waiting, this.#totals];
    const left = waiting.map(({ course: { slices } }) => Math.ceil(slices.count * slices.length - slices.months));
    const shocks = new Float64Array(Math.max(0, ...left));
    for (let path = 0; path < totals.length && waiting.length > 0; path++) {
      drawPath(this.simulation, path, shocks);
      for (const floors of waiting) totals[path] = (totals[path] as number) + floors.valueOn(shocks);
    }
    [this.#waiting, this.#rows] = [[], 0];
  }

  /** The present value on each path. */
  totals(): number[] {
    this.#simulate();
    return this.#totals;
  }
}

export interface GuaranteeValue {
  mean: number;
  standardError: number;
}

export function guaranteeValueOf(totals: readonly number[]): GuaranteeValue {
  const mean = totals.reduce((sum, each) => sum + each, 0) / totals.length;
  const squares = totals.reduce((sum, each) => sum + (each - mean) * (each - mean), 0);
  return { mean, standardError: Math.sqrt(squares / (totals.length - 1) / totals.length) };
}
