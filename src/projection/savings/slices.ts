import { SAME_MOMENT } from "../../policy/standing.js";
import { creditedRate } from "../../pricing/savings/account.js";
import type { AccountTerms } from "../../pricing/savings/terms.js";
import { DOUBLES } from "../doubles.js";
import { growthBetween, type MonthlyGrowth, rootOf } from "../returns.js";
import type { Steps } from "../steps.js";
import type { AccountModel } from "./account-model.js";

/**
 * The time that an account has left after `months` in force, cut into slices: the account's steps, or the projection's
 * if those are shorter. Slices count from the policy's issue.
 */
export class Slices {
  /** In months. */
  readonly length: number;
  /** The first slice that is not wholly past, and the number of all the policy's slices. */
  readonly first: number;
  readonly count: number;
  /** The slices in one of the account's steps, and the first of those steps whose charges are still to be taken. */
  readonly inStep: number;
  readonly firstStep: number;
  /** Whether the account is credited anything but the return itself. */
  readonly #isCredited: boolean;

  constructor(
    readonly model: AccountModel,
    steps: Steps,
    readonly months: number,
  ) {
    const { monthsInStep, account } = model;
    this.length = Math.min(monthsInStep, steps.length) | 0;
    this.inStep = (monthsInStep / this.length) | 0;
    this.count = (steps.months / this.length) | 0;
    this.first = Math.max(0, Math.floor(months / this.length + SAME_MOMENT)) | 0;
    this.firstStep = Math.max(0, Math.ceil(months / monthsInStep - SAME_MOMENT)) | 0;
    this.#isCredited = !!(account.terms.creditShare ?? account.terms.minimumCredit);
  }

  /** The moment at that share of what is left of a slice, in months from the policy's issue. */
  moment(slice: number, share = 0): number {
    const start = slice === this.first ? Math.max(this.months, slice * this.length) : slice * this.length;
    return start + share * ((slice + 1) * this.length - start);
  }

  /** What 1 grows to once that share of a slice has passed, where the slice's whole growth is `growth`. */
  partOf(growth: number, share: number): number {
    return 1 + share * (growth - 1);
  }

  /** The account's step that holds a slice. */
  stepOf(slice: number): number {
    return this.inStep === 1 ? slice : (slice / this.inStep) | 0;
  }

  /** What 1 in the assets grows to over what is left of each slice, where they earn `monthly`. */
  earned(monthly: MonthlyGrowth): Float64Array {
    const { first, count, length, months } = this;
    const earned = new Float64Array(count);
    if (length === 1 && Number.isInteger(months))
      for (let slice = first, month = (first - months) | 0; slice < count; slice++)
        earned[slice] = monthly[month++] as number;
    else
      for (let slice = first; slice < count; slice++)
        earned[slice] = growthBetween(monthly, this.moment(slice) - months, (slice + 1) * length - months);
    return earned;
  }

  /** The same for 1 in the account. */
  growths(monthly: MonthlyGrowth): Float64Array {
    return this.credited(this.earned(monthly), this.model.account.terms);
  }

  /**
   * Turns what the assets earn into what the account is credited on these terms. A share of the return and a minimum are
   * settled by the policy year. What is left of the present year stands for all of it.
   */
  credited(growths: Float64Array, terms: AccountTerms): Float64Array {
    const { first, count, length } = this;
    if (!(terms.creditShare ?? terms.minimumCredit)) return growths;
    for (let from = first; from < count; ) {
      const until = ((Math.floor((from * length) / 12) + 1) * 12) / length;
      let earned = 1;
      for (let slice = from; slice < until; slice++) earned *= growths[slice] as number;
      const yearly = rootOf(earned, (until * length - this.moment(from)) / 12) - 1;
      const credited = 1 + creditedRate(terms, yearly, DOUBLES);
      growths.fill(rootOf(credited, 12 / length), from, until);
      if (from === first) growths[first] = rootOf(credited, 12 / ((first + 1) * length - this.moment(first)));
      from = until;
    }
    return growths;
  }

  /** What 1 grows to from a slice's start until a moment within that slice. `whole` is the slice's own growth. */
  growthUntil(slice: number, moment: number, whole: number, monthly: MonthlyGrowth): number {
    const start = this.moment(slice);
    if (this.#isCredited) return rootOf(whole, (this.moment(slice, 1) - start) / (moment - start));
    return growthBetween(monthly, start - this.months, moment - this.months);
  }
}
