import { requireInstance } from "../base/checks.js";
import type { Decimal } from "../base/decimal.js";
import { at, range } from "../base/lists.js";
import { type Kept, type Numbers, type Real, reference, sumIn, tailSums } from "../base/numbers.js";
import { Interest } from "./interest.js";
import { LifeTable } from "./life-table.js";

/** The six commutation columns at one age. N sums D from that age on, S sums N, M sums C, and R sums M. */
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
  readonly #values: Kept<N>;
  readonly #totals: Kept<N>;
  readonly #length: number;

  constructor(
    private readonly numbers: Numbers<N>,
    private readonly minAge: number,
    values: N[],
  ) {
    this.#values = numbers.keep(values);
    this.#totals = numbers.keep(tailSums(numbers, values));
    this.#length = values.length;
  }

  shelve(): void {
    this.#values.shelve?.();
    this.#totals.shelve?.();
  }

  value(age: number): N {
    return this.#values.get(age - this.minAge);
  }

  /** The sum over from ≤ age < until. */
  between(from: number, until: number): N {
    const { numbers, minAge } = this;
    const whole = this.#totals.get(from - minAge);
    if (until - minAge >= this.#length) return whole;
    const part = whole.minus(this.#totals.get((until - minAge) | 0));
    // At a negative rate the late ages dwarf the early ones, and the subtraction would cancel their digits.
    return numbers.cancelled(part, whole) ? this.#summed(from, until) : part;
  }

  #summed(from: number, until: number): N {
    return sumIn(
      this.numbers,
      range(from, until - 1).map((age) => this.value(age)),
    );
  }
}

/**
 * The commutation columns of one life table at one rate of interest. D_x = l_x v^x discounts the survivors at age x,
 * and C_x = d_x v^(x+1) the deaths. The sums N, S, M and R run from age x itself to the table's end.
 */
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
    const { survivors, deaths } = table.counted(numbers, numbers === reference());
    const living: N[] = [];
    const dying: N[] = [];
    const v = numbers.of(interest.v);
    let discount = numbers.power(v, table.minAge);
    for (let index = 0; index < survivors.length; index++) {
      living.push(at(survivors, index).times(discount));
      discount = discount.times(v);
      dying.push(at(deaths, index).times(discount));
    }
    this.#living = new Column(numbers, table.minAge, living);
    this.#dying = new Column(numbers, table.minAge, dying);
  }

  /** For a cache that keeps it while it works on others. No value changes. */
  shelve(): void {
    this.#living.shelve();
    this.#dying.shelve();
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
    const ages = range(this.table.minAge, this.table.lastAge);
    const S = tailSums(
      this.numbers,
      ages.map((age) => this.N(age)),
    );
    const R = tailSums(
      this.numbers,
      ages.map((age) => this.M(age)),
    );
    return ages.map((age, index) => ({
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
