import { Decimal } from "../../base/decimal.js";
import { ACTIVE_THROUGHOUT, type Moment, SAME_MOMENT, type Spell } from "../../policy/standing.js";
import { ACTIVE } from "../../policy/states.js";
import { dayAfter, monthsOn } from "../../pricing/plan/dates.js";

/** What a row says of its policy's state. Both are empty for a policy that has been active throughout. */
export interface StateCells {
  state: string;
  since: string;
}

/** How long a row's policy has run on the valuation date, and has been in its state. Rows with the same dates share one. */
export class TimeInForce {
  readonly firstDay: string;
  /** In calendar months, with any part of one. It is below 0 for a future sale. */
  readonly months: number;
  /** By the months between due dates. */
  readonly #byDueDates: number[] = [];
  readonly #moments: Moment[] = [];

  /** A row has a `startDate`, or else whole months. */
  constructor(
    private readonly date: string,
    private readonly startDate: string,
    monthsInForce: string,
    readonly stateCells?: StateCells,
  ) {
    this.months = startDate ? monthsOn(date, startDate, 1) : Number(monthsInForce);
    this.firstDay = startDate || dayAfter(date, -this.months);
  }

  /** The months as a reserve counts them: days count evenly between due dates that lie `apart` months from one another. */
  countedOver(apart: number): number {
    if (apart === 1 || !this.startDate) return this.months;
    this.#byDueDates[apart] ??= monthsOn(this.date, this.startDate, apart);
    return this.#byDueDates[apart];
  }

  /** The same as a reserve's moment. A whole number of months keeps all its digits. */
  momentOver(apart: number): Moment {
    if (!this.#moments[apart]) {
      const months = this.countedOver(apart);
      const fraction = Number.isInteger(months) ? new Decimal(months % 12).div(12) : new Decimal((months % 12) / 12);
      this.#moments[apart] = { year: Math.floor(months / 12), fraction };
    }
    return this.#moments[apart];
  }

  /** The state among a policy's `states` on the valuation date. A policy that entered its state later was still active. */
  spellAmong(states: readonly string[], apart: number): Spell {
    if (!this.stateCells) return ACTIVE_THROUGHOUT;
    const { state: key, since } = this.stateCells;
    const [state, months] = [states.indexOf(key), this.countedOver(apart)];
    if (state === -1 || since > this.date || months < 0 || (state === ACTIVE && !since)) return ACTIVE_THROUGHOUT;
    if (!since) return { state, entered: months };
    // The time in a state counts in calendar months, as a reserve's does. That must not move the entry into another policy year.
    const byCalendar = months - monthsOn(this.date, since, 1);
    const own = this.startDate ? monthsOn(since, this.startDate, apart) : byCalendar;
    const yearOf = (month: number): number => Math.ceil(month / 12 - SAME_MOMENT);
    return { state, entered: Math.max(0, yearOf(own) === yearOf(byCalendar) ? byCalendar : own) };
  }
}
