import type { Decimal } from "../base/decimal.js";
import { at } from "../base/lists.js";
import { ACTIVE_THROUGHOUT, type Spell } from "../policy/standing.js";
import { type Cover, returnsPremiums, type Stream } from "../policy/stream.js";
import type { Payments, PricedPart } from "../pricing/reserving/cash-figures.js";
import type { CostRates, Funding, LoadedPart, LoadedPolicy } from "../pricing/reserving/funding.js";
import {
  type Benefits,
  netRates,
  PartCosts,
  type PartFuture,
  premiumsOf,
  type ValueOf,
} from "../pricing/reserving/outgo.js";
import { FORMULAS, Formula, UNIT } from "./formula.js";
import type { LiveStream, ValuesSheet } from "./values.js";

/** A policy's premium rates and costs as formulas, on the values of one sheet. */

/** Writes a labelled line of the sheet Premium, and returns its cell. */
export type Line = (what: string, content: Formula | Decimal | number, format?: string) => Formula;

/** A part with the cells of its inputs. */
export interface PartInputs {
  part: LoadedPart;
  named(what: string): string;
  amount: Formula;
  covers: readonly { cover: Cover; share: Formula }[];
  costs: CostRates<Formula>;
  cardRates: readonly Formula[] | undefined;
}

/** What a stream of payments of 1 is multiplied by. */
export interface ScaledStream {
  name: string;
  /** Left out for the surrender values of the policies that lapse. */
  cover?: Cover;
  stream: LiveStream;
  scale: Formula;
  /** The loading f is charged on it. */
  isAnnuity: boolean;
  returnsPremiums: boolean;
}

/** For an amount of 1. */
export interface LivePart extends PricedPart<Formula, Formula> {
  amount: Formula;
  benefits: ScaledStream[];
  /** The net rates that reserves rest on, which pay for no bonus. */
  reservedNet: readonly Formula[];
}

/** `values` are those of the `streams`, with their scales. */
export function benefitsAmong(streams: readonly ScaledStream[], values: readonly Formula[]): Benefits<Formula> {
  const total = (picks: (stream: ScaledStream) => boolean): Formula =>
    Formula.sum(values.filter((_, index) => picks(at(streams, index))));
  return {
    fixed: total(({ returnsPremiums }) => !returnsPremiums),
    annuities: total(({ isAnnuity }) => isAnnuity),
    returned: total(({ returnsPremiums }) => returnsPremiums),
  };
}

export class RateFormulas {
  readonly #streams = new Map<Stream, LiveStream>();
  readonly #names = new Map<Stream | undefined, string>();
  readonly #atIssue = new Map<Stream, Formula>();

  constructor(
    policy: LoadedPolicy,
    readonly values: ValuesSheet,
    private readonly line: Line,
  ) {
    this.#names.set(policy.premiums, "Premium").set(policy.administration, "Administration");
    this.#atIssue.set(policy.premiums, line("ä, the premiums' annuity", this.#of(policy.premiums).valueAt(0)));
    if (policy.loadings.administration.isZero()) return;
    this.#atIssue.set(
      policy.administration,
      line("ä_cover, the yearly annuity over the term", this.#of(policy.administration).valueAt(0)),
    );
  }

  /** Says what the stream's rows are called, unless it has a name already. */
  name(stream: Stream | undefined, name: string): void {
    if (!this.#names.has(stream)) this.#names.set(stream, name);
  }

  #nameStreams({ periods, paying, administration, afterPremiums }: Funding, named: PartInputs["named"]): void {
    for (const { premiums, commissions } of periods) {
      const since = periods.length > 1 ? ` from year ${premiums.from + 1}` : "";
      this.name(premiums, named(`Premiums${since}`));
      this.name(commissions, named(`Commission${since}`));
    }
    this.name(paying, named("Years of premiums"));
    this.name(administration, named("Administration"));
    this.name(afterPremiums, named("Years after premiums"));
  }

  /** A stream is written when it is first needed. */
  #of(stream: Stream): LiveStream {
    const live = this.#streams.get(stream) ?? this.values.add(this.#names.get(stream) ?? "", stream);
    this.#streams.set(stream, live);
    return live;
  }

  readonly atIssue: ValueOf<Formula> = (stream) => {
    const value =
      this.#atIssue.get(stream) ??
      this.line(`Value at issue of 1 a year: ${this.#names.get(stream)}`, this.#of(stream).valueAt(0));
    this.#atIssue.set(stream, value);
    return value;
  };

  /** For premiums and costs, of which nothing is due for the year before. */
  valueAt(year: number, spell: Spell = ACTIVE_THROUGHOUT): ValueOf<Formula> {
    return (stream) => this.#of(stream).valueAfter(year, spell);
  }

  /** What is still to come at an anniversary. With `settled`, what was due for the year before has been paid. */
  futureAt(
    streams: readonly ScaledStream[],
    year: number,
    spell: Spell,
    settled = true,
  ): Omit<Payments<Formula>, "yearsToSpread"> {
    const values = streams.map(({ stream, scale }) =>
      scale.times(settled ? stream.valueAfter(year, spell) : stream.valueAt(year, spell)),
    );
    return { benefits: benefitsAmong(streams, values), value: this.valueAt(year, spell) };
  }

  /** `surrenders` are what the policies that lapse are paid. */
  rates({ part, named, amount, covers, cardRates, ...inputs }: PartInputs, surrenders?: LiveStream): LivePart {
    const { line, atIssue } = this;
    const { funding } = part;
    this.#nameStreams(funding, named);
    const benefits = covers.map(({ cover, share }): ScaledStream => {
      const [{ key }, returns] = [cover.names, returnsPremiums(cover)];
      this.name(cover, key);
      const name = part.perPolicy ? named(key) : key;
      return {
        name,
        cover,
        stream: this.#of(cover),
        scale: share,
        returnsPremiums: returns,
        isAnnuity: !returns && cover.on === "ANNUITY",
      };
    });
    const values = benefits.map(({ name, stream, scale, returnsPremiums: returns }) =>
      line(
        `${returns ? "R" : "B"} of ${name}, for ${returns ? "a premium" : "an amount"} of 1`,
        scale.times(stream.valueAt(0)),
      ),
    );
    if (surrenders) {
      benefits.push({
        name: named("surrenders"),
        stream: surrenders,
        scale: UNIT,
        returnsPremiums: false,
        isAnnuity: false,
      });
      values.push(line(named("B of the surrender values, for an amount of 1"), surrenders.valueAt(0)));
    }
    const futureAt = (year: number): PartFuture<Formula> =>
      year === 0
        ? { benefits: benefitsAmong(benefits, values), value: atIssue }
        : this.futureAt(benefits, year, ACTIVE_THROUGHOUT);
    const rateLine = (what: string, rate: Formula, year: number): Formula =>
      line(named(year === 0 ? what : `${what} from year ${year + 1}`), rate);
    const costs = new PartCosts<Formula, Formula>(funding, inputs.costs, FORMULAS);
    const gross = costs.grossRates(
      futureAt,
      (outgo, kept, returned, year) => rateLine("Gross rate", outgo.div(kept.minus(returned ?? 0)), year),
      cardRates?.[0],
    );
    const charged = cardRates ?? gross;
    const net = netRates(premiumsOf(funding), futureAt, at(charged, 0), FORMULAS, (rate, year) =>
      rateLine("Net rate", rate, year),
    );
    const guaranteed = benefits.filter(({ cover }) => !cover?.bonus);
    const reservedNet =
      guaranteed.length === benefits.length
        ? net
        : netRates(
            premiumsOf(funding),
            (year) => this.futureAt(guaranteed, year, ACTIVE_THROUGHOUT, year > 0),
            at(charged, 0),
            FORMULAS,
            (rate, year) => rateLine("Net rate with no bonuses", rate, year),
          );
    return {
      part,
      amount,
      costs,
      benefits,
      reservedNet,
      rates: { funding, net, gross, charged },
      atIssue,
      constant: Formula.of,
    };
  }
}

/** A part's benefits in money, with the premiums that it returns. */
export const benefitsInMoney = ({ benefits, amount, rates }: LivePart): ScaledStream[] =>
  benefits.map((each) => ({
    ...each,
    scale: amount.times(each.scale).times(each.returnsPremiums ? at(rates.charged, 0) : 1),
  }));
