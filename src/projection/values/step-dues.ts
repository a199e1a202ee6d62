import { intervalHeld } from "../../policy/dues.js";
import { changesWithinYear } from "../../policy/pattern.js";
import { firstContingentYear, paysOnMove, type Stream } from "../../policy/stream.js";
import { intervalOfStep } from "../../policy/transitions.js";
import { sizesInDoubles } from "./sizes.js";
import type { YearDiscount, YearDiscounts } from "./year-discount.js";
import { type Moments, momentsOf } from "./year-moments.js";

/** What a stream pays in one step, in doubles. */
export class StepDues {
  atStart = 0;
  /** It is paid after the step's moves, and before its lapses. */
  atEnd = 0;
  onLapse = 0;
  /** In a chain, the value at the step's start of what a move pays. */
  onMove = 0;
  /** On lives, what is paid inside the year, for a size of `scale`. */
  moments: Moments | undefined = undefined;
  scale = 1;
}

export const NOTHING_DUE: Readonly<StepDues> = new StepDues();

/** What is paid in a step, or in what is left of the step after the share `gone`. */
export type DuesIn = (step: number, gone: number) => Readonly<StepDues>;

export const duesOf = (own: Partial<StepDues>): StepDues => Object.assign(new StepDues(), own);

const UNIT_SIZES = (): number => 1;

/** The payments that depend on the policy's state, as in policy/dues.ts. A policy on lives has no `chainSteps` to a year. */
export function contingentDues(stream: Stream, discounts: YearDiscounts, chainSteps?: number): DuesIn {
  const [m, sizes, from] = [chainSteps ?? 1, sizesInDoubles(stream), firstContingentYear(stream)];
  const paysInsideYears = !chainSteps && (stream.on === "DEATH" || stream.frequency > 1);
  const isLevelInYear = !changesWithinYear(stream.pattern);
  let usual: { rates: YearDiscount; moments: Moments } | undefined;

  return (step, gone) => {
    const year = Math.floor(step / m);
    if (year < from || year >= stream.until) return NOTHING_DUE;
    const [dues, rates] = [new StepDues(), discounts(year)];
    if (paysInsideYears && isLevelInYear && gone === 0) {
      if (usual?.rates !== rates) usual = { rates, moments: momentsOf(stream, UNIT_SIZES, rates, year, 0) };
      dues.moments = usual.moments;
      dues.scale = sizes(year, 0);
    } else if (paysInsideYears) dues.moments = momentsOf(stream, sizes, rates, year, gone);
    else if (paysOnMove(stream)) {
      const { interval, closes } = intervalOfStep(step, m, stream.frequency);
      dues.onMove = sizes(year, interval) * rates.between(step % m, closes, m);
    }
    const interval = intervalHeld(stream, step, m);
    if (interval === undefined) return dues;
    const payment = sizes(year, interval) / stream.frequency;
    if (stream.arrears) dues.atEnd = payment;
    // An incidence is counted at the year's start, and paid at its end.
    else if (gone === 0) dues.atStart = stream.on === "INCIDENCE" ? payment * rates.between(0, 1, 1) : payment;
    return dues;
  };
}
