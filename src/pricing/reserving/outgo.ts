import { at } from "../../base/lists.js";
import type { Numbers, Real } from "../../base/numbers.js";
import type { Ring, Units } from "../../policy/recursion.js";
import { type Cover, returnsPremiums, type Stream } from "../../policy/stream.js";
import { isCharged } from "../loadings.js";
import { Trace } from "../trace.js";
import type { CostRates, Funding, PremiumPeriod } from "./funding.js";

/** What a policy's covers and costs are worth, and what its premiums leave to pay for them. */

/** The present values of a policy's payments, at one moment and for an amount of 1. */
export interface PresentValues<N> {
  readonly numbers: Numbers<N>;
  presentValue(stream: Stream): N;
}

/** What a part's covers are worth, for an amount of 1 and a gross premium of 1. */
export interface Benefits<N> {
  /** B: every cover but the return of premiums. */
  fixed: N;
  /** The annuities among the `fixed` covers. */
  annuities: N;
  /** R, where premiums are returned. */
  returned?: N;
}

function inWords({ on, pattern, names: { lives, period, states } }: Cover): string {
  const terms = [on, lives, period, pattern.shape].join(", ").toLowerCase().replaceAll("_", " ");
  return `share · Σ v^t · probability · size: ${terms}${states ? `; states: ${states.join(", ")}` : ""}`;
}

export function benefitsOf<N extends Real<N>>(
  covers: readonly Cover[],
  values: PresentValues<N>,
  trace = Trace.NONE,
): Benefits<N> {
  const { zero } = values.numbers;
  const benefits: Benefits<N> = { fixed: zero, annuities: zero, returned: undefined };
  for (const cover of covers) {
    const returns = returnsPremiums(cover);
    const value = values.presentValue(cover).times(cover.share);
    if (trace.wanted)
      trace.step(
        `${returns ? "R" : "B"}_${cover.names.key}`,
        `${cover.names.title ?? cover.names.key}, for ${returns ? "a premium" : "an amount"} of 1`,
        value,
        inWords(cover),
      );
    if (returns) benefits.returned = value.plus(benefits.returned ?? zero);
    else benefits.fixed = benefits.fixed.plus(value);
    if (!returns && cover.on === "ANNUITY") benefits.annuities = benefits.annuities.plus(value);
  }
  return benefits;
}

/** All the benefits, with premiums returned at that rate. */
export const worthOf = <N extends Ring<N>>({ fixed, returned }: Benefits<N>, charged: N): N =>
  returned ? fixed.plus(returned.times(charged)) : fixed;

/** A number that a loading can be applied to. Loadings are decimals, or the cells of a workbook. */
export interface Loadable<N, Rate> extends Ring<N> {
  plus(other: N | Rate): N;
  minus(other: N | Rate): N;
  times(other: N | Rate): N;
}

export type ValueOf<N> = (stream: Stream) => N;

/** One part's costs, for an amount of 1. Quotes, reserves, projections and workbooks all take them from here. */
export class PartCosts<N extends Loadable<N, Rate>, Rate> {
  constructor(
    readonly funding: Funding,
    private readonly rates: CostRates<Rate>,
    readonly units: Units<N>,
  ) {}

  /** A loading of 0 needs no stream. */
  #on(stream: Stream | undefined, name: keyof CostRates<Rate>, value: ValueOf<N>): N {
    const rate = this.rates[name];
    return stream && rate && isCharged(this.funding.costs[name]) ? value(stream).times(rate) : this.units.zero;
  }

  /** The cost of paying annuities (f) and of administration (β1 and β3). */
  running({ annuities }: Pick<Benefits<N>, "annuities">, value: ValueOf<N>): N {
    const { administration, afterPremiums } = this.funding;
    const costs = annuities.times(this.rates.annuityPayment).plus(this.#on(administration, "administration", value));
    return afterPremiums ? costs.plus(this.#on(afterPremiums, "administrationAfterPremiums", value)) : costs;
  }

  /** The running costs of a policy that has been made paid-up. */
  paidUp({ annuities }: Pick<Benefits<N>, "annuities">, value: ValueOf<N>): N {
    const names = this.rates.paidUpAdministration
      ? (["paidUpAdministration"] as const)
      : (["administration", "administrationAfterPremiums"] as const);
    return names.reduce(
      (costs, name) => costs.plus(this.#on(this.funding.administration, name, value)),
      annuities.times(this.rates.annuityPayment),
    );
  }

  premiumSum(gross: N): N {
    return gross.times(this.rates.premiumSum);
  }

  /** α1 and α2, on a first premium of `gross`. */
  #initialCommission(gross: N): N {
    const { commission, premiumSumCommission } = this.rates;
    const onFirst = gross.times(commission);
    return premiumSumCommission ? onFirst.plus(this.premiumSum(gross).times(premiumSumCommission)) : onFirst;
  }

  /** α, α1 and α2. */
  initial(gross: readonly N[]): N {
    return this.#initialCommission(at(gross, 0)).plus(this.rates.acquisition);
  }

  /** The initial costs that the premiums before any renewal have yet to repay. */
  unrecovered(gross: readonly N[], value: ValueOf<N>, atIssue: ValueOf<N>): N {
    const { premiums } = at(this.funding.periods, 0);
    return this.initial(gross).times(value(premiums)).div(atIssue(premiums));
  }

  /** A period's premiums after collection (γ) and the commission by year, for a first premium of 1. */
  #collected({ premiums, commissions }: PremiumPeriod, value: ValueOf<N>): N {
    const collected = this.units.one.minus(this.rates.collection).times(value(premiums));
    return commissions ? collected.minus(value(commissions)) : collected;
  }

  /** What is left of the premiums after their own costs, β2 included. `gross` has the rates of the last periods, or of all. */
  kept(gross: readonly N[], value: ValueOf<N>): N {
    const { periods, paying } = this.funding;
    const collected = gross.reduce(
      (total, rate, index) => total.plus(rate.times(this.#collected(at(periods, index - gross.length), value))),
      this.units.zero,
    );
    return collected.minus(paying ? value(paying).times(this.rates.premiumAdministration) : this.units.zero);
  }

  /**
   * The gross rate of each period, from the last one back. Each leaves an active policy with no gross reserve at the
   * period's start, so it pays for all that happens in the period, claims that go on afterwards included.
   */
  grossRates(
    futureAt: (year: number) => PartFuture<N>,
    solve: (outgo: N, kept: N, returned: N | undefined, year: number) => N,
    cardRate?: N,
  ): N[] {
    const later: N[] = [];
    for (const period of this.funding.periods.toReversed()) {
      const { from } = period.premiums;
      const { benefits, value } = futureAt(from);
      const paid = cardRate ? worthOf(benefits, cardRate) : benefits.fixed;
      const outgo = paid.plus(this.running(benefits, value)).minus(this.kept(later, value));
      const [kept, returned] = [this.#collected(period, value), cardRate ? undefined : benefits.returned];
      const rate =
        from > 0
          ? solve(outgo, kept, returned, from)
          : solve(outgo.plus(this.rates.acquisition), kept.minus(this.#initialCommission(this.units.one)), returned, 0);
      later.unshift(rate);
    }
    return later;
  }
}

/** What is still to come for one part, at one moment. */
export interface PartFuture<N> {
  benefits: Benefits<N>;
  value: ValueOf<N>;
}

export const premiumsOf = ({ periods }: Funding): Stream[] => periods.map(({ premiums }) => premiums);

/** The value of premiums at these rates, which are those of the last `streams`, or of all. */
export const premiumsValue = <N extends Ring<N>>(
  streams: readonly Stream[],
  rates: readonly N[],
  value: ValueOf<N>,
  { zero }: Units<N>,
): N => rates.reduce((total, rate, index) => total.plus(rate.times(value(at(streams, index - rates.length)))), zero);

/** The net rate of each stream of premiums, which leaves an active policy with no net reserve at the stream's start. */
export function netRates<N extends Ring<N>>(
  streams: readonly Stream[],
  futureAt: (year: number) => PartFuture<N>,
  charged: N,
  units: Units<N>,
  keep: (rate: N, year: number) => N = (rate) => rate,
): N[] {
  const later: N[] = [];
  for (const stream of streams.toReversed()) {
    const { benefits, value } = futureAt(stream.from);
    const unpaid = worthOf(benefits, charged).minus(premiumsValue(streams, later, value, units));
    later.unshift(keep(unpaid.div(value(stream)), stream.from));
  }
  return later;
}
