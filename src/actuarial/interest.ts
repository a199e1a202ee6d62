import { finiteDecimal } from "../base/checks.js";
import { Decimal, ONE, sum, ZERO } from "../base/decimal.js";
import { at, range } from "../base/lists.js";
import { badInput } from "../base/refusal.js";

const MIN_RATE = new Decimal("-0.5");
/** Below 10^this, 1 + x would lose too many of x's digits, so series take over. */
const SERIES_EXPONENT = -6;
const FREQUENCIES_KEPT = 4;
const VALUES_KEPT = 400;

export const isInterest = (rate: Decimal): boolean => rate.gt(MIN_RATE) && rate.lt(ONE);

export function requireInterest(field: string, rate: Decimal): void {
  if (isInterest(rate)) return;
  const hint = rate.abs().lt(100) && rate.gt(-50) ? ` For ${rate}%, write ${rate.div(100)}.` : "";
  throw badInput(field, `${field} is a fraction strictly between -0.5 and 1, not ${rate}.${hint}`);
}

/** Σ (−x)^k / divisor(k), to the working precision for a small x. */
function alternatingSeries(x: Decimal, divisors: readonly number[]): Decimal {
  return sum(divisors.map((divisor, k) => x.neg().pow(k).div(divisor)));
}

/** The functions of m payments a year. They are finite sums, not quotients, so they hold at and near i = 0. */
export interface Periodic {
  /** v^(j/m) for j = 0 … m */
  discounts: Decimal[];
  /** ä^(m) for one year certain: d / d^(m) */
  yearInAdvance: Decimal;
  /** i / i^(m) */
  acceleration: Decimal;
  alpha: Decimal;
  beta: Decimal;
}

/**
 * An annual effective rate of interest `i`, with the functions derived from that rate, such as the discount factor `v`,
 * the rate of discount `d` and the force of interest `delta`.
 *
 * @example
 * const interest = new Interest(new Decimal("0.25"));
 * present(interest.v); // 0.8
 * present(interest.d); // 0.2
 */
export class Interest {
  readonly i: Decimal;
  readonly v: Decimal;
  readonly d: Decimal;
  #delta?: Decimal;
  #iOverDelta?: Decimal;
  readonly #values = new Map<number | string, Decimal>();
  readonly #periodic = new Map<number, Periodic>();

  /** A forward rate between two allowed spot rates may itself lie anywhere above −1. */
  constructor(rate: Decimal, kind?: "forward") {
    this.i = finiteDecimal("interest", rate);
    if (kind !== "forward" || rate.lte(-1)) requireInterest("interest", this.i);
    this.v = ONE.div(ONE.plus(this.i));
    this.d = this.i.times(this.v);
  }

  get delta(): Decimal {
    this.#delta ??=
      this.i.e < SERIES_EXPONENT ? this.i.times(alternatingSeries(this.i, [1, 2, 3, 4, 5, 6])) : ONE.plus(this.i).ln();
    return this.#delta;
  }

  get iOverDelta(): Decimal {
    this.#iOverDelta ??= this.i.isZero() ? ONE : this.i.div(this.delta);
    return this.#iOverDelta;
  }

  /** Each cell of a tariff asks for the same few values. */
  #kept(key: number | string, compute: () => Decimal): Decimal {
    const known = this.#values.get(key);
    if (known) return known;
    const value = compute();
    if (this.#values.size < VALUES_KEPT) this.#values.set(key, value);
    return value;
  }

  /** v^n */
  power(years: number): Decimal {
    return this.#kept(years, () => this.v.pow(years));
  }

  /** v^t */
  discount(years: Decimal): Decimal {
    return years.isInteger()
      ? this.power(years.toNumber())
      : this.#kept(`v^${years}`, () => this.delta.times(years).neg().exp());
  }

  periodic(m: number): Periodic {
    const known = this.#periodic.get(m);
    if (known) return known;

    const step = this.discount(ONE.div(m));
    const discounts = [ONE];
    for (let j = 1; j < m; j++) discounts.push(at(discounts, -1).times(step));
    const yearInAdvance = sum(discounts).div(m);
    const beta = sum(discounts.map((discount, j) => discount.times(j))).div(this.v.times(m * m));
    const periodic = {
      discounts: [...discounts, this.v],
      yearInAdvance,
      acceleration: m === 1 ? ONE : yearInAdvance.times(step).div(this.v),
      alpha: yearInAdvance.plus(beta.times(this.d)),
      beta,
    };
    // Only a few frequencies are kept, so that a cached rate stays small.
    if (this.#periodic.size >= FREQUENCIES_KEPT) this.#periodic.clear();
    this.#periodic.set(m, periodic);
    return periodic;
  }

  /** i^(m) */
  nominalInterest(m: number): Decimal {
    return this.i.div(this.periodic(m).acceleration);
  }

  /** d^(m) */
  nominalDiscount(m: number): Decimal {
    return this.d.div(this.periodic(m).yearInAdvance);
  }

  /** ä^(m) certain */
  certainInAdvance(years: number, m = 1): Decimal {
    const annual = this.#kept(`ä${years}`, () =>
      range(1, years).reduce((later) => later.times(this.v).plus(ONE), ZERO),
    );
    return m === 1 ? annual : annual.times(this.periodic(m).yearInAdvance);
  }

  /** a^(m) certain */
  certainInArrears(years: number, m = 1): Decimal {
    return this.certainInAdvance(years, m).times(at(this.periodic(m).discounts, 1));
  }

  /** ā certain */
  certainContinuous(years: Decimal): Decimal {
    const exponent = this.delta.times(years);
    if (exponent.isZero()) return years;
    if (exponent.e < SERIES_EXPONENT) return years.times(alternatingSeries(exponent, [1, 2, 6, 24, 120, 720]));
    return ONE.minus(this.discount(years)).div(this.delta);
  }
}
