import { type Decimal, ZERO } from "../base/decimal.js";
import { ACTIVE } from "./states.js";
import { paysIn, type Stream } from "./stream.js";

/** A time since a policy's start. The fraction stands apart, so that j/m keeps all its digits and can be told again. */
export interface Moment {
  year: number;
  fraction: Decimal;
}

/** A policy's state, and the month in which the policy entered that state, counted from its start. Until then it was active. */
export interface Spell {
  state: number;
  entered: number;
}

/** Where a policy stands. What falls due at that very moment is still to come. */
export interface Standing extends Moment, Spell {
  /** At an anniversary, whether what was due for the year that ends there has been paid. */
  settled: boolean;
}

export const ACTIVE_THROUGHOUT: Spell = { state: ACTIVE, entered: 0 };

export const atAnniversary = (year: number, settled = false, state = ACTIVE): Standing => ({
  year,
  fraction: ZERO,
  state,
  entered: 0,
  settled,
});

export const AT_ISSUE: Standing = atAnniversary(0);

export const monthsAt = ({ year, fraction }: Moment): number => 12 * year + fraction.times(12).toNumber();

/** Moments that are closer than this, in months, are the same. It absorbs the rounding of a due date such as a 52nd of a year. */
export const SAME_MOMENT = 1e-9;

/** The first step that the policy starts in its state, since a move counts at the end of its step. */
export const firstStepIn = ({ entered }: Spell, monthsInStep: number): number =>
  Math.ceil(entered / monthsInStep - SAME_MOMENT);

/** Whether the policy met a stream's condition in a month that is not in the future. */
export const hasHeld = (stream: Stream, { state, entered }: Spell, month: number): boolean =>
  month > entered - SAME_MOMENT ? paysIn(stream, state, month - entered + SAME_MOMENT) : paysIn(stream, ACTIVE, month);
