import type { Discount } from "../../actuarial/discount.js";
import { asNumber } from "../../base/as-number.js";
import { ONE } from "../../base/decimal.js";
import { range } from "../../base/lists.js";
import { exp } from "../../base/portable-math.js";
import type { Policy } from "../../policy/policy.js";

/** One policy year's discount, in doubles. */
export class YearDiscount {
  readonly force: number;
  /** What a stepped curve adds to the discount at the year's very end. */
  readonly #correction: number;
  readonly #byFrequency = new Map<number, number[]>();

  constructor(discount: Discount, year: number) {
    this.force = asNumber(discount.during(year).delta);
    this.#correction = asNumber(discount.correction?.(year, ONE) ?? ONE);
  }

  /** Over that share of the year. */
  over(share: number): number {
    return exp(-this.force * share);
  }

  /** The value at the year's start of 1 at each of its m + 1 shares j/m. */
  shares(m: number): readonly number[] {
    let factors = this.#byFrequency.get(m);
    if (!factors) {
      factors = range(0, m).map((j) => this.over(j / m) * (j === m ? this.#correction : 1));
      this.#byFrequency.set(m, factors);
    }
    return factors;
  }

  /** The value at the share a/m of the year of 1 that is due at its share b/m. */
  between(a: number, b: number, m: number): number {
    const factors = this.shares(m);
    return (factors[b] as number) / (factors[a] as number);
  }
}

export type YearDiscounts = (year: number) => YearDiscount;

const known = new WeakMap<object, YearDiscount[]>();

/** At a flat rate, every year gives the same object. */
export function yearDiscountsOf({ discount, interest }: Policy): YearDiscounts {
  const key = interest ? discount.during(0) : discount;
  const years = known.get(key) ?? [];
  if (years.length === 0) known.set(key, years);
  return (year) => {
    const own = interest ? 0 : year;
    years[own] ??= new YearDiscount(discount, own);
    return years[own];
  };
}
