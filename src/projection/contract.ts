import type { ColumnCache } from "../actuarial/column-cache.js";
import { Decimal } from "../base/decimal.js";
import { lazy } from "../base/lazy.js";
import { at, range } from "../base/lists.js";
import { DECIMALS, type Numbers, type Real } from "../base/numbers.js";
import type { Pair } from "../base/pair.js";
import { PAIRS } from "../base/pairs.js";
import { isUnpriced } from "../base/refusal.js";
import { endOf, monthsBetweenDueDates, yearsRunning } from "../policy/policy.js";
import { floorsEachPart, hasCashValue, surrenderChargeIn } from "../policy/surrender.js";
import { valuerIn } from "../policy/values.js";
import type { Basis } from "../pricing/basis.js";
import type { PlanInput } from "../pricing/plan/input.js";
import type { PlanPart } from "../pricing/plan/parts.js";
import { type PlanPolicy, policyOf } from "../pricing/plan/policy.js";
import { priceAt, ratedOf } from "../pricing/plan/premium.js";
import type { PlanTerms } from "../pricing/plan/terms.js";
import { SurrenderValues } from "../pricing/reserving/surrender-values.js";
import { asNumber } from "./as-number.js";

/** What one part's surrender values are made of, for an amount of 1. */
interface CashValues {
  /** The gross reserve at each anniversary, without a maturity that is due then. */
  reserves: Float64Array;
  maturity: number;
  keptPremium: number;
}

interface RoughPrices {
  /** The gross rate of each part. */
  rates?: number[];
  /** The highest first. */
  bands: { from: number; factor: number }[];
  fee: number;
  /** Of a year's premium, in one instalment. */
  share: number;
}

/** All that policies with the same answers have in common, whatever their amounts and their time in force. */
export class Contract {
  /** On the product's own basis. */
  readonly policy: PlanPolicy;
  /** Until its last cover ends. Infinity is for life. */
  readonly years: number;
  /** Every due date of the policy is a whole number of such runs of months from its start. */
  readonly monthsBetweenDueDates: number;
  readonly #rated = lazy(() => ratedOf(this.policy, valuerIn(DECIMALS, this.cache)));
  readonly #ratedInPairs = lazy(() => ratedOf(this.policy, valuerIn(PAIRS, this.cache)));
  readonly #roughPrices = lazy(() => this.#roughPricesOf());
  readonly #cashValues = lazy(() =>
    this.cache.settled(
      () => this.#cashValuesIn(PAIRS),
      () => this.#cashValuesIn(DECIMALS),
    ),
  );

  /** The input has been completed. */
  constructor(
    readonly input: PlanInput,
    readonly basis: Basis<PlanTerms>,
    private readonly cache: ColumnCache,
    /** Tells it from the other contracts of a book. */
    readonly key = "",
    /** No more premiums are due, whatever the premium term. */
    readonly paidUp = false,
  ) {
    this.policy = policyOf(input, basis, cache);
    this.years = endOf(this.policy);
    this.monthsBetweenDueDates = monthsBetweenDueDates(this.policy);
  }

  partsWith(amounts: readonly Decimal[]): PlanPart[] {
    return this.policy.parts.map(({ rider }, index) => ({ rider, amount: at(amounts, index) }));
  }

  /** The product's price for these amounts, one for each part. */
  instalment(amounts: readonly Decimal[]): Decimal {
    const [parts, { terms }] = [this.partsWith(amounts), this.basis];
    return this.cache.settled(
      () => new Decimal(PAIRS.text(priceAt(this.#ratedInPairs(), parts, terms, PAIRS).instalment)),
      () => priceAt(this.#rated(), parts, terms, DECIMALS).instalment,
    );
  }

  /** The yearly or single gross premium of a part, for an amount of 1. */
  grossRate(part: number): number {
    return this.cache.settled(
      () => asNumber(at(this.#ratedInPairs().rates, part).gross),
      () => asNumber(at(this.#rated().rates, part).gross),
    );
  }

  /** The same price in doubles and unrounded, which is quick enough for every row. Undefined where the plan has no price. */
  roughInstalment(amounts: readonly number[]): number | undefined {
    const { rates, bands, fee, share } = this.#roughPrices();
    if (!rates) return undefined;
    let yearly = fee;
    for (let part = 0; part < amounts.length; part++) {
      const amount = amounts[part] as number;
      yearly += amount * (rates[part] as number) * (bands.find(({ from }) => from <= amount)?.factor ?? 1);
    }
    return yearly * share;
  }

  #roughPricesOf(): RoughPrices {
    const { parts, basis, loadings, frequency, frequencyFactor } = this.policy;
    const bands = basis.terms.bands.map(({ from, factor }) => ({ from: from.toNumber(), factor: factor.toNumber() }));
    const terms = {
      bands: bands.sort((a, b) => b.from - a.from),
      fee: loadings.policyFee.toNumber(),
      share: frequencyFactor?.toNumber() ?? 1 / frequency,
    };
    try {
      return { ...terms, rates: parts.map((_, part) => this.grossRate(part)) };
    } catch (error) {
      // Loadings that leave no price do not stop a row with an instalment of its own. A table that ends too soon does.
      if (isUnpriced(error) && error.field !== "age") return terms;
      throw error;
    }
  }

  #cashValuesIn<N extends Real<N> & (Pair | Decimal)>(numbers: Numbers<N>): CashValues[] {
    const { policy, cache, paidUp } = this;
    const reserves = new SurrenderValues(policy, valuerIn(numbers, cache));
    const years = range(0, yearsRunning(policy));
    return policy.parts.map((_, part) => ({
      reserves: Float64Array.from(years, (year) => asNumber(reserves.reserve(part, year, paidUp))),
      maturity: asNumber(reserves.maturity(part)),
      keptPremium: paidUp ? 0 : asNumber(reserves.keptPremium(part)),
    }));
  }

  /**
   * By part, for an amount of 1, and before the floor of 0. Between anniversaries the reserve is interpolated, with the
   * part of the premiums that is paid and not yet earned.
   */
  surrenderRates(months: number): number[] | undefined {
    const { policy } = this;
    const [year, share] = [Math.floor(months / 12), (months % 12) / 12];
    if (!hasCashValue(policy, year)) return undefined;
    const kept = 1 - surrenderChargeIn(policy, Math.ceil(months / 12)).toNumber();
    const { frequency, premiumTerm, term } = policy;
    const unearned =
      year < Math.max(1, premiumTerm) ? Math.ceil(((months % 12) * frequency) / 12) / frequency - share : 0;
    const rates = this.#cashValues().map(({ reserves, maturity, keptPremium }) => {
      // The assumed tables may let a life last longer than the product's own.
      const [opening = 0, closing = 0] = [reserves[year], reserves[year + 1]];
      const matures = Math.ceil(months / 12) === term ? maturity : 0;
      if (share === 0) return kept * (opening + matures);
      return kept * ((1 - share) * opening + share * (closing + matures) + unearned * keptPremium);
    });
    return floorsEachPart(policy) ? rates.map((rate) => Math.max(0, rate)) : rates;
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
