import { asNumber } from "../../base/as-number.js";
import type { Lapses } from "../../policy/policy.js";
import { paysIn, paysOn, type Stream } from "../../policy/stream.js";
import { type ChainMoves, restOf } from "../chain-moves.js";
import type { BackwardStep, Cells } from "./backward.js";
import type { StepDues } from "./step-dues.js";
import type { YearDiscounts } from "./year-discount.js";

/** One step of a policy with states. */
export class ChainStep implements BackwardStep {
  readonly stepsPerYear: number;
  readonly longest: readonly number[];
  /** The place of each state's duration 0 among the cells. Its duration −1 stands just before. */
  readonly #starts: number[] = [];
  readonly #size: number = 0;

  constructor(
    private readonly moves: ChainMoves,
    private readonly lapses: Lapses | undefined,
    readonly discounts: YearDiscounts,
  ) {
    this.stepsPerYear = 12 / moves.monthsInStep;
    this.longest = moves.longest;
    for (const most of moves.longest) {
      this.#starts.push(this.#size + 1);
      this.#size += most + 2;
    }
  }

  place(state: number, duration: number): number {
    return (this.#starts[state] as number) + Math.min(duration, this.longest[state] as number);
  }

  before(later: Cells, step: number, gone: number, dues: Readonly<StepDues>, stream: Stream): Cells {
    const { moves, lapses, stepsPerYear: m } = this;
    const v = this.discounts(Math.floor(step / m)).between(step % m, (step % m) + 1, m);
    const lapsing = lapses && (step + 1) % m === 0 ? asNumber(lapses.rates[(step + 1) / m]) : 0;
    const atEnd = (state: number, duration: number): number => {
      const lapse = lapses?.states[state] ? lapsing : 0;
      const value = later.length > 0 ? (later[this.place(state, duration)] as number) : 0;
      const owed = dues.atEnd > 0 && paysIn(stream, state, duration * moves.monthsInStep) ? dues.atEnd : 0;
      return v * (value * (1 - lapse) + lapse * dues.onLapse + owed);
    };

    const values = new Array<number>(this.#size).fill(0);
    for (const [state, targets] of moves.targets.entries()) {
      const [width, most] = [1 + targets.length, this.longest[state] as number];
      const exits = gone > 0 ? restOf(moves.later(step, state), width, gone) : moves.later(step, state);
      const arrivals = targets.map((to) => atEnd(to, 0) + (paysOn(stream, state, to) ? dues.onMove : 0));
      for (let duration = gone > 0 ? -1 : 0; duration * width < exits.length; duration++) {
        const start = Math.max(0, duration) * width;
        let value = (exits[start] as number) * atEnd(state, Math.min(duration + 1, most));
        for (let move = 0; move < arrivals.length; move++)
          value += (exits[start + 1 + move] as number) * (arrivals[move] as number);
        if (dues.atStart > 0 && paysIn(stream, state, duration * moves.monthsInStep)) value += dues.atStart;
        values[this.place(state, duration)] = value;
      }
    }
    return values;
  }
}
