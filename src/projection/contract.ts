import type { ColumnCache } from "../actuarial/column-cache.js";
import { Decimal, ONE, ZERO } from "../base/decimal.js";
import { lazy } from "../base/lazy.js";
import { at } from "../base/lists.js";
import { DECIMALS } from "../base/numbers.js";
import { PAIRS } from "../base/pairs.js";
import type { Basis } from "../pricing/basis.js";
import { START } from "../pricing/plan/dates.js";
import type { PlanInput } from "../pricing/plan/input.js";
import type { Part, Policy } from "../pricing/plan/policy.js";
import { policyOf } from "../pricing/plan/policy.js";
import { priceAt } from "../pricing/plan/premium.js";
import { ratedOf } from "../pricing/plan/quote.js";
import { afterYears, endOf, Reserves } from "../pricing/plan/reserves.js";
import { hasCashValue, surrenderChargeIn } from "../pricing/plan/schedule.js";
import type { PlanTerms } from "../pricing/plan/terms.js";
import { Trace } from "../pricing/trace.js";
/** All that policies with the same answers have in common, whatever their amounts and their time in force. */
export class Contract {
  /** On the product's own basis. */
  readonly policy: Policy;
  /** Until its last cover ends. Infinity is for life. */
  readonly years: number;
  readonly #rated = lazy(() => ratedOf(this.input, this.basis, this.cache, DECIMALS, Trace.NONE));
  readonly #ratedInPairs = lazy(() => ratedOf(this.input, this.basis, this.cache, PAIRS, Trace.NONE));
  /** Of each part, for an amount of 1. */
  readonly #reserves = lazy(() =>
    this.policy.parts.map((part) => new Reserves({ ...this.policy, parts: [{ ...part, amount: ONE }] }, this.cache)),
  );
  readonly #known = new Map<string, number[]>();

  /** The input has been completed. */
  constructor(
    readonly input: PlanInput,
    readonly basis: Basis<PlanTerms>,
    private readonly cache: ColumnCache,
    /** Tells it from the other contracts of a book. */
    readonly key = "",
  ) {
    this.policy = policyOf(input, basis, cache);
    this.years = endOf(this.policy);
  }

  partsWith(amounts: readonly Decimal[]): Part[] {
    return this.policy.parts.map((part, index) => ({ ...part, amount: at(amounts, index) }));
  }

  /** The product's price for these amounts, one for each part. */
  instalment(amounts: readonly Decimal[]): Decimal {
    const [parts, { terms }] = [this.partsWith(amounts), this.basis];
    return this.cache.settled(
      () => new Decimal(PAIRS.text(priceAt(this.#ratedInPairs(), parts, terms, PAIRS).instalment)),
      () => priceAt(this.#rated(), parts, terms, DECIMALS).instalment,
    );
  }

  grossRate(part: number): number {
    return at(this.#rated().rates, part).gross.toNumber();
  }

  #once(name: string, read: (reserves: Reserves) => Decimal): number[] {
    const values = this.#known.get(name) ?? this.#reserves().map((each) => read(each).toNumber());
    this.#known.set(name, values);
    return values;
  }

  #before(year: number): number[] {
    return this.#once(`before ${year}`, (each) => each.at({ from: { year, fraction: ZERO } }, "GROSS"));
  }

  /** The same once the initial costs, and what was due for the year before, have been paid. */
  #after(year: number): number[] {
    const { term, parts } = this.policy;
    if (year === 0) return this.#once("issued", (each) => each.at({ from: START }, "GROSS").minus(each.initialCosts));
    const paysThen = year === term || parts.some(({ covers }) => covers.some(({ pays }) => pays === "INCIDENCE"));
    return paysThen ? this.#once(`after ${year}`, (each) => each.at(afterYears(year), "GROSS")) : this.#before(year);
  }

  /**
   * By part, for an amount of 1, and before the floor of 0. Between anniversaries the reserve is interpolated, with the
   * part of the premiums that is paid and not yet earned.
   */
  surrenderRates(months: number): number[] | undefined {
    const { policy } = this;
    const [year, share] = [Math.floor(months / 12), (months % 12) / 12];
    if (!hasCashValue(policy, year)) return undefined;
    const kept = 1 - surrenderChargeIn(policy.basis.terms, Math.ceil(months / 12)).toNumber();
    if (share === 0) return this.#before(year).map((reserve) => kept * reserve);

    const { frequency, premiumTerm } = policy;
    const unearned =
      year < Math.max(1, premiumTerm) ? Math.ceil(((months % 12) * frequency) / 12) / frequency - share : 0;
    const [next, premiums] = [this.#before(year + 1), this.#once("premium", ({ keptPremium }) => keptPremium)];
    return this.#after(year).map(
      (reserve, part) => kept * ((1 - share) * reserve + share * at(next, part) + unearned * at(premiums, part)),
    );
  }
}

/** Some policies of one contract, with their sums. */
export interface Holding {
  count: number;
  instalments: number;
  /** By part. */
  amounts: readonly number[];
}

/** `rates` has each part's from `start` on. */
export function surrenderValue(rates: ArrayLike<number>, start: number, amounts: readonly number[]): number {
  let value = 0;
  for (let part = 0; part < amounts.length; part++)
    value += (rates[start + part] as number) * (amounts[part] as number);
  return Math.max(0, value);
}
