import type { ByDuration } from "../policy/recursion.js";
import { ACTIVE_THROUGHOUT, SAME_MOMENT, type Spell, stepOfEntry } from "../policy/standing.js";
import { ACTIVE } from "../policy/states.js";
import { goesByDuration, paysIn, paysOn, paysOnMove, type Stream } from "../policy/stream.js";
import { type ChainMoves, restOf } from "./chain-moves.js";
import type { Chances, Outcome } from "./chances.js";
import { add } from "./flows.js";
import { statesLapsingIn } from "./lapses.js";
import type { Position } from "./position.js";

/**
 * The chances of a policy with states. The life moves in the plan's own steps, whatever the projection's are, and the
 * policy lapses in the projection's steps. So the chances are followed in ticks, which are the shorter of the two.
 */

/** The chance of each state and duration. */
type Cells = Float64Array[];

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
  /** The month at which the following stops, before any lapses then, and the chances when its last whole tick is over. */
  readonly #until: number;
  readonly #last: Cells;

  /** With `keepsStates`, the chances by state and duration are kept for `byState`. With `until`, they end there, for `outcomes`. */
  constructor(
    private readonly position: Position,
    private readonly chain: ChainMoves,
    { keepsStates = false, until = Number.POSITIVE_INFINITY }: { keepsStates?: boolean; until?: number },
  ) {
    const { steps, dated } = position.model;
    const covers = dated.map(({ cover }) => cover);
    this.#monthsInTick = Math.min(steps.length, chain.monthsInStep);
    this.#ticksInStep = steps.length / this.#monthsInTick;
    this.#firstTick = Math.floor(Math.max(0, position.months) / this.#monthsInTick);
    this.#states = chain.longest.length;
    this.#windowed = covers.filter(goesByDuration);
    this.#onMoves = covers.filter(paysOnMove);
    this.#until = until;
    const lastTick = Math.min(steps.count * this.#ticksInStep, Math.floor(until / this.#monthsInTick));
    const ticks = Math.max(0, lastTick - this.#firstTick);
    this.#opening = new Float64Array(ticks * (this.#states + this.#windowed.length));
    this.#closing = new Float64Array(this.#opening.length);
    this.#moved = new Float64Array(ticks * this.#onMoves.length);
    this.#last = this.#follow(ticks, keepsStates);
  }

  #follow(ticks: number, keepsStates: boolean): Cells {
    const { position, chain } = this;
    const { spell, model } = position;
    const months = Math.max(0, position.months);
    const firstStep = Math.floor(months / chain.monthsInStep);
    const entry = stepOfEntry(spell, chain.monthsInStep);
    const duration = Math.max(0, firstStep - entry.step);
    const emptyCells = (): Cells =>
      chain.longest.map((most) => new Float64Array(1 + Math.min(most, model.steps.months)));
    let [cells, next] = [emptyCells(), emptyCells()];
    const row = cells[spell.state] as Float64Array;
    add(row, Math.min(duration, row.length - 1), 1 - entry.late);
    add(row, Math.min(Math.max(0, duration - 1), row.length - 1), entry.late);

    for (let tick = 0; tick < ticks; tick++) {
      const end = (this.#firstTick + tick + 1) * this.#monthsInTick;
      if (keepsStates && (end - this.#monthsInTick) % 12 === 0) this.#anniversaries.push(cells.map((own) => [...own]));
      this.#record(cells, this.#opening, tick);
      if (end % chain.monthsInStep === 0) {
        const step = end / chain.monthsInStep - 1;
        const gone = step === firstStep ? months / chain.monthsInStep - firstStep : 0;
        this.#move(cells, next, step, gone, step === firstStep && duration === 0 ? entry.late : 0, tick);
        [cells, next] = [next, cells];
      }
      this.#record(cells, this.#closing, tick);
      if (end % model.steps.length === 0 && end < this.#until) this.#lapse(cells, end / model.steps.length - 1);
    }
    return cells;
  }

  #exitsIn(step: number, state: number, gone: number): Float64Array {
    const { early, later, monthsInStep, targets } = this.chain;
    const share = early === later ? 0 : this.position.earlyShare(step, monthsInStep);
    let exits = (share === 1 ? early : later)(step, state);
    if (share > 0 && share < 1) {
      const shocked = early(step, state);
      exits = exits.map((chance, index) => (1 - share) * chance + share * (shocked[index] as number));
    }
    return gone > 0 ? restOf(exits, 1 + (targets[state]?.length ?? 0), gone) : exits;
  }

  /** The share `fresh` of the lives at a duration of 0 counts as entering their state at this step's end. */
  #move(cells: Cells, next: Cells, step: number, gone: number, fresh: number, tick: number): void {
    for (const row of next) row.fill(0);
    for (let state = 0; state < cells.length; state++) {
      const [from, staying] = [cells[state] as Float64Array, next[state] as Float64Array];
      const [exits, targets] = [this.#exitsIn(step, state, gone), this.chain.targets[state] as number[]];
      const width = 1 + targets.length;
      const durations = exits.length / width;
      for (let duration = 0; duration < durations; duration++) {
        const later = Math.min(duration + 1, staying.length - 1);
        staying[later] = (staying[later] as number) + (from[duration] as number) * (exits[duration * width] as number);
      }
      if (fresh > 0 && staying.length > 1) {
        const kept = fresh * (from[0] as number) * (exits[0] as number);
        staying.set([(staying[0] as number) + kept, (staying[1] as number) - kept]);
      }
      for (let move = 0; move < targets.length; move++) {
        let moved = 0;
        for (let duration = 0; duration < durations; duration++)
          moved += (from[duration] as number) * (exits[duration * width + 1 + move] as number);
        this.#arrive(next, state, targets[move] as number, moved, tick);
      }
    }
  }

  #arrive(next: Cells, from: number, to: number, chance: number, tick: number): void {
    const onMoves = this.#onMoves;
    add(next[to] as Float64Array, 0, chance);
    for (let index = 0; index < onMoves.length; index++)
      if (paysOn(onMoves[index] as Stream, from, to)) add(this.#moved, tick * onMoves.length + index, chance);
  }

  #lapse(cells: Cells, step: number): void {
    const rate = this.position.lapseRate(step);
    const lapsing = statesLapsingIn(this.position.model.lapses, step);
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
    if (goesByDuration(stream)) return totals[start + this.#states + this.#windowed.indexOf(stream)] as number;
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

  /** Where the policy stands at `until`. A step of the plan that is partly past by then has had that share of its moves. */
  outcomes(): Outcome[] {
    const [{ spell, months }, { monthsInStep, targets, longest }, until] = [this.position, this.chain, this.#until];
    const step = Math.floor(until / monthsInStep);
    const gone = Math.max(0, months / monthsInStep - step);
    const share = (until / monthsInStep - step - gone) / (1 - gone);
    const spellIn = (state: number, entered: number): Spell =>
      state === spell.state && !longest[state] ? spell : state === ACTIVE ? ACTIVE_THROUGHOUT : { state, entered };

    const [outcomes, arrived]: [Outcome[], number[]] = [[], longest.map(() => 0)];
    for (const [state, row] of this.#last.entries()) {
      const [own, exits] = [targets[state] ?? [], share > 0 ? this.#exitsIn(step, state, gone) : undefined];
      for (const [duration, chance] of row.entries()) {
        if (chance === 0) continue;
        const moved = own.map((_, move) => chance * share * (exits?.[duration * (1 + own.length) + 1 + move] ?? 0));
        for (const [move, to] of own.entries()) arrived[to] = (arrived[to] ?? 0) + (moved[move] ?? 0);
        const entered = longest[state] ? (step - duration) * monthsInStep : until;
        const stays = gone > 0 ? spell : spellIn(state, entered);
        outcomes.push({ spell: stays, chance: moved.reduce((rest, each) => rest - each, chance) });
      }
    }
    return [...outcomes, ...arrived.map((chance, state) => ({ spell: spellIn(state, until), chance }))];
  }

  byState(step: number): ByDuration<number> {
    return this.#anniversaries[step - this.position.firstWhole] ?? [];
  }
}
