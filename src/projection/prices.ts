import { asNumber } from "../base/as-number.js";
import type { Decimal } from "../base/decimal.js";
import { lazy } from "../base/lazy.js";
import { at, range } from "../base/lists.js";
import { DECIMALS, type Numbers, type Real } from "../base/numbers.js";
import type { Pair } from "../base/pair.js";
import { PAIRS } from "../base/pairs.js";
import { isUnpriced } from "../base/refusal.js";
import { isBought, yearsRunning } from "../policy/policy.js";
import { currencyOf } from "../pricing/plan/currency.js";
import { boughtParts } from "../pricing/plan/parts.js";
import type { PlanPolicy } from "../pricing/plan/policy.js";
import { priceAt, type Rated, ratedOf } from "../pricing/plan/premium.js";
import { hasLevelPremiums, rateIn } from "../pricing/reserving/funding.js";
import { type Holding, perPolicy } from "./holding.js";
import { instalmentShare } from "./savings/account-model.js";
import type { Valuers } from "./values/valuers.js";

interface RoughTerms {
  /** The highest first. */
  bands: { from: number; factor: number }[];
  fee: number;
  /** Of a year's premium, in one instalment. */
  share: number;
  /** The currency's smallest units in 1. */
  units: number;
  tax: number;
}

/** In a currency's smallest units. It keeps the noise of doubles from tipping an exact half down. */
const NOISE = 1e-6;
/** A premium that is rounded afresh each year drifts by less than this share. */
const ROUNDING_SHARE = 0.005;

/** What the policies of one contract pay, for any amounts. `amounts` has one for each of the policy's parts. */
export class Prices {
  readonly isLevel: boolean;
  readonly #rated = lazy(() => ratedOf(this.policy, this.valuers.exact));
  readonly #ratedInPairs = lazy(() => ratedOf(this.policy, this.valuers.quick));
  /** By policy year and part, as far as the premiums change. */
  readonly #rates = lazy(() =>
    this.valuers.cache.settled(
      () => this.#ratesIn(this.#ratedInPairs(), PAIRS),
      () => this.#ratesIn(this.#rated(), DECIMALS),
    ),
  );
  /** Empty where the plan has no price. */
  readonly #ratesIfAny = lazy(() => {
    try {
      return this.#rates();
    } catch (error) {
      // Loadings that leave no price do not stop a row with an instalment of its own. A table that ends too soon does.
      if (isUnpriced(error) && error.field !== "age") return [];
      throw error;
    }
  });
  readonly #terms = lazy((): RoughTerms => {
    const { basis, loadings, frequency, frequencyFactor } = this.policy;
    const bands = basis.terms.bands.map(({ from, factor }) => ({ from: asNumber(from), factor: asNumber(factor) }));
    return {
      bands: bands.sort((a, b) => b.from - a.from),
      fee: asNumber(loadings.policyFee),
      share: frequencyFactor ? asNumber(frequencyFactor) : 1 / frequency,
      units: 10 ** currencyOf(basis.terms).places,
      tax: asNumber(basis.terms.premiumTax),
    };
  });

  constructor(
    private readonly policy: PlanPolicy,
    private readonly valuers: Valuers,
  ) {
    this.isLevel = hasLevelPremiums(policy);
  }

  #ratesIn<N extends Real<N> & (Pair | Decimal)>({ rates }: Rated<N>, numbers: Numbers<N>): number[][] {
    const years = this.isLevel ? 1 : Math.min(this.policy.premiums.until, yearsRunning(this.policy));
    return range(0, years - 1).map((year) =>
      rates.map(({ funding, charged }) => asNumber(rateIn(funding, charged, year, numbers))),
    );
  }

  /** The first instalment with its tax, as a quote has it. */
  instalment(amounts: readonly Decimal[]): number {
    const { account, basis } = this.policy;
    if (account) return asNumber(account.premiums[0]);
    const { terms } = basis;
    const parts = boughtParts(this.policy, amounts);
    return this.valuers.cache.settled(
      () => priceAt(this.#ratedInPairs(), parts, terms, PAIRS).instalment.high,
      () => priceAt(this.#rated(), parts, terms, DECIMALS).instalment.toNumber(),
    );
  }

  /** The first yearly or single premium of a part, for an amount of 1. */
  chargedRate(part: number): number {
    return at(at(this.#rates(), 0), part);
  }

  #rounded(money: number): number {
    const { units } = this.#terms();
    return Math.round(money * units + NOISE) / units;
  }

  /** What the insurer keeps of an instalment. Where a rounded amount and its rounded tax make up the instalment, it is that amount. */
  beforeTax(instalment: number): number {
    if (!this.policy.basis.terms.premiumTax) return instalment;
    const { tax, units } = this.#terms();
    const whole = this.#rounded(instalment / (1 + tax));
    return Math.abs(whole + this.#rounded(whole * tax) - instalment) * units < NOISE ? whole : instalment / (1 + tax);
  }

  #inDoubles(amounts: readonly number[], year: number, isRounded: boolean): number {
    const { bands, fee, share } = this.#terms();
    const rates = this.#rates()[year] ?? at(this.#rates(), -1);
    const bought = this.policy.parts.findLastIndex(isBought) + 1;
    let instalment = isRounded ? this.#rounded(fee * share) : fee * share;
    for (let part = 0; part < bought; part++) {
      const amount = amounts[part] as number;
      const yearly = amount * (rates[part] as number) + (part === 0 ? (rates[bought] ?? 0) : 0);
      const own = yearly * (bands.find(({ from }) => from <= amount)?.factor ?? 1) * share;
      instalment += isRounded ? this.#rounded(own) : own;
    }
    return instalment;
  }

  /** A year's instalment before tax, in doubles and unrounded, which is quick enough for every row. Undefined where the plan has no price. */
  rough(amounts: readonly number[], year = 0): number | undefined {
    return !this.policy.account && this.#ratesIfAny().length > 0 ? this.#inDoubles(amounts, year, false) : undefined;
  }

  /** Whether an instalment before tax is the plan's price in that year, but for another system's way of rounding. */
  #isPriceIn(year: number, instalment: number, amounts: readonly number[]): boolean {
    const price = this.rough(amounts, year);
    return (
      price !== undefined &&
      Math.abs(price - instalment) <= ROUNDING_SHARE * price + (amounts.length + 1) / this.#terms().units
    );
  }

  /** The policy years, counted from 0, in which an instalment before tax is the plan's price. Empty where it is the first year's price. */
  laterYearsPricedAt(instalment: number, amounts: readonly number[]): number[] {
    const isPriceIn = (year: number): boolean => this.#isPriceIn(year, instalment, amounts);
    return isPriceIn(0) ? [] : [...this.#ratesIfAny().keys()].filter(isPriceIn);
  }

  /**
   * Makes the function that gives a holding's instalments in each policy year. Policies that pay the plan's price go on
   * paying it to the cent, and the instalments of any others change in the same proportion as the price.
   */
  byYear(holding: Holding): (year: number) => number {
    const { scale, instalments } = holding;
    const { account } = this.policy;
    if (account && account.premiums.length > 1) return (year) => instalments * instalmentShare(account, year);
    if (this.isLevel || instalments === 0) return () => instalments;
    const amounts = holding.amounts.map((total) => perPolicy(holding, total));
    const paysPrice = Math.abs(instalments / scale - this.#inDoubles(amounts, 0, true)) * this.#terms().units < NOISE;
    const first = this.#inDoubles(amounts, 0, paysPrice);
    const years = this.#rates().map((_, year) =>
      first === 0 ? instalments : (instalments * this.#inDoubles(amounts, year, paysPrice)) / first,
    );
    return (year) => years[year] ?? at(years, -1);
  }
}
