import type { AccountCovers } from "../../pricing/savings/account.js";
import type { Holding } from "../holding.js";
import type { Returns } from "../returns.js";
import type { AccountCourse } from "./account-course.js";
import { AccountRun } from "./account-run.js";
import { drawPath, type Simulation } from "./paths.js";

/** The value of what floors pay above accounts, by simulation. Deaths and lapses do not depend on the path. */

const areFloors = ({ covers, onTop }: AccountCovers): boolean => covers.length > 0 && !onTop;

interface Row {
  run: AccountRun;
  scale: number;
  maturityFloor: number;
}

/** The floors of the rows that share a course. */
class Floors {
  readonly rows: Row[] = [];
  readonly #growths: Float64Array;
  /** The present value of 1 that is paid on a death in each slice, and at maturity. The first is empty where a death has no floor. */
  readonly #onDeath: Float64Array;
  readonly #onMaturity: number;

  constructor(readonly course: AccountCourse) {
    const { slices, deaths } = course;
    const { death, maturity } = slices.model.account;
    this.#growths = new Float64Array(slices.count);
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

  /** A policy whose account runs out has lapsed, and has lost its floors. */
  valueOn(path: Float64Array): number {
    const growths = this.course.slices.growths(path, this.#growths);
    let value = 0;
    for (const { run, scale, maturityFloor } of this.rows) {
      run.roll(growths);
      if (run.lasts) value += scale * this.#onMaturity * Math.max(0, maturityFloor - run.before(run.end));
      if (this.#onDeath.length > 0) value += scale * this.#onDeaths(run);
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
    const { death, maturity } = slices.model.account;
    if (!areFloors(death) && !areFloors(maturity)) return;
    if (this.#waiting.at(-1)?.course !== course) this.#waiting.push(new Floors(course));
    const maturityFloor = slices.model.maturityCover(holding);
    this.#waiting.at(-1)?.rows.push({ run: new AccountRun(slices, holding), scale: holding.scale, maturityFloor });
    if (++this.#rows === ROWS_AT_ONCE) this.#simulate();
  }

  #simulate(): void {
    const [waiting, totals] = [this.#waiting, this.#totals];
    const left = waiting.map(({ course: { slices } }) => Math.ceil(slices.count * slices.length - slices.months));
    const growth = new Float64Array(Math.max(0, ...left));
    const forward = this.forward.monthly(growth.length);
    for (let path = 0; path < totals.length && waiting.length > 0; path++) {
      drawPath(this.simulation, path, forward, growth);
      for (const floors of waiting) totals[path] = (totals[path] as number) + floors.valueOn(growth);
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
