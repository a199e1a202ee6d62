import type { ByDuration } from "../policy/recursion.js";
import type { Spell } from "../policy/standing.js";
import type { Stream } from "../policy/stream.js";

/** One of the ways in which a policy may stand at a later moment. */
export interface Outcome {
  spell: Spell;
  chance: number;
}

/** The chances of one policy from the valuation date on. Steps are the policy's own, and a share is that of a whole step. */
export interface Chances {
  /** The chance that a stream's condition holds at a step's start. */
  atStart(stream: Stream, step: number): number;
  /** The chance that a stream's condition holds at that share of a step, before the step's lapses. */
  holds(stream: Stream, step: number, share: number): number;
  /** The chance of a move on which a DEATH or an ENTRY pays, in what is still to come of a step. */
  moves(stream: Stream, step: number): number;
  /** The same between two shares of a step. */
  movesBetween(stream: Stream, step: number, from: number, to: number): number;
  /** The chance that the policy lapses at a step's end. */
  lapses(step: number): number;
  /** The chance of each state and duration at the start of a yearly step. */
  byState(step: number): ByDuration<number>;
}
