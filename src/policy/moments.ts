import type { Discount } from "../actuarial/discount.js";
import type { Interest } from "../actuarial/interest.js";
import { Decimal, NOISE, ONE, sum, ZERO } from "../base/decimal.js";
import { at, range } from "../base/lists.js";
import type { Stream } from "./stream.js";

/**
 * With uniform deaths, the chance that a life is alive at the fraction f of a year is linear in f, and that of two lives
 * is quadratic. So a year's payments are worth a·M₀ + b·M₁ + c·M₂, where Mₖ is their value for a chance of f^k.
 */
export type Moments<N = Decimal> = readonly [N, N, N];

const NOTHING: Moments = [ZERO, ZERO, ZERO];
const NEGLIGIBLE = new Decimal("1e-37");

/** The value at the share a/m of a policy year of 1 that is due at its share b/m. */
export function discountBetween(discount: Discount, year: number, a: number, b: number, m: number): Decimal {
  const interest = discount.during(year);
  const usual = m === 1 && b > a ? interest.v : at(interest.periodic(m).discounts, b - a);
  return b === m && discount.correction ? usual.times(discount.correction(year, ONE)) : usual;
}

/** ∫ t^k · v^t dt from 0 to `width`, by its series, which holds at and near a rate of 0. */
function discountedPower({ delta }: Interest, width: Decimal, k: number): Decimal {
  const exponent = delta.times(width).neg();
  let total = ZERO;
  for (let [term, n] = [ONE, 0]; term.abs().gt(NEGLIGIBLE); term = term.times(exponent).div(++n))
    total = total.plus(term.div(n + k + 1));
  return total.times(width.pow(k + 1));
}

/** Makes the function that gives the moments of a benefit at the moment of death, for deaths in a span of that width. */
function atDeathMoments(interest: Interest, width: Decimal): (opens: Decimal, discount: Decimal) => Moments {
  const [flat, rising] = [discountedPower(interest, width, 0), discountedPower(interest, width, 1)];
  return (opens, discount) => [
    ZERO,
    discount.times(flat).neg(),
    discount.times(opens.times(flat).plus(rising)).times(-2),
  ];
}

type Timing = Pick<Stream, "on" | "frequency" | "atDeath" | "arrears">;

function deathMoments({ frequency: m, atDeath }: Timing, discount: Discount, year: number, gone: Decimal): Moments[] {
  const interest = discount.during(year);
  const whole = atDeath && atDeathMoments(interest, ONE.div(m));
  return range(0, m - 1).map((interval) => {
    const [opens, closes] = [new Decimal(interval).div(m), new Decimal(interval + 1).div(m)];
    if (closes.lte(gone)) return NOTHING;
    const from = Decimal.max(opens, gone);
    if (whole)
      return opens.gte(gone)
        ? whole(opens, discountBetween(discount, year, 0, interval, m))
        : atDeathMoments(interest, closes.minus(gone))(gone, interest.discount(gone));
    const fall = from.minus(closes).times(discountBetween(discount, year, 0, interval + 1, m));
    return [ZERO, fall, fall.times(from.plus(closes))];
  });
}

/** A payment on an anniversary is not inside the year. */
function annuityMoments({ frequency: m, arrears }: Timing, discount: Discount, year: number, gone: Decimal): Moments[] {
  const firstDue = Math.max(1, gone.times(m).minus(NOISE).ceil().toNumber());
  return range(0, m - 1).map((interval) => {
    const due = interval + Number(arrears);
    if (due < firstDue || due === m) return NOTHING;
    const [value, fraction] = [discountBetween(discount, year, 0, due, m).div(m), new Decimal(due).div(m)];
    const first = value.times(fraction);
    return [value, first, first.times(fraction)];
  });
}

/** What a stream of size 1 pays inside a policy year, as of the year's start. */
export interface YearMoments {
  byInterval: readonly Moments[];
  total: Moments;
}

/** No size changes more often than daily, so the intervals of a higher frequency are not kept. */
const MOST_INTERVALS = 365;
const TIMINGS_KEPT = 12;
const known = new WeakMap<Interest, Map<string, YearMoments>>();

/** Only what is still to come at the fraction `gone` of the year counts. */
export function yearMoments(timing: Timing, discount: Discount, year: number, gone = ZERO): YearMoments {
  const { on, frequency, atDeath, arrears } = timing;
  const interest = discount.during(year);
  const isUsual = gone.isZero() && !discount.correction;
  const key = `${on} ${frequency} ${atDeath} ${arrears}`;
  const kept = isUsual ? known.get(interest)?.get(key) : undefined;
  if (kept) return kept;

  const all = (on === "DEATH" ? deathMoments : annuityMoments)(timing, discount, year, gone);
  const totalOf = (k: number): Decimal => sum(all.map((moments) => at(moments, k)));
  const moments: YearMoments = {
    byInterval: frequency <= MOST_INTERVALS ? all : [],
    total: [totalOf(0), totalOf(1), totalOf(2)],
  };
  if (isUsual) {
    const timings = known.get(interest) ?? new Map<string, YearMoments>();
    if (timings.size >= TIMINGS_KEPT) timings.clear();
    known.set(interest, timings.set(key, moments));
  }
  return moments;
}
