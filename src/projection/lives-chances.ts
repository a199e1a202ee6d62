import type { ByDuration } from "../policy/recursion.js";
import { ACTIVE, FIRST_ALONE, SECOND_ALONE, type StateSet } from "../policy/states.js";
import type { Stream } from "../policy/stream.js";
import type { Chances } from "./chances.js";
import { statesLapsingIn } from "./lapses.js";
import type { DeathRates } from "./moves.js";
import type { Position } from "./position.js";
import { rateAfter } from "./step-rates.js";

/** The chances of a policy that knows only whether its lives are alive. Each life's deaths are uniform within a step. */

/** One policy's rate of exit over what is still to come of each step. Only its first steps differ from the model's. */
class OwnRates {
  readonly #own: number[] = [];
  readonly #ownUntil: number;

  constructor(
    private readonly position: Position,
    private readonly later: ArrayLike<number>,
    early: ArrayLike<number>,
  ) {
    const { first, partial, gone, model } = position;
    const differing = early === later ? Number(partial) : model.steps.at(12) + 1;
    this.#ownUntil = Math.min(first + differing, later.length) | 0;
    for (let step = first; step < this.#ownUntil; step++) {
      const share = early === later ? 0 : position.earlyShare(step, model.steps.length);
      const rate = (1 - share) * (later[step] as number) + share * (early[step] as number);
      this.#own.push(partial && step === first ? rateAfter(rate, gone) : rate);
    }
  }

  in(step: number): number {
    return (step < this.#ownUntil ? this.#own[step - this.position.first] : this.later[step]) as number;
  }
}

const ratesOfLife = (position: Position, { later, early }: DeathRates, life: number): OwnRates =>
  new OwnRates(position, later[life] as Float64Array, early[life] as Float64Array);

const lapseRatesOf = (position: Position): OwnRates =>
  new OwnRates(position, position.model.lapses.rates, position.model.lapses.rates);

export class OneLifeChances implements Chances {
  /** For each step from the policy's first: the chance of being alive at its start, and then that of dying in it. */
  readonly #chances: number[];
  readonly #first: number;
  readonly #lapses: OwnRates;

  constructor(
    private readonly position: Position,
    rates: DeathRates,
  ) {
    const { first, spell, model } = position;
    const { count } = model.steps;
    const [deaths, lapses] = [ratesOfLife(position, rates, 0), lapseRatesOf(position)];
    const chances = new Array<number>(2 * Math.max(0, count - first));
    let alive = spell.state === ACTIVE ? 1 : 0;
    for (let step = first, place = 0; step < count; step++) {
      const q = deaths.in(step);
      chances[place++] = alive;
      chances[place++] = alive * q;
      alive *= (1 - q) * (1 - lapses.in(step));
    }
    [this.#chances, this.#first, this.#lapses] = [chances, first, lapses];
  }

  atStart(_: Stream | undefined, step: number): number {
    return this.#chances[2 * (step - this.#first)] as number;
  }

  holds(stream: Stream | undefined, step: number, share: number): number {
    const alive = this.atStart(stream, step);
    return share === 0 ? alive : alive - this.position.shareOfRest(step, share) * this.moves(stream, step);
  }

  moves(_: Stream | undefined, step: number): number {
    return this.#chances[2 * (step - this.#first) + 1] as number;
  }

  movesBetween(stream: Stream, step: number, from: number, to: number): number {
    return this.moves(stream, step) * (this.position.shareOfRest(step, to) - this.position.shareOfRest(step, from));
  }

  lapses(step: number): number {
    return this.holds(undefined, step, 1) * this.#lapses.in(step);
  }

  byState(step: number): ByDuration<number> {
    return [[this.atStart(undefined, step)]];
  }
}

const weight = (states: StateSet, state: number): number => (states[state] ? 1 : 0);

export class TwoLivesChances implements Chances {
  /** From the policy's first step on. */
  readonly #both: number[] = [];
  readonly #firstAlone: number[] = [];
  readonly #secondAlone: number[] = [];
  readonly #deaths: readonly [OwnRates, OwnRates];
  readonly #lapses: OwnRates;

  constructor(
    private readonly position: Position,
    rates: DeathRates,
  ) {
    const { first, spell, model } = position;
    this.#deaths = [ratesOfLife(position, rates, 0), ratesOfLife(position, rates, 1)];
    this.#lapses = lapseRatesOf(position);
    let both = Number(spell.state === ACTIVE);
    let firstAlone = Number(spell.state === FIRST_ALONE);
    let secondAlone = Number(spell.state === SECOND_ALONE);
    for (let step = first; step < model.steps.count; step++) {
      this.#both.push(both);
      this.#firstAlone.push(firstAlone);
      this.#secondAlone.push(secondAlone);
      const q1 = this.#deaths[0].in(step);
      const q2 = this.#deaths[1].in(step);
      const lapse = this.#lapses.in(step);
      const lapsing = statesLapsingIn(model.lapses, step);
      firstAlone = (firstAlone + both * q2) * (1 - q1) * (1 - weight(lapsing, FIRST_ALONE) * lapse);
      secondAlone = (secondAlone + both * q1) * (1 - q2) * (1 - weight(lapsing, SECOND_ALONE) * lapse);
      both *= (1 - q1) * (1 - q2) * (1 - lapse);
    }
  }

  /** `rest` is a share of what is still to come of the step. */
  #inStates(states: StateSet, step: number, rest: number): number {
    const index = step - this.position.first;
    const both = this.#both[index] as number;
    const q1 = rest * this.#deaths[0].in(step);
    const q2 = rest * this.#deaths[1].in(step);
    return (
      weight(states, ACTIVE) * both * (1 - q1) * (1 - q2) +
      weight(states, FIRST_ALONE) * ((this.#firstAlone[index] as number) + both * q2) * (1 - q1) +
      weight(states, SECOND_ALONE) * ((this.#secondAlone[index] as number) + both * q1) * (1 - q2)
    );
  }

  /** How fast a status fails at that share of the step's rest. Written out, as the difference of two chances would lose its digits. */
  #failing(states: StateSet, step: number, rest: number): number {
    const index = step - this.position.first;
    const q1 = this.#deaths[0].in(step);
    const q2 = this.#deaths[1].in(step);
    const [first, second] = [weight(states, FIRST_ALONE), weight(states, SECOND_ALONE)];
    const fromBoth =
      2 * rest * q1 * q2 + (1 - first) * (1 - 2 * rest * q1) * q2 + (1 - second) * q1 * (1 - 2 * rest * q2);
    return (
      (this.#both[index] as number) * fromBoth +
      first * (this.#firstAlone[index] as number) * q1 +
      second * (this.#secondAlone[index] as number) * q2
    );
  }

  atStart({ states }: Stream, step: number): number {
    return this.#inStates(states, step, 0);
  }

  holds({ states }: Stream, step: number, share: number): number {
    return this.#inStates(states, step, this.position.shareOfRest(step, share));
  }

  moves({ states }: Stream, step: number): number {
    return this.#failing(states, step, 0.5);
  }

  movesBetween({ states }: Stream, step: number, from: number, to: number): number {
    const [opens, closes] = [this.position.shareOfRest(step, from), this.position.shareOfRest(step, to)];
    return this.#failing(states, step, (opens + closes) / 2) * (closes - opens);
  }

  lapses(step: number): number {
    return this.#inStates(statesLapsingIn(this.position.model.lapses, step), step, 1) * this.#lapses.in(step);
  }

  byState(step: number): ByDuration<number> {
    return [this.#both, this.#firstAlone, this.#secondAlone].map((own) => [own[step - this.position.first] as number]);
  }
}
