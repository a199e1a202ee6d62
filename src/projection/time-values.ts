import type { Discount } from "../actuarial/discount.js";
import { flatDiscount, spotDiscount, spotRatesOf } from "../actuarial/discount.js";
import { Interest } from "../actuarial/interest.js";
import { required } from "../base/checks.js";
import type { Decimal } from "../base/decimal.js";
import { ONE, ZERO } from "../base/decimal.js";
import { at, range } from "../base/lists.js";
import { CURVE_ROLE } from "../pricing/plan/terms.js";
import type { Assumptions } from "./assumptions.js";

/** Discount and inflation from the valuation date, as doubles. Roots come from decimal.js, once for each rate. */

const HALF_MONTHS = 24;
const HALF_MONTH = ONE.div(HALF_MONTHS);

const withinYear = new WeakMap<Interest, Decimal>();

function byHalfMonth(discount: Discount, year: number): number[] {
  const interest = discount.during(year);
  const step = withinYear.get(interest) ?? interest.discount(HALF_MONTH);
  withinYear.set(interest, step);
  const factors = [discount.factor(year)];
  while (factors.length < HALF_MONTHS) factors.push(at(factors, -1).times(step));
  return factors.map((factor) => factor.toNumber());
}

function discountOf({ interest, tables, curveRule, shock }: Assumptions): Discount {
  const curve = tables[CURVE_ROLE];
  const spots =
    interest || !curve ? [required("interest", interest, "A set with no curve")] : spotRatesOf(curve.content, "curve");
  return spotDiscount(
    spots.map((rate) => rate.plus(shock?.interest ?? ZERO)),
    curveRule,
  );
}

export class TimeValues {
  /** Both by half month. */
  discount: Float64Array = new Float64Array();
  inflation: Float64Array = new Float64Array();
  readonly #discount: Discount;
  readonly #deflation: Discount;

  constructor(assumptions: Assumptions) {
    const { expenseInflation = ZERO, shock } = assumptions;
    this.#discount = discountOf(assumptions);
    this.#deflation = flatDiscount(new Interest(expenseInflation.plus(shock?.inflation ?? ZERO), "forward"));
  }

  /** Works both out for that many months, and a little more. */
  reach(months: number): void {
    const known = this.discount.length / HALF_MONTHS;
    if (months < 12 * (known - 1)) return;
    const years = range(known, Math.floor(months / 12) + 1);
    this.discount = Float64Array.of(...this.discount, ...years.flatMap((year) => byHalfMonth(this.#discount, year)));
    this.inflation = Float64Array.of(
      ...this.inflation,
      ...years.flatMap((year) => byHalfMonth(this.#deflation, year).map((factor) => 1 / factor)),
    );
  }

  /** A payment that is not due on a half month, such as a weekly one, lies between its neighbours. */
  discountAt(months: number): number {
    const half = Math.floor(2 * months);
    const before = this.discount[half] as number;
    return before + (2 * months - half) * ((this.discount[half + 1] as number) - before);
  }
}
