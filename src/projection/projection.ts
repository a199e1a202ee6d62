import { hasHeld, sharePaid } from "../policy/standing.js";
import { goesByDuration, type Stream } from "../policy/stream.js";
import type { Assumptions } from "./assumptions.js";
import type { Chances } from "./chances.js";
import type { Flows } from "./flows.js";
import type { Holding } from "./holding.js";
import type { Position } from "./position.js";
import type { PolicyFactors, TimeValues } from "./time-values.js";
import type { DatedPayment } from "./timetable.js";

/** All that the cash flows of one policy are worked out from, and the totals that they are added to. */
export interface Projection {
  position: Position;
  holding: Holding;
  /** The holding's instalments in a policy year, counted from 0. */
  instalmentsIn(year: number): number;
  chances: Chances;
  assumptions: Assumptions;
  times: TimeValues;
  /** At the policy's own half months. */
  discount: PolicyFactors;
  flows: Flows;
}

/** The chance that a payment is made. Whether a condition held in the past is known from the policy's present state. */
export function chanceOfPayment({ position, chances }: Projection, stream: Stream, payment: DatedPayment): number {
  const { held, heldStep, heldShare } = payment;
  if (position.isLater(held)) return chances.holds(stream, heldStep, heldShare);
  const { moves } = position.model;
  return "longest" in moves && goesByDuration(stream)
    ? sharePaid(stream, position.spell, held, moves.monthsInStep)
    : Number(hasHeld(stream, position.spell, held));
}

/** The discount of a payment that is due at that moment of the policy, which is not past. */
export const discountOf = ({ position, discount, times }: Projection, due: number): number =>
  Number.isInteger(due) && position.isLater(due) ? discount.at(2 * due) : times.discount.at(position.until(due));
