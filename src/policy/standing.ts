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

/**
 * The last step that began before the policy entered its state, or at that moment, and the share of the step that had
 * passed. A chain knows only whole steps, so a value lies between those for entry at the step's start and at its end.
 */
export function stepOfEntry({ entered }: Spell, monthsInStep: number): { step: number; late: number } {
  const step = Math.floor(entered / monthsInStep + SAME_MOMENT);
  const late = entered / monthsInStep - step;
  return { step, late: late > SAME_MOMENT ? late : 0 };
}

/** Whether the policy met a stream's condition in a month that is not in the future. */
export const hasHeld = (stream: Stream, { state, entered }: Spell, month: number): boolean =>
  month > entered - SAME_MOMENT ? paysIn(stream, state, month - entered + SAME_MOMENT) : paysIn(stream, ACTIVE, month);

/** The share that is paid of a payment at the end of a chain's step, where the payment depends on the time in the state. */
export function sharePaid(stream: Stream, spell: Spell, month: number, monthsInStep: number): number {
  const { step, late } = stepOfEntry(spell, monthsInStep);
  const paid = (entered: number): number => Number(paysIn(stream, spell.state, month - entered * monthsInStep));
  return (1 - late) * paid(step) + late * paid(step + 1);
}
