import type { ByDuration, Exits } from "../policy/recursion.js";
import { firstStepIn, SAME_MOMENT } from "../policy/standing.js";
import { paysIn, paysOn, paysOnMove, type Stream } from "../policy/stream.js";
import type { Chances } from "./chances.js";
import { statesLapsingIn } from "./lapses.js";
import type { ChainMoves } from "./moves.js";
import type { Position } from "./position.js";
import { rateAfter } from "./step-rates.js";

/**
 * The chances of a policy with states. The life moves in the plan's own steps, whatever the projection's are, and the
 * policy lapses in the projection's steps. So the chances are followed in ticks, which are the shorter of the two.
 */

/** The chance of each state and duration. */
type Cells = Float64Array[];

const scaled = ({ stay, moves }: Exits<number>, ofStay: number, ofMoves: number): Exits<number> => ({
  stay: stay * ofStay,
  moves: moves.map(({ to, chance }) => ({ to, chance: chance * ofMoves })),
});

function blended(later: Exits<number>, early: Exits<number>, share: number): Exits<number> {
  const [one, other] = [scaled(later, 1 - share, 1 - share), scaled(early, share, share)];
  return { stay: one.stay + other.stay, moves: [...one.moves, ...other.moves] };
}

/** For a policy that has not moved in the share `gone` of the step. */
function rest(exits: Exits<number>, gone: number): Exits<number> {
  const unmoved = 1 - gone + gone * exits.stay;
  return scaled(exits, 1 / unmoved, (1 - gone) / unmoved);
}

const hasWindow = ({ fromMonths, untilMonths }: Stream): boolean => fromMonths > 0 || Number.isFinite(untilMonths);

export class ChainChances implements Chances {
  readonly #monthsInTick: number;
  readonly #ticksInStep: number;
  readonly #firstTick: number;
  readonly #states: number;
  /** The covers that pay only at some durations, and the covers that pay on a move. */
  readonly #windowed: Stream[];
  readonly #onMoves: Stream[];
  /** For each tick: the chance of each state, and then of each windowed cover's condition. Closing is before lapses. */
  readonly #opening: Float64Array;
  readonly #closing: Float64Array;
  /** For each tick, the chance of each of `#onMoves`. */
  readonly #moved: Float64Array;
  readonly #lapsed: number[] = [];
  readonly #anniversaries: ByDuration<number>[] = [];

  /** With `keepsStates`, the chances by state and duration are kept for `byState`. */
  constructor(
    private readonly position: Position,
    private readonly chain: ChainMoves,
    keepsStates: boolean,
  ) {
    const { steps, dated } = position.model;
    const covers = dated.map(({ cover }) => cover);
    this.#monthsInTick = Math.min(steps.length, chain.monthsInStep);
    this.#ticksInStep = steps.length / this.#monthsInTick;
    this.#firstTick = Math.floor(Math.max(0, position.months) / this.#monthsInTick);
    this.#states = chain.longest.length;
    this.#windowed = covers.filter(hasWindow);
    this.#onMoves = covers.filter(paysOnMove);
    const ticks = Math.max(0, steps.count * this.#ticksInStep - this.#firstTick);
    this.#opening = new Float64Array(ticks * (this.#states + this.#windowed.length));
    this.#closing = new Float64Array(this.#opening.length);
    this.#moved = new Float64Array(ticks * this.#onMoves.length);
    this.#follow(ticks, keepsStates);
  }

  #follow(ticks: number, keepsStates: boolean): void {
    const { position, chain } = this;
    const { spell, model } = position;
    const months = Math.max(0, position.months);
    const firstStep = Math.floor(months / chain.monthsInStep);
    const duration = firstStep - firstStepIn(spell, chain.monthsInStep);
    const emptyCells = (): Cells =>
      chain.longest.map((most) => new Float64Array(1 + Math.min(most, model.steps.months)));
    let [cells, next] = [emptyCells(), emptyCells()];
    const row = cells[spell.state] as Float64Array;
    row[Math.min(Math.max(0, duration), row.length - 1)] = 1;

    for (let tick = 0; tick < ticks; tick++) {
      const end = (this.#firstTick + tick + 1) * this.#monthsInTick;
      if (keepsStates && (end - this.#monthsInTick) % 12 === 0) this.#anniversaries.push(cells.map((own) => [...own]));
      this.#record(cells, this.#opening, tick);
      if (end % chain.monthsInStep === 0) {
        const step = end / chain.monthsInStep - 1;
        const gone = step === firstStep ? months / chain.monthsInStep - firstStep : 0;
        // A life that entered its state within this step starts the next one at a duration of 0.
        this.#move(cells, next, step, gone, step === firstStep && duration < 0 ? 0 : 1, tick);
        [cells, next] = [next, cells];
      }
      this.#record(cells, this.#closing, tick);
      if (end % model.steps.length === 0) this.#lapse(cells, end / model.steps.length - 1);
    }
  }

  #exitsIn(step: number, state: number, gone: number): readonly Exits<number>[] {
    const { early, later, monthsInStep } = this.chain;
    const share = early === later ? 0 : this.position.earlyShare(step, monthsInStep);
    let exits = (share === 1 ? early : later)(step, state);
    if (share > 0 && share < 1)
      exits = exits.map((own, duration) => blended(own, early(step, state)[duration] ?? own, share));
    return gone > 0 ? exits.map((own) => rest(own, gone)) : exits;
  }

  #move(cells: Cells, next: Cells, step: number, gone: number, older: number, tick: number): void {
    for (const row of next) row.fill(0);
    for (let state = 0; state < cells.length; state++) {
      const [from, staying] = [cells[state] as Float64Array, next[state] as Float64Array];
      const exits = this.#exitsIn(step, state, gone);
      let leaving = 0;
      for (let duration = 0; duration < exits.length; duration++) {
        const own = exits[duration] as Exits<number>;
        const chance = from[duration] as number;
        const later = Math.min(duration + older, staying.length - 1);
        staying[later] = (staying[later] as number) + chance * own.stay;
        leaving += chance;
        if (exits[duration + 1] === own) continue;
        if (leaving !== 0) this.#leave(next, state, own, leaving, tick);
        leaving = 0;
      }
    }
  }

  #leave(next: Cells, state: number, { moves }: Exits<number>, present: number, tick: number): void {
    const onMoves = this.#onMoves;
    for (const { to, chance } of moves) {
      const row = next[to] as Float64Array;
      row[0] = (row[0] as number) + present * chance;
      for (let index = 0; index < onMoves.length; index++) {
        const place = tick * onMoves.length + index;
        if (paysOn(onMoves[index] as Stream, state, to))
          this.#moved[place] = (this.#moved[place] as number) + present * chance;
      }
    }
  }

  #lapse(cells: Cells, step: number): void {
    const { model, partial, first, gone } = this.position;
    const usual = model.lapses.rates[step] as number;
    const rate = partial && step === first ? rateAfter(usual, gone) : usual;
    const lapsing = statesLapsingIn(model.lapses, step);
    let lapsed = 0;
    for (let state = 0; rate > 0 && state < cells.length; state++) {
      const row = cells[state] as Float64Array;
      for (let duration = 0; lapsing[state] && duration < row.length; duration++) {
        lapsed += (row[duration] as number) * rate;
        row[duration] = (row[duration] as number) * (1 - rate);
      }
    }
    this.#lapsed.push(lapsed);
  }

  #record(cells: Cells, totals: Float64Array, tick: number): void {
    const windowed = this.#windowed;
    const start = tick * (cells.length + windowed.length);
    for (let state = 0; state < cells.length; state++) {
      const row = cells[state] as Float64Array;
      let total = 0;
      for (let duration = 0; duration < row.length; duration++) total += row[duration] as number;
      totals[start + state] = total;
      for (let index = 0; index < windowed.length; index++) {
        const stream = windowed[index] as Stream;
        let held = 0;
        for (let duration = 0; stream.states[state] && duration < row.length; duration++)
          if (paysIn(stream, state, duration * this.chain.monthsInStep)) held += row[duration] as number;
        totals[start + cells.length + index] = (totals[start + cells.length + index] as number) + held;
      }
    }
  }

  #read(totals: Float64Array, stream: Stream, tick: number): number {
    const start = (tick - this.#firstTick) * (this.#states + this.#windowed.length);
    if (hasWindow(stream)) return totals[start + this.#states + this.#windowed.indexOf(stream)] as number;
    let chance = 0;
    for (let state = 0; state < this.#states; state++)
      if (stream.states[state]) chance += totals[start + state] as number;
    return chance;
  }

  /** The ticks that are over at that share of a step. */
  #ticksBy(step: number, share: number): number {
    return step * this.#ticksInStep + Math.floor(share * this.#ticksInStep + SAME_MOMENT);
  }

  atStart(stream: Stream, step: number): number {
    return this.#read(this.#opening, stream, step * this.#ticksInStep);
  }

  holds(stream: Stream, step: number, share: number): number {
    const tick = this.#ticksBy(step, share);
    return tick === (step + 1) * this.#ticksInStep
      ? this.#read(this.#closing, stream, tick - 1)
      : this.#read(this.#opening, stream, tick);
  }

  moves(stream: Stream, step: number): number {
    return this.movesBetween(stream, step, 0, 1);
  }

  movesBetween(stream: Stream, step: number, from: number, to: number): number {
    const [index, until] = [this.#onMoves.indexOf(stream), this.#ticksBy(step, to) - this.#firstTick];
    let chance = 0;
    for (let tick = Math.max(0, this.#ticksBy(step, from) - this.#firstTick); tick < until; tick++)
      chance += this.#moved[tick * this.#onMoves.length + index] as number;
    return chance;
  }

  lapses(step: number): number {
    return this.#lapsed[step - this.position.first] as number;
  }

  byState(step: number): ByDuration<number> {
    return this.#anniversaries[step - this.position.firstWhole] ?? [];
  }
}
