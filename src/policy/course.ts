import type { Decimal } from "../base/decimal.js";
import { lazy } from "../base/lazy.js";
import { at } from "../base/lists.js";
import type { Numbers, Real } from "../base/numbers.js";
import type { Lapses } from "./policy.js";
import { afterLapses, type ByDuration, chancesAfter, type Step } from "./recursion.js";
import { certainty, type Transitions } from "./transitions.js";

/** A policy's steps with their lapses, and the chance of each state at each step for a policy that has just been sold. */
export class Course<N extends Real<N>> {
  readonly #opening: ByDuration<N>[];
  readonly #closing: ByDuration<N>[] = [];

  /** The course of payments that have become certain. Only the engine graunt/1 let such a policy lapse. */
  readonly certain: () => Course<N> = lazy(() => {
    const { lapses, numbers } = this;
    return new Course(certainty(numbers), lapses?.states.at(-1) ? { ...lapses, states: [true] } : undefined, numbers);
  });

  constructor(
    readonly transitions: Transitions<N>,
    private readonly lapses: Lapses | undefined,
    readonly numbers: Numbers<N>,
  ) {
    this.#opening = [[[numbers.one]]];
  }

  /** The step with that index, or what is left of it after the share `gone`. */
  step(index: number, gone?: Decimal): Step<N> {
    const { transitions, lapses, numbers } = this;
    const rate = lapses?.rates[(index + 1) / transitions.stepsPerYear];
    return {
      longest: transitions.longest,
      exits: transitions.exitsIn(index, gone),
      lapse: lapses && rate && !rate.isZero() ? { rate: numbers.of(rate), states: lapses.states } : undefined,
    };
  }

  /** The chances at a step's start, once that day's lapses are over. */
  opening(index: number): ByDuration<N> {
    while (this.#opening.length <= index) {
      const step = this.step(this.#closing.length);
      this.#closing.push(chancesAfter(at(this.#opening, -1), step, this.numbers));
      this.#opening.push(afterLapses(at(this.#closing, -1), step, this.numbers));
    }
    return at(this.#opening, index);
  }

  /** The chances at a step's end, before its lapses. */
  closing(index: number): ByDuration<N> {
    this.opening(index + 1);
    return at(this.#closing, index);
  }
}
