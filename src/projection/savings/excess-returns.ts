import { add, type Flows } from "../flows.js";
import type { AccountCourse, Exits } from "./account-course.js";
import type { AccountRun } from "./account-run.js";

/**
 * What the assets behind linked accounts earn above the discount rate. The accounts' growth is paid out in the benefits,
 * so with this income the liability is the accounts plus the value of the non-unit cash flows, whatever the returns.
 */

export const earnsOwnReturns = ({ slices, unit }: AccountCourse): boolean =>
  slices.model.account.terms.linked === true && unit.times.returns.areGiven;

/** The assets of some policies of one course. Each array goes by slice. */
export class LinkedAssets {
  readonly #first: number;
  /** Those who die in a slice, those who lapse and those who stay each hold the assets for their own share of it. */
  readonly #holders: Exits[];
  /** What 1 earns above the discount rate over the whole slice, and the expected present value of that. */
  readonly #excess: Float64Array;
  readonly #values: Float64Array;
  readonly #invested: Float64Array;

  constructor(course: AccountCourse) {
    const [{ first, count }, stayers] = [course.slices, course.stayers()];
    this.#first = first;
    this.#holders = [course.deaths, course.lapses, stayers];
    this.#excess = new Float64Array(count);
    this.#values = new Float64Array(count);
    this.#invested = new Float64Array(count);
    let opening = course.discount(first);
    for (let slice = first; slice < count; slice++) {
      const closing = stayers.discounts[slice] as number;
      const excess = (course.growths[slice] as number) - opening / closing;
      this.#excess[slice] = excess;
      for (const { readAt, values } of this.#holders)
        add(this.#values, slice, readAt * excess * (values[slice] as number));
      opening = closing;
    }
  }

  /** Returns the present value of one holding's excess returns. */
  add({ opening, end }: AccountRun, holdingScale: number): number {
    const invested = this.#invested;
    const values = this.#values;
    const scale = +holdingScale;
    let value = 0;
    for (let slice = this.#first | 0; slice < end; slice++) {
      invested[slice] = (invested[slice] as number) + scale * (opening[slice] as number);
      value += (opening[slice] as number) * (values[slice] as number);
    }
    return scale * value;
  }

  earn(flows: Flows): void {
    for (const { readAt, chances, discounts, shownIn } of this.#holders)
      for (let slice = this.#first; slice < chances.length; slice++) {
        const earned = readAt * (this.#excess[slice] as number) * (this.#invested[slice] as number);
        const expected = (chances[slice] as number) * earned;
        flows.receive(flows.excessReturns, shownIn[slice] as number, expected, discounts[slice] as number);
      }
  }
}
