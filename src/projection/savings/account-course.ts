import { lazy } from "../../base/lazy.js";
import { SAME_MOMENT } from "../../policy/standing.js";
import { halvesOf } from "../benefits.js";
import { type Amounts, Flows } from "../flows.js";
import type { Holding } from "../holding.js";
import { premiumsAndExpenses } from "../premiums.js";
import type { Projection } from "../projection.js";
import type { AccountModel } from "./account-model.js";
import { AccountRun } from "./account-run.js";
import { Slices } from "./slices.js";

/** One way of leaving. By slice: its chance, the discount of its payment, and the valuation's step that shows that payment. */
export interface Exits {
  /** The share of a slice at which the leavers' accounts are read. */
  readAt: number;
  /** What 1 in the account has grown to by then. */
  grown: Float64Array;
  chances: Float64Array;
  discounts: Float64Array;
  shownIn: Int32Array;
  /** The chance times the discount. */
  values: Float64Array;
}

/**
 * What the policies of one contract have in common once they have run equally long, whatever their accounts hold: their
 * chances, the growth of 1 in an account, and their premiums and expenses for as long as the account lasts.
 */
export class AccountCourse {
  readonly slices: Slices;
  readonly growths: Float64Array;
  readonly deaths: Exits;
  readonly lapses: Exits;
  /** The slices in one of the projection's steps. */
  readonly #inStep: number;

  /** `unit` is the projection of one policy with a first instalment of 1. */
  constructor(
    readonly unit: Projection,
    model: AccountModel,
  ) {
    const { position, assumptions, times } = unit;
    const { steps } = position.model;
    this.slices = new Slices(model, steps, position.months);
    this.growths = this.slices.growths(times.returns.monthly(steps.months - position.months));
    this.#inStep = steps.length / this.slices.length;
    // In monthly steps, deaths and lapses leave on the account in the middle of the month.
    const [paidAt, middle] = [halvesOf(assumptions) / 2, steps.length === 1 ? 0.5 : undefined];
    this.deaths = this.#exits(middle ?? paidAt, paidAt, (slice) => this.#dying(slice));
    this.lapses = this.#exits(middle ?? 1, middle ?? 1, (slice) => this.#lapsing(slice));
  }

  #exits(readAt: number, paidAt: number, chanceIn: (slice: number) => number): Exits {
    const { slices, unit } = this;
    const { first, count } = slices;
    const exits = {
      readAt,
      chances: new Float64Array(count),
      discounts: new Float64Array(count),
      shownIn: new Int32Array(count),
      values: new Float64Array(count),
      grown: new Float64Array(count),
    };
    for (let slice = first; slice < count; slice++) {
      exits.chances[slice] = chanceIn(slice);
      exits.discounts[slice] = this.discount(slice, paidAt);
      exits.grown[slice] = slices.partOf(this.growths[slice] as number, readAt);
      exits.values[slice] = (exits.chances[slice] as number) * (exits.discounts[slice] as number);
      exits.shownIn[slice] = unit.position.stepShowing(slices.moment(slice, paidAt), paidAt === 1);
    }
    return exits;
  }

  /** Those who are still in force at each slice's end, or who reach the term then. */
  stayers(): Exits {
    const [dying, lapsing] = [this.deaths.chances, this.lapses.chances];
    return this.#exits(1, 1, (slice) => this.inForce(slice) - (dying[slice] as number) - (lapsing[slice] as number));
  }

  #dying(slice: number): number {
    const { chances, position } = this.unit;
    const { inForce, steps } = position.model;
    if (this.#inStep === 1) return chances.moves(inForce, slice);
    const step = Math.floor(slice / this.#inStep);
    const from = this.slices.moment(slice) / steps.length - step;
    return chances.movesBetween(inForce, step, from, (slice + 1) / this.#inStep - step);
  }

  /** Policies lapse at the end of each of the projection's steps. */
  #lapsing(slice: number): number {
    return (slice + 1) % this.#inStep === 0 ? this.unit.chances.lapses((slice + 1) / this.#inStep - 1) : 0;
  }

  /** At that share of what is left of a slice. */
  discount(slice: number, share = 0): number {
    const { slices, unit } = this;
    if (slice > slices.first) return unit.discount.at(2 * (slice + share) * slices.length);
    return unit.times.discount.at(unit.position.until(slices.moment(slice, share)));
  }

  /** The chance that the policy is in force at a slice's start. */
  inForce(slice: number): number {
    const { chances, position } = this.unit;
    if (slice === this.slices.first) return 1;
    const step = Math.floor(slice / this.#inStep);
    return chances.holds(position.model.inForce, step, slice / this.#inStep - step);
  }

  /** The chance of reaching the term, which is 0 in a plan for life. */
  maturing(): number {
    const { chances, position } = this.unit;
    const { inForce, steps, contract } = position.model;
    if (steps.months !== 12 * contract.policy.term) return 0;
    const last = steps.count - 1;
    return position.months > steps.months - SAME_MOMENT ? 1 : chances.holds(inForce, last, 1) - chances.lapses(last);
  }

  /** The premiums, expenses and commissions of `unit`, where the account never runs out. */
  readonly unitFlows: () => { flows: Flows; values: Amounts } = lazy(() => {
    const { model, offset } = this.unit.position;
    const flows = new Flows(undefined, model.steps.count - offset + 1);
    return { flows, values: premiumsAndExpenses({ ...this.unit, flows }) };
  });

  /** The new run takes over the arrays of `spent`, an earlier run of this course that is no longer needed. */
  run(holding: Holding, spent?: AccountRun): AccountRun {
    return new AccountRun(this.slices, holding, this.unit.position.model.fundExpenses.length > 0, spent).roll(
      this.growths,
    );
  }
}
