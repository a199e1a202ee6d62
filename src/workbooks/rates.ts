import type { Decimal } from "../base/decimal.js";
import type { Spell } from "../policy/standing.js";
import { type Cover, returnsPremiums } from "../policy/stream.js";
import type { LoadingName } from "../pricing/loadings.js";
import type { LoadedPolicy } from "../pricing/reserving/outgo.js";
import { Formula, NOTHING, UNIT } from "./formula.js";
import type { LiveStream, ValuesSheet } from "./values.js";

/** A policy's premium rates and costs as formulas, on the values of one sheet. */

/** Writes a labelled line of the sheet Premium, and returns its cell. */
export type Line = (what: string, content: Formula | Decimal | number, format?: string) => Formula;

export interface SharedCover {
  cover: Cover;
  share: Formula;
}

/** What a stream of payments of 1 is multiplied by. */
export interface ScaledStream {
  name: string;
  stream: LiveStream;
  scale: Formula;
  /** The loading f is charged on it. */
  isAnnuity: boolean;
}

/** For an amount of 1. */
export interface LiveRates {
  net: Formula;
  gross: Formula;
  benefits: ScaledStream[];
}

export class RateFormulas {
  readonly premiums: LiveStream;
  readonly paying: Formula;
  readonly #coverYears: LiveStream | undefined;
  readonly #inForce: Formula;

  constructor(
    private readonly policy: LoadedPolicy,
    private readonly loadings: Record<LoadingName, Formula>,
    readonly values: ValuesSheet,
    private readonly line: Line,
  ) {
    this.premiums = values.add("Premium", policy.premiums);
    this.#coverYears = policy.loadings.administration.isZero()
      ? undefined
      : values.add("Administration", policy.administration);
    this.paying = line("ä, the premiums' annuity", this.premiums.valueAt(0));
    this.#inForce = this.#coverYears
      ? line("ä_cover, the yearly annuity over the term", this.#coverYears.valueAt(0))
      : NOTHING;
  }

  /** `surrenders` are what the policies that lapse are paid. */
  rates(covers: readonly SharedCover[], named: (what: string) => string, surrenders?: LiveStream): LiveRates {
    const { policy, paying, line } = this;
    const { acquisition, commission, administration, premiumAdministration, collection, annuityPayment } =
      this.loadings;
    const valued = covers.map(({ cover, share }) => {
      const { key } = cover.names;
      const stream = this.values.add(key, cover);
      const returns = returnsPremiums(cover);
      const value = line(
        `${returns ? "R" : "B"} of ${key}, for ${returns ? "a premium" : "an amount"} of 1`,
        share.times(stream.valueAt(0)),
      );
      return { name: key, stream, share, returns, value, isAnnuity: !returns && cover.on === "ANNUITY" };
    });
    if (surrenders) {
      const value = line(named("B of the surrender values, for an amount of 1"), surrenders.valueAt(0));
      valued.push({
        name: named("surrenders"),
        stream: surrenders,
        share: UNIT,
        returns: false,
        value,
        isAnnuity: false,
      });
    }
    const total = (picks: (each: (typeof valued)[number]) => boolean): Formula =>
      Formula.sum(valued.filter(picks).map(({ value }) => value));
    const [fixed, returned] = [total(({ returns }) => !returns), total(({ returns }) => returns)];
    const costs = annuityPayment
      .times(total(({ isAnnuity }) => isAnnuity))
      .plus(acquisition)
      .plus(administration.times(this.#inForce))
      .plus(policy.premiumTerm === 0 ? 0 : premiumAdministration.times(paying));
    const gross = line(
      named("Gross rate"),
      fixed.plus(costs).div(UNIT.minus(collection).times(paying).minus(commission).minus(returned)),
    );
    return {
      gross,
      net: line(named("Net rate"), fixed.plus(returned.times(gross)).div(paying)),
      benefits: valued.map(({ name, stream, share, returns, isAnnuity }) => ({
        name,
        stream,
        isAnnuity,
        scale: share.times(returns ? gross : 1),
      })),
    };
  }

  /** What is left of a gross premium after γ and β2. */
  kept(gross: Formula, amount: Formula): Formula {
    const { collection, premiumAdministration } = this.loadings;
    return gross
      .times(UNIT.minus(collection))
      .minus(this.policy.premiumTerm === 0 ? 0 : amount.times(premiumAdministration));
  }

  /** The future costs f and β1 at that anniversary, where `values` are those of the `benefits`. */
  runningCosts(
    benefits: readonly ScaledStream[],
    values: readonly Formula[],
    amount: Formula,
    year: number,
    spell: Spell,
  ): Formula {
    const { annuityPayment, administration } = this.loadings;
    return annuityPayment
      .times(Formula.sum(values.filter((_, index) => benefits[index]?.isAnnuity)))
      .plus(administration.times(amount).times(this.#coverYears?.valueAt(year, spell) ?? 0));
  }
}
