import type { Decimal } from "../../base/decimal.js";
import { lazy } from "../../base/lazy.js";
import { at } from "../../base/lists.js";
import type { Real } from "../../base/numbers.js";
import { withoutLapses } from "../../policy/policy.js";
import { atAnniversary } from "../../policy/standing.js";
import type { Stream } from "../../policy/stream.js";
import type { StreamValues } from "../../policy/stream-values.js";
import type { PolicyValues, Valuer } from "../../policy/values.js";
import { modifiedNetRate } from "./crvm.js";
import type { LoadedPart, LoadedPolicy } from "./funding.js";
import { benefitsOf, netRates, PartCosts, type PartFuture, premiumsOf, type ValueOf } from "./outgo.js";
import { type PartRates, premiumRates } from "./premium-rates.js";
import { surrendersOf } from "./surrender-values.js";

/** One part's net premiums by some method: their streams, and the rate of each for an amount of 1. */
export interface NetPremiums<N> {
  streams: readonly Stream[];
  rates: readonly N[];
}

/** The first year pays for all that happens in it, claims that go on included, and the later years for themselves. */
const withFirstYearApart = (streams: readonly Stream[]): Stream[] =>
  streams.flatMap((stream) =>
    stream.from === 0 && stream.until > 1
      ? [
          { ...stream, until: 1 },
          { ...stream, from: 1 },
        ]
      : stream,
  );

/** The net premiums of a reserve pay for no bonus. */
const guaranteed = (part: LoadedPart): LoadedPart =>
  part.covers.some(({ bonus }) => bonus) ? { ...part, covers: part.covers.filter(({ bonus }) => !bonus) } : part;

/**
 * All of a policy's reserves that does not depend on its amounts, part by part. The premiums are as they were `priced`,
 * and `valued` may be the same policy on another basis.
 */
export class ReserveRates<N extends Real<N>> {
  /** Of the policy as it is valued. */
  readonly values: PolicyValues<N>;
  readonly premiums: PartRates<N>[];
  readonly costs: PartCosts<N, Decimal>[];
  readonly surrenders: StreamValues<N>[] | undefined;

  readonly net: () => NetPremiums<N>[] = lazy(() => this.#netPremiumsOn((streams) => streams));
  readonly preliminary: () => NetPremiums<N>[] = lazy(() => this.#netPremiumsOn(withFirstYearApart));
  readonly modified: () => NetPremiums<N>[] = lazy(() => {
    const values = { own: this.values, withoutLapses: this.valuer(withoutLapses(this.valued)) };
    return this.valued.parts.map((part, index) => ({
      streams: premiumsOf(part.funding),
      rates: [modifiedNetRate(guaranteed(part), this.charged(index), this.#futureAt(index), values)],
    }));
  });

  constructor(
    readonly priced: LoadedPolicy,
    private readonly valuer: Valuer<N>,
    readonly valued: LoadedPolicy = priced,
  ) {
    const values = valuer(priced);
    const surrenders = surrendersOf(priced, valuer, values);
    this.premiums = premiumRates(priced, values, surrenders);
    this.values = valued === priced ? values : valuer(valued);
    this.surrenders = valued === priced ? surrenders : surrendersOf(priced, valuer, this.values, valued);
    this.costs = valued.parts.map(
      ({ funding }, part) => new PartCosts<N, Decimal>(funding, at(priced.parts, part).funding.costs, values.numbers),
    );
  }

  /** A part's first premium as the customer pays it. */
  charged(part: number): N {
    return at(at(this.premiums, part).charged, 0);
  }

  /** For an active policy at an anniversary, with the surrender values among its benefits. */
  #futureAt(part: number): (year: number) => PartFuture<N> {
    const { values, surrenders } = this;
    return (year) => {
      const standing = atAnniversary(year, year > 0);
      const value: ValueOf<N> = (stream) => values.of(stream).at(standing);
      const benefits = benefitsOf(guaranteed(at(this.valued.parts, part)).covers, {
        numbers: values.numbers,
        presentValue: value,
      });
      if (surrenders) benefits.fixed = benefits.fixed.plus(at(surrenders, part).at(standing));
      return { benefits, value };
    };
  }

  #netPremiumsOn(divide: (streams: readonly Stream[]) => readonly Stream[]): NetPremiums<N>[] {
    return this.valued.parts.map(({ funding }, part) => {
      const streams = divide(premiumsOf(funding));
      return { streams, rates: netRates(streams, this.#futureAt(part), this.charged(part), this.values.numbers) };
    });
  }
}
