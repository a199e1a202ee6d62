import type { ColumnCache } from "../../actuarial/column-cache.js";
import { Decimal, difference, NOISE, ONE, sum, ZERO } from "../../base/decimal.js";
import { lazy } from "../../base/lazy.js";
import { at } from "../../base/lists.js";
import { DECIMALS } from "../../base/numbers.js";
import { badInput } from "../../base/refusal.js";
import { type Policy, withoutLapses } from "../../policy/policy.js";
import { atAnniversary, type Moment, type Standing } from "../../policy/standing.js";
import { ACTIVE } from "../../policy/states.js";
import type { Cover, Stream } from "../../policy/stream.js";
import type { StreamValues } from "../../policy/stream-values.js";
import { decimalValuer, type PolicyValues, type Valuer } from "../../policy/values.js";
import { arithmeticOf, zillmerisedShare } from "./cash-value.js";
import { modifiedNetRate, requireCrvmFits } from "./crvm.js";
import { type LoadedPolicy, sizeIn } from "./funding.js";
import {
  benefitsOf,
  netRates,
  PartCosts,
  type PartFuture,
  premiumsOf,
  premiumsValue,
  type ValueOf,
  worthOf,
} from "./outgo.js";
import { type PartRates, premiumRates } from "./premium-rates.js";
import type { ReserveMethod } from "./reserve-method.js";
import { surrendersOf } from "./surrender-values.js";

/** Takes one number from a stream's values, such as its value in one state at one moment. Surrender values have no stream. */
export type Reading = (values: StreamValues<Decimal>, stream?: Stream) => Decimal;

/** A policy's payments by one reading, in money but for the annuity of 1. */
export interface Future {
  /** The covers' payments, with the `surrenders`. */
  benefits: Decimal;
  /** The surrender values of the policies that lapse. */
  surrenders: Decimal;
  /** f on annuities, administration, and the yearly expense for each policy. */
  runningCosts: Decimal;
  /** A level 1 a year while any premium is due. */
  premiums: Decimal;
  value: ValueOf<Decimal>;
}

/** One part's net premiums by some method: their streams, and the rate of each for an amount of 1. */
interface NetPremiums {
  streams: readonly Stream[];
  rates: readonly Decimal[];
}

/** A frequency factor prices a year's instalments as one premium at its start. This share of it is not yet paid. */
function deferredShare({ frequency, premiums, premiumTerm }: Policy, { year, fraction, state }: Standing): Decimal {
  const isOwed = frequency !== premiums.frequency && !fraction.isZero() && year < premiumTerm && premiums.states[state];
  return isOwed ? ONE.minus(fraction.times(frequency).minus(NOISE).ceil().div(frequency)) : ZERO;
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

/** One policy's reserves. Its premiums are as they were priced, and `valued` may be the same policy on another basis. */
export class Reserves {
  /** Of the policy as it is valued. */
  readonly values: PolicyValues<Decimal>;
  readonly #initialCosts: Decimal;
  readonly #rates: PartRates[];
  readonly #costs: PartCosts<Decimal, Decimal>[];
  readonly #valuer: Valuer<Decimal>;
  readonly #surrenders: StreamValues<Decimal>[] | undefined;
  readonly #zillmerised: Decimal;
  readonly #netPremiums = lazy(() => this.#netPremiumsOn((streams) => streams));
  readonly #preliminaryPremiums = lazy(() => this.#netPremiumsOn(withFirstYearApart));
  readonly #modifiedPremiums = lazy(() => {
    const values = { own: this.values, withoutLapses: this.#valuer(withoutLapses(this.valued)) };
    return this.valued.parts.map((part, index) => ({
      streams: premiumsOf(part.funding),
      rates: [modifiedNetRate(part, this.#charged(index), this.#futureAt(index), values)],
    }));
  });

  constructor(
    priced: LoadedPolicy,
    cache: ColumnCache,
    private readonly valued: LoadedPolicy = priced,
  ) {
    const valuer = decimalValuer(cache);
    const values = valuer(priced);
    const surrenders = surrendersOf(priced, valuer, values);
    this.#valuer = valuer;
    this.#rates = premiumRates(priced, values, surrenders);
    this.values = valued === priced ? values : valuer(valued);
    this.#surrenders = valued === priced ? surrenders : surrendersOf(priced, valuer, this.values, valued);
    this.#costs = valued.parts.map(
      ({ funding }, part) => new PartCosts(funding, at(priced.parts, part).funding.costs, DECIMALS),
    );
    this.#initialCosts = this.#total((costs, { gross }) => costs.initial(gross));
    const premiumSum = this.#total((costs, { gross }) => costs.premiumSum(at(gross, 0)));
    this.#zillmerised = zillmerisedShare(
      { initial: this.#initialCosts, premiumSum },
      priced.zillmerRate,
      arithmeticOf(DECIMALS),
    );
  }

  /** In money, from each part's figure for an amount of 1. */
  #total(figure: (costs: PartCosts<Decimal, Decimal>, rates: PartRates, part: number) => Decimal): Decimal {
    return sum(
      this.valued.parts.map(({ amount }, part) =>
        amount.times(figure(at(this.#costs, part), at(this.#rates, part), part)),
      ),
    );
  }

  #charged(part: number): Decimal {
    return at(at(this.#rates, part).charged, 0);
  }

  #valueBy(read: Reading): ValueOf<Decimal> {
    return (stream) => read(this.values.of(stream), stream);
  }

  /** For an active policy at an anniversary, with the surrender values among its benefits. */
  #futureAt(part: number): (year: number) => PartFuture<Decimal> {
    return (year) => {
      const read = this.standingAt(atAnniversary(year, year > 0));
      const value = this.#valueBy(read);
      const benefits = benefitsOf(at(this.valued.parts, part).covers, { numbers: DECIMALS, presentValue: value });
      if (this.#surrenders) benefits.fixed = benefits.fixed.plus(read(at(this.#surrenders, part)));
      return { benefits, value };
    };
  }

  #netPremiumsOn(divide: (streams: readonly Stream[]) => readonly Stream[]): NetPremiums[] {
    return this.valued.parts.map(({ funding }, part) => {
      const streams = divide(premiumsOf(funding));
      return { streams, rates: netRates(streams, this.#futureAt(part), this.#charged(part), DECIMALS) };
    });
  }

  /** Reads what is still to come for a policy that stands there. */
  standingAt(standing: Standing): Reading {
    const owed = deferredShare(this.valued, standing);
    return (values, stream) =>
      stream?.withPremiums && !owed.isZero()
        ? values.at(standing).plus(owed.times(sizeIn(stream, standing.year, DECIMALS)))
        : values.at(standing);
  }

  /** With `counts`, the result holds only the covers that this function picks, and no surrender values. */
  future(read: Reading, counts?: (cover: Cover) => boolean): Future {
    const { valued } = this;
    const value = this.#valueBy(read);
    const future = { benefits: ZERO, surrenders: ZERO, runningCosts: ZERO, premiums: value(valued.premiums), value };
    for (const [index, { covers, amount }] of valued.parts.entries()) {
      const benefits = benefitsOf(counts ? covers.filter(counts) : covers, { numbers: DECIMALS, presentValue: value });
      const surrenders = this.#surrenders && !counts ? read(at(this.#surrenders, index)) : ZERO;
      future.benefits = future.benefits.plus(worthOf(benefits, this.#charged(index)).plus(surrenders).times(amount));
      future.surrenders = future.surrenders.plus(surrenders.times(amount));
      if (!counts)
        future.runningCosts = future.runningCosts.plus(at(this.#costs, index).running(benefits, value).times(amount));
    }
    return future;
  }

  /** The value of the compulsory covers at their whole amount, with the costs of a paid-up policy. */
  paidUpCost(standing: Standing): Decimal {
    const [{ covers, amount }, value] = [at(this.valued.parts, 0), this.#valueBy(this.standingAt(standing))];
    const benefits = benefitsOf(covers, { numbers: DECIMALS, presentValue: value });
    return worthOf(benefits, this.#charged(0)).plus(at(this.#costs, 0).paidUp(benefits, value)).times(amount);
  }

  #keptPremiums({ value }: Future): Decimal {
    return this.#total((costs, { gross }) => costs.kept(gross, value));
  }

  /** The costs at issue, with commission on a rate card's premium where there is one. Reserves rest on the basis's premium instead. */
  initialCostsPaid(): Decimal {
    return this.#total((costs, { charged }) => costs.initial(charged));
  }

  /** The costs that fall due with the premiums, which may be a rate card's: γ, β2 and the commission by year. */
  premiumCosts({ value }: Future): Decimal {
    const premiums = this.#total(({ funding }, { charged }) =>
      premiumsValue(premiumsOf(funding), charged, value, DECIMALS),
    );
    const kept = this.#total((costs, { charged }) => costs.kept(charged, value));
    return difference(premiums, kept);
  }

  net({ benefits, value }: Future, premiums: readonly NetPremiums[] = this.#netPremiums()): Decimal {
    const income = this.#total((_costs, _rates, part) => {
      const { streams, rates } = at(premiums, part);
      return premiumsValue(streams, rates, value, DECIMALS);
    });
    return difference(benefits, income);
  }

  gross(future: Future, { year, fraction }: Moment): Decimal {
    const outgo = future.benefits
      .plus(future.runningCosts)
      .plus(year === 0 && fraction.isZero() ? this.#initialCosts : ZERO);
    return difference(outgo, this.#keptPremiums(future));
  }

  zillmer(future: Future): Decimal {
    const unrecovered = this.#total((costs, { gross }) =>
      costs.unrecovered(gross, future.value, (stream) => this.values.atIssue(stream)),
    );
    return this.net(future).minus(unrecovered.times(this.#zillmerised));
  }

  /** The reserve for what `read` finds still to come at that moment. */
  reading(read: Reading, moment: Moment, method: ReserveMethod): Decimal {
    const future = this.future(read);
    switch (method) {
      case "NET":
        return this.net(future);
      case "GROSS":
        return this.gross(future, moment);
      case "ZILLMER":
        return this.zillmer(future);
      case "FULL_PRELIMINARY_TERM":
        if (this.valued.premiumTerm < 2)
          throw badInput("basis.method", "FULL_PRELIMINARY_TERM needs premiums after the first year.");
        return this.net(future, this.#preliminaryPremiums());
      case "CRVM":
        requireCrvmFits(this.valued);
        return Decimal.max(ZERO, this.net(future, this.#modifiedPremiums()));
    }
  }

  at(standing: Standing, method: ReserveMethod): Decimal {
    const reserve = this.reading(this.standingAt(standing), standing, method);
    const { year, fraction, state } = standing;
    return method === "FULL_PRELIMINARY_TERM" && year <= 1 && fraction.isZero() && state === ACTIVE ? ZERO : reserve;
  }
}
