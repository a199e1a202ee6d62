import { asNumber } from "../base/as-number.js";
import type { Decimal } from "../base/decimal.js";
import { exp, ln } from "../base/portable-math.js";
import { inYear } from "../pricing/savings/terms.js";

/** The returns that accounts are credited from, month by month from the valuation date. */

/** 1 plus each month's return. */
export type MonthlyGrowth = ArrayLike<number>;

/** What 1 grows to between two moments, in months from the valuation date. Within a month it grows in a straight line. */
export function growthBetween(monthly: MonthlyGrowth, from: number, to: number): number {
  const first = Math.floor(from);
  const last = Math.floor(to);
  let growth = to === last ? 1 : 1 + (to - last) * ((monthly[last] as number) - 1);
  for (let month = first; month < last; month++) growth *= monthly[month] as number;
  return from === first ? growth : growth / (1 + (from - first) * ((monthly[first] as number) - 1));
}

export const rootOf = (value: number, degree: number): number =>
  degree === 1 || value === 1 ? value : value <= 0 ? 0 : exp(ln(value) / degree);

interface Discounting {
  reach(months: number): void;
  at(months: number): number;
}

export class Returns {
  #monthly = new Float64Array();

  private constructor(
    private readonly growthIn: (month: number) => number,
    /** False for the forward rates of the discount. */
    readonly areGiven = true,
  ) {}

  /** The forward rates of a discount. */
  static implied(discount: Discounting): Returns {
    return new Returns((month) => {
      discount.reach(month + 1);
      return discount.at(month) / discount.at(month + 1);
    }, false);
  }

  /** With neither list, the returns are the forward rates. */
  static assumed(
    { returns, monthlyReturns }: { returns?: Decimal[]; monthlyReturns?: Decimal[] },
    discount: Discounting,
  ): Returns {
    if (monthlyReturns) return new Returns((month) => 1 + asNumber(inYear(monthlyReturns, month)));
    if (!returns) return Returns.implied(discount);
    return new Returns((month) => rootOf(1 + asNumber(inYear(returns, Math.floor(month / 12))), 12));
  }

  /** For at least that many months. */
  monthly(months: number): Float64Array {
    const known = this.#monthly;
    if (known.length <= months)
      this.#monthly = Float64Array.from(
        { length: Math.ceil(months) + 12 },
        (_, month) => known[month] ?? this.growthIn(month),
      );
    return this.#monthly;
  }

  /** The same returns, seen that many whole months later. */
  later(months: number): Returns {
    return new Returns((month) => this.growthIn(months + month), this.areGiven);
  }
}
