import { requireInstance } from "../base/checks.js";
import { type Decimal, sum, tailSums, ZERO } from "../base/decimal.js";
import { at, range } from "../base/lists.js";
import { Interest } from "./interest.js";
import { LifeTable } from "./life-table.js";

export interface CommutationRow {
  age: number;
  Dx: Decimal;
  Nx: Decimal;
  Sx: Decimal;
  Cx: Decimal;
  Mx: Decimal;
  Rx: Decimal;
}

const MAX_DIGITS_LOST = 6;

/** Values by age with their sums to the end of the table. Past the end, all are 0. */
class Column {
  readonly totals: Decimal[];

  constructor(
    private readonly minAge: number,
    readonly values: Decimal[],
  ) {
    this.totals = tailSums(values);
  }

  value(age: number): Decimal {
    return this.values[age - this.minAge] ?? ZERO;
  }

  total(age: number): Decimal {
    return this.totals[age - this.minAge] ?? ZERO;
  }

  /** The sum over from ≤ age < until. */
  between(from: number, until: number): Decimal {
    const whole = this.total(from);
    const later = this.total(until);
    if (later.isZero()) return whole;
    const part = whole.minus(later);
    // At a negative rate the late ages dwarf the early ones, and the subtraction would cancel their digits.
    const cancelled = part.isZero() || part.e < whole.e - MAX_DIGITS_LOST;
    return cancelled ? sum(this.values.slice(from - this.minAge, until - this.minAge)) : part;
  }
}

/** D_x = l_x v^x and C_x = d_x v^(x+1), with their sums from x itself to the end. */
export class Commutation {
  readonly #living: Column;
  readonly #dying: Column;

  constructor(
    readonly table: LifeTable,
    readonly interest: Interest,
  ) {
    requireInstance("table", table, LifeTable);
    requireInstance("interest", interest, Interest);
    const living: Decimal[] = [];
    const dying: Decimal[] = [];
    let discount = interest.v.pow(table.minAge);
    for (let age = table.minAge; age <= table.lastAge; age++) {
      living.push(table.l(age).times(discount));
      discount = discount.times(interest.v);
      dying.push(table.d(age).times(discount));
    }
    this.#living = new Column(table.minAge, living);
    this.#dying = new Column(table.minAge, dying);
  }

  D(age: number): Decimal {
    return this.#living.value(age);
  }

  /** N_age, or N_age − N_until */
  N(age: number, until = Number.POSITIVE_INFINITY): Decimal {
    return this.#living.between(age, until);
  }

  /** M_age, or M_age − M_until */
  M(age: number, until = Number.POSITIVE_INFINITY): Decimal {
    return this.#dying.between(age, until);
  }

  rows(): CommutationRow[] {
    const S = tailSums(this.#living.totals);
    const R = tailSums(this.#dying.totals);
    return range(this.table.minAge, this.table.lastAge).map((age, index) => ({
      age,
      Dx: this.D(age),
      Nx: this.N(age),
      Sx: at(S, index),
      Cx: this.#dying.value(age),
      Mx: this.M(age),
      Rx: at(R, index),
    }));
  }
}
