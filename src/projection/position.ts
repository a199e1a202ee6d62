import { SAME_MOMENT, type Spell } from "../policy/standing.js";
import type { Model } from "./model.js";
import { rateAfter } from "./step-rates.js";

/**
 * Where a policy stands at the valuation date. The policy's steps run from its own due days, and the valuation's steps
 * from the valuation date. A cash flow is shown in the valuation's step in which its date falls.
 */
export class Position {
  /** The policy's step that holds the valuation date. It is below 0 until the sale. */
  readonly offset: number;
  /** The share of that step that is past. */
  readonly gone: number;
  /** The first of the policy's steps that is not wholly past. */
  readonly first: number;
  /** Whether part of that first step is past. */
  readonly partial: boolean;
  /** The first of the policy's steps that is wholly still to come. */
  readonly firstWhole: number;

  constructor(
    readonly model: Model,
    /** In force, with any part of a month, or below 0 until the sale. */
    readonly months: number,
    readonly spell: Spell,
  ) {
    const { steps } = model;
    this.offset = steps.at(months) | 0;
    this.gone = months / steps.length - this.offset;
    this.first = Math.max(0, this.offset) | 0;
    this.partial = months > 0 && this.gone > 0;
    this.firstWhole = (this.first + (this.partial ? 1 : 0)) | 0;
  }

  /** A share of a whole step, as a share of what is still to come of that step. */
  shareOfRest(step: number, share: number): number {
    return this.partial && step === this.first ? (share - this.gone) / (1 - this.gone) : share;
  }

  /** The share that lapses at a step's end. Those of a partial step's past have gone already. */
  lapseRate(step: number): number {
    const rate = this.model.lapses.rates[step] as number;
    return this.partial && step === this.first ? rateAfter(rate, this.gone) : rate;
  }

  /** The share of a step of that many months which lies before the end of the first 12 months from the valuation date. */
  earlyShare(step: number, length: number): number {
    return Math.min(1, Math.max(0, (this.months + 12) / length - step));
  }

  /** The policy's step less the valuation's, for a cash flow that falls at that share of each of the policy's steps. */
  shiftAt(share: number): number {
    return (this.offset + (share < this.gone ? 1 : 0)) | 0;
  }

  /** The valuation's step that shows a payment. One for a period that ends with a step belongs to that step. */
  stepShowing(due: number, atEnd: boolean): number {
    const { steps } = this.model;
    return Math.max(0, atEnd ? steps.before(due - this.months) : steps.at(due - this.months));
  }

  /** What is due on the valuation date is still to come, as in a reserve. */
  isPast(moment: number): boolean {
    return moment < this.months - SAME_MOMENT;
  }

  isLater(moment: number): boolean {
    return moment > this.months + SAME_MOMENT;
  }

  /** The months from the valuation date to a moment that is not past. */
  until(moment: number): number {
    return this.isLater(moment) ? moment - this.months : 0;
  }
}
