import { requireInstance } from "../base/checks.js";
import type { Decimal } from "../base/decimal.js";
import { at, range } from "../base/lists.js";
import { type Numbers, type Real, reference, sumIn, tailSums } from "../base/numbers.js";
import { Interest } from "./interest.js";
import { LifeTable } from "./life-table.js";

export interface CommutationRow<N = Decimal> {
  age: number;
  Dx: N;
  Nx: N;
  Sx: N;
  Cx: N;
  Mx: N;
  Rx: N;
}

/** Values by age with their sums to the end of the table. Past the end, all are 0. */
class Column<N extends Real<N>> {
  readonly totals: N[];

  constructor(
    private readonly numbers: Numbers<N>,
    private readonly minAge: number,
    readonly values: N[],
  ) {
    this.totals = tailSums(numbers, values);
  }

  value(age: number): N {
    return this.values[age - this.minAge] ?? this.numbers.zero;
  }

  /** The sum over from ≤ age < until. */
  between(from: number, until: number): N {
    const { numbers, minAge, totals } = this;
    const whole = totals[from - minAge] ?? numbers.zero;
    if (until - minAge >= totals.length) return whole;
    const part = whole.minus(at(totals, (until - minAge) | 0));
    // At a negative rate the late ages dwarf the early ones, and the subtraction would cancel their digits.
    return numbers.cancelled(part, whole) ? sumIn(numbers, this.values.slice(from - minAge, until - minAge)) : part;
  }
}

/** D_x = l_x v^x and C_x = d_x v^(x+1), with their sums from x itself to the end. */
export class Commutation<N extends Real<N> = Decimal> {
  readonly #living: Column<N>;
  readonly #dying: Column<N>;

  constructor(
    readonly table: LifeTable,
    readonly interest: Interest,
    readonly numbers: Numbers<N> = reference(),
  ) {
    requireInstance("table", table, LifeTable);
    requireInstance("interest", interest, Interest);
    const { survivors, deaths } = table.counted(numbers);
    const living: N[] = [];
    const dying: N[] = [];
    const v = numbers.of(interest.v);
    let discount = numbers.of(interest.power(table.minAge));
    for (const [index, l] of survivors.entries()) {
      living.push(l.times(discount));
      discount = discount.times(v);
      dying.push(at(deaths, index).times(discount));
    }
    this.#living = new Column(numbers, table.minAge, living);
    this.#dying = new Column(numbers, table.minAge, dying);
  }

  D(age: number): N {
    return this.#living.value(age);
  }

  /** N_age, or N_age − N_until */
  N(age: number, until = Number.POSITIVE_INFINITY): N {
    return this.#living.between(age, until);
  }

  /** M_age, or M_age − M_until */
  M(age: number, until = Number.POSITIVE_INFINITY): N {
    return this.#dying.between(age, until);
  }

  rows(): CommutationRow<N>[] {
    const S = tailSums(this.numbers, this.#living.totals);
    const R = tailSums(this.numbers, this.#dying.totals);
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
