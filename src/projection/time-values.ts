import { LRUCache } from "lru-cache";
import type { Discount } from "../actuarial/discount.js";
import { flatDiscount, spotDiscount, spotRatesOf } from "../actuarial/discount.js";
import { Interest } from "../actuarial/interest.js";
import { asNumber } from "../base/as-number.js";
import { required } from "../base/checks.js";
import type { Decimal } from "../base/decimal.js";
import { ONE, ZERO } from "../base/decimal.js";
import { at, range } from "../base/lists.js";
import { exp } from "../base/portable-math.js";
import { CURVE_ROLE } from "../pricing/plan/terms.js";
import type { Assumptions } from "./assumptions.js";
import { Returns } from "./returns.js";

/** Discount, inflation and the returns on accounts from the valuation date, as doubles. Roots come from decimal.js, once for each rate. */

const HALF_MONTHS = 24;
const HALF_MONTH = ONE.div(HALF_MONTHS);

const withinYear = new WeakMap<Interest, Decimal>();

function byHalfMonth(discount: Discount, year: number): number[] {
  const interest = discount.during(year);
  const step = withinYear.get(interest) ?? interest.discount(HALF_MONTH);
  withinYear.set(interest, step);
  const factors = [discount.factor(year)];
  while (factors.length < HALF_MONTHS) factors.push(at(factors, -1).times(step));
  return factors.map(asNumber);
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

/** A factor that changes at a constant force within each year, such as a discount. */
class Factors {
  byHalfMonth: Float64Array = new Float64Array();
  /** For each year, the force over half a month. */
  readonly #forces: number[] = [];
  readonly #leads = new LRUCache<number, readonly number[]>({ max: 4000 });

  /** With `power` −1, the factors are those of growth at the discount's rates. */
  constructor(
    private readonly discount: Discount,
    private readonly power: 1 | -1,
  ) {}

  reach(lastYear: number): void {
    if (lastYear < this.#forces.length) return;
    const years = range(this.#forces.length, lastYear);
    const more = years.flatMap((year) => byHalfMonth(this.discount, year));
    this.byHalfMonth = Float64Array.from([
      ...this.byHalfMonth,
      ...more.map((each) => (this.power === 1 ? each : 1 / each)),
    ]);
    this.#forces.push(
      ...years.map((year) => this.power * this.discount.during(year).delta.div(HALF_MONTHS).toNumber()),
    );
    this.#leads.clear();
  }

  at(months: number): number {
    const half = Math.floor(2 * months);
    const force = this.#forces[Math.floor(half / HALF_MONTHS)] as number;
    return (this.byHalfMonth[half] as number) * exp(-force * (2 * months - half));
  }

  /** For each year, what carries a factor on by that share of a half month. Many policies have the same share. */
  lead(share: number): readonly number[] {
    let factors = this.#leads.get(share);
    if (!factors) {
      factors = this.#forces.map((force) => exp(-force * share));
      this.#leads.set(share, factors);
    }
    return factors;
  }
}

/** A factor at each of one policy's half months, which lie a little after those of the valuation. */
export class PolicyFactors {
  readonly #factors: Float64Array;
  /** Undefined where the policy's half months are the valuation's own. */
  readonly #lead: readonly number[] | undefined;
  /** The first of the policy's half months that is not past. */
  readonly #first: number;

  constructor(
    factors: Factors,
    monthsInForce: number,
    private readonly scale: number,
  ) {
    this.#first = Math.ceil(2 * monthsInForce) | 0;
    this.#factors = factors.byHalfMonth;
    this.#lead = this.#first === 2 * monthsInForce ? undefined : factors.lead(this.#first - 2 * monthsInForce);
  }

  /** `halfMonths` count from the policy's issue. */
  at(halfMonths: number): number {
    const time = (halfMonths - this.#first) | 0;
    const factor = (this.#factors[time] as number) * this.scale;
    return this.#lead === undefined ? factor : factor * (this.#lead[(time / HALF_MONTHS) | 0] as number);
  }
}

/** A factor as it is seen from `start` months after the date that it counts from, and times `scale`. */
class FactorsFrom {
  constructor(
    private readonly factors: Factors,
    private readonly start = 0,
    private readonly scale = 1,
  ) {}

  /** Works the factor out for that many months, and a little more. */
  reach(months: number): void {
    this.factors.reach(Math.floor((this.start + months) / 12) + 1);
  }

  at(months: number): number {
    return this.factors.at(this.start + months) * this.scale;
  }

  ofPolicy(monthsInForce: number): PolicyFactors {
    return new PolicyFactors(this.factors, monthsInForce - this.start, this.scale);
  }

  /** The same factor, seen that many months later. With `restarts`, it is 1 then. */
  later(months: number, restarts: boolean): FactorsFrom {
    this.reach(months);
    return new FactorsFrom(this.factors, this.start + months, this.scale / (restarts ? this.at(months) : 1));
  }
}

export class TimeValues {
  constructor(
    readonly discount: FactorsFrom,
    readonly inflation: FactorsFrom,
    readonly returns: Returns,
  ) {}

  reach(months: number): void {
    this.discount.reach(months);
    this.inflation.reach(months);
  }
}

export function timeValuesOf(assumptions: Assumptions): TimeValues {
  const { expenseInflation = ZERO, shock } = assumptions;
  const inflation = new Interest(expenseInflation.plus(shock?.inflation ?? ZERO), "forward");
  const discount = new FactorsFrom(new Factors(discountOf(assumptions), 1));
  return new TimeValues(
    discount,
    new FactorsFrom(new Factors(flatDiscount(inflation), -1)),
    Returns.assumed(assumptions, discount),
  );
}

/** A set's discount and inflation as they are seen that many months on: the forward rates, and expenses that have risen. */
export function rolledTimeValues(assumptions: Assumptions, months: number): TimeValues {
  const { discount, inflation, returns } = timeValuesOf(assumptions);
  // A flat rate looks the same from any day, and then gives the very same doubles.
  return new TimeValues(
    assumptions.interest ? discount : discount.later(months, true),
    inflation.later(months, false),
    returns.later(months),
  );
}
