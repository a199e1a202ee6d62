import { at, range } from "../base/lists.js";
import { exitsOfLives } from "../policy/exits.js";
import { longestDurations, type Policy, yearsRunning } from "../policy/policy.js";
import { afterLapses, type ByDuration, chancesAfter, type Step } from "../policy/recursion.js";
import { FORMULAS, type Formula, LiveSheet, NOTHING, RATE_FORMAT, UNIT } from "./formula.js";
import { discountIn, type LiveYear } from "./lives.js";
import { MovesSheets } from "./moves.js";

/** A policy's steps as formulas, and the chance of each state at each step by the forward recursion. */
export class LiveCourse {
  readonly stepsPerYear: number;
  readonly steps: number;
  readonly longest: readonly number[];
  readonly moves: MovesSheets | undefined;
  readonly sheet: LiveSheet;
  /** Takes the partial sums of a formula that would be too long for a spreadsheet. */
  readonly sums = new LiveSheet("Sums", ["a partial sum of a longer formula"], [36]);
  /** For each step: the chances at its start and at its end before lapses, and its discount. */
  readonly opening: ByDuration<Formula>[] = [];
  readonly closing: ByDuration<Formula>[] = [];
  readonly discounts: Formula[] = [];
  readonly #firstColumns: number[];

  constructor(
    readonly policy: Policy,
    readonly years: readonly LiveYear[],
  ) {
    this.stepsPerYear = policy.chain?.stepsPerYear ?? 1;
    this.steps = this.stepsPerYear * yearsRunning(policy);
    this.longest = longestDurations(policy).map((most) => Math.min(most, this.steps));
    this.#firstColumns = this.longest.map((_, state) =>
      this.longest.slice(0, state).reduce((sum, most) => sum + most + 1, 0),
    );
    this.moves = policy.chain && new MovesSheets(policy, policy.chain);
    this.sheet = new LiveSheet(
      "States",
      ["after years", "moment", "the step's discount", ...this.header],
      [12, 16, 18],
      this.sums,
    );
    this.#follow();
  }

  /** A column's heading for each state and duration. */
  get header(): string[] {
    const months = 12 / this.stepsPerYear;
    return this.policy.states.flatMap((key, state) => {
      const most = at(this.longest, state);
      return most === 0
        ? key
        : range(0, most).map((steps) => `${key} for ${steps * months}${steps === most ? " or more" : ""} months`);
    });
  }

  /** Writes a number for each state and duration into a row from a column on, and returns the cells. */
  write(sheet: LiveSheet, row: number, column: number, numbers: ByDuration<Formula>): ByDuration<Formula> {
    return numbers.map((own, state) =>
      own.map((formula, duration) =>
        formula === NOTHING
          ? NOTHING
          : sheet.put(row, column + at(this.#firstColumns, state) + duration, formula, RATE_FORMAT),
      ),
    );
  }

  step(index: number, withLapses = true): Step<Formula> {
    const { policy, moves, longest, years } = this;
    const ofLives = moves ? [] : exitsOfLives(at(years, index).q, FORMULAS);
    const anniversary = (index + 1) / this.stepsPerYear;
    const lapses = withLapses && policy.lapses?.rates[anniversary] && policy.lapses;
    return {
      longest,
      exits: (state, duration) => moves?.exits(index, state, duration) ?? at(ofLives, state),
      lapse: lapses ? { rate: at(years, anniversary).lapse, states: lapses.states } : undefined,
    };
  }

  #row(index: number, moment: string, chances: ByDuration<Formula>): ByDuration<Formula> {
    const row = this.sheet.rows.length;
    this.sheet.put(row, 0, index / this.stepsPerYear, "0.0000");
    this.sheet.label(row, 1, moment);
    return this.write(this.sheet, row, 3, chances);
  }

  #follow(): void {
    const { sheet, years, stepsPerYear: m } = this;
    let opening = this.#row(0, "at issue", [[UNIT]]);
    for (const index of range(0, this.steps - 1)) {
      const [step, year, within] = [this.step(index), Math.floor(index / m), index % m];
      const discount = discountIn(years, year, within + 1, m).div(discountIn(years, year, within, m));
      this.discounts.push(sheet.put(sheet.rows.length - 1, 2, discount, RATE_FORMAT));
      this.opening.push(opening);
      const closing = this.#row(index + 1, "after moves", chancesAfter(opening, step, FORMULAS));
      this.closing.push(closing);
      opening = step.lapse ? this.#row(index + 1, "after lapses", afterLapses(closing, step, FORMULAS)) : closing;
    }
    this.opening.push(opening);
  }
}
