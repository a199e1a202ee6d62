import type { ColumnCache } from "../../actuarial/column-cache.js";
import { type Decimal, difference, NOISE, ONE, sum, ZERO } from "../../base/decimal.js";
import { lazy } from "../../base/lazy.js";
import { at } from "../../base/lists.js";
import { DECIMALS } from "../../base/numbers.js";
import { badInput } from "../../base/refusal.js";
import type { Policy } from "../../policy/policy.js";
import { AT_ISSUE, atAnniversary, type Moment, type Standing } from "../../policy/standing.js";
import { ACTIVE } from "../../policy/states.js";
import type { Cover, Stream } from "../../policy/stream.js";
import type { StreamValues } from "../../policy/stream-values.js";
import { decimalValuer, type PolicyValues } from "../../policy/values.js";
import { benefitsOf, keptRate, type LoadedPolicy, runningCostsOf, worthOf } from "./outgo.js";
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
  /** f on annuities, and β1. */
  runningCosts: Decimal;
  premiums: Decimal;
}

/** A frequency factor prices a year's instalments as one premium at its start. This share of it is not yet paid. */
function deferredShare({ frequency, premiums, premiumTerm }: Policy, { year, fraction, state }: Standing): Decimal {
  const isOwed = frequency !== premiums.frequency && !fraction.isZero() && year < premiumTerm && premiums.states[state];
  return isOwed ? ONE.minus(fraction.times(frequency).minus(NOISE).ceil().div(frequency)) : ZERO;
}

/** One policy's reserves. Its premiums are as they were priced, and `valued` may be the same policy on another basis. */
export class Reserves {
  /** Of the policy as it is valued. */
  readonly values: PolicyValues<Decimal>;
  readonly rates: PartRates[];
  /** Annual or single, before any band, fee or frequency factor. */
  readonly grossPremium: Decimal;
  /** What is left of the gross premium after γ and β2. */
  readonly keptPremium: Decimal;
  /** α and α1 */
  readonly initialCosts: Decimal;
  readonly #surrenders: StreamValues<Decimal>[] | undefined;
  readonly #atIssue = lazy(() => this.future(this.standingAt(AT_ISSUE)));
  readonly #firstYearPremiums = lazy((): Stream => ({ ...this.valued.premiums, until: 1 }));

  constructor(
    priced: LoadedPolicy,
    cache: ColumnCache,
    private readonly valued: LoadedPolicy = priced,
  ) {
    const { parts, loadings } = priced;
    const valuer = decimalValuer(cache);
    const values = valuer(priced);
    const surrenders = surrendersOf(priced, valuer, values);
    this.rates = premiumRates(priced, values, surrenders);
    this.values = valued === priced ? values : valuer(valued);
    this.#surrenders = valued === priced ? surrenders : surrendersOf(priced, valuer, this.values, valued);

    const totalOf = (rate: (gross: Decimal) => Decimal): Decimal =>
      sum(parts.map(({ amount }, index) => amount.times(rate(at(this.rates, index).gross))));
    this.grossPremium = totalOf((gross) => gross);
    this.keptPremium = totalOf((gross) => keptRate(gross, priced));
    this.initialCosts = totalOf(() => loadings.acquisition).plus(this.grossPremium.times(loadings.commission));
  }

  /** Reads what is still to come for a policy that stands there. */
  standingAt(standing: Standing): Reading {
    const owed = deferredShare(this.valued, standing);
    return (values, stream) => {
      const isPremium = stream === this.valued.premiums || stream === this.#firstYearPremiums();
      return isPremium ? values.at(standing).plus(owed) : values.at(standing);
    };
  }

  /** With `counts`, the result holds only the covers that this function picks, and no surrender values. */
  future(read: Reading, counts?: (cover: Cover) => boolean): Future {
    const { valued } = this;
    const values = { numbers: DECIMALS, presentValue: (stream: Stream) => read(this.values.of(stream), stream) };
    const future = {
      benefits: ZERO,
      surrenders: ZERO,
      runningCosts: ZERO,
      premiums: values.presentValue(valued.premiums),
    };
    for (const [index, { covers, amount }] of valued.parts.entries()) {
      const counted = counts ? covers.filter(counts) : covers;
      if (counted.length === 0) continue;
      const benefits = benefitsOf(counted, values);
      const surrenders = this.#surrenders && !counts ? read(at(this.#surrenders, index)) : ZERO;
      future.benefits = future.benefits.plus(
        worthOf(benefits, at(this.rates, index).gross).plus(surrenders).times(amount),
      );
      future.surrenders = future.surrenders.plus(surrenders.times(amount));
      future.runningCosts = future.runningCosts.plus(runningCostsOf(benefits, values, valued).times(amount));
    }
    return future;
  }

  /** The level premium that pays for `span`'s benefits makes this reserve. */
  net({ benefits, premiums }: Future, span: Future = this.#atIssue()): Decimal {
    return difference(benefits, span.benefits.div(span.premiums).times(premiums));
  }

  gross({ benefits, runningCosts, premiums }: Future, { year, fraction }: Moment): Decimal {
    const outgo = benefits.plus(runningCosts).plus(year === 0 && fraction.isZero() ? this.initialCosts : ZERO);
    return difference(outgo, this.keptPremium.times(premiums));
  }

  zillmer(future: Future): Decimal {
    return this.net(future).minus(this.initialCosts.times(future.premiums).div(this.#atIssue().premiums));
  }

  /** The later years pay for themselves, and the first year for all that happens in it, claims that go on included. */
  #fullPreliminaryTerm(read: Reading, { year }: Moment): Decimal {
    if (this.valued.premiumTerm < 2)
      throw badInput("basis.method", "FULL_PRELIMINARY_TERM needs premiums after the first year.");
    const later = this.future(this.standingAt(atAnniversary(1, true)));
    if (year > 0) return this.net(this.future(read), later);
    const firstYear = (own: Reading): Future => {
      const [whole, stream] = [this.future(own), this.#firstYearPremiums()];
      const premiums = own(this.values.of(stream), stream);
      return { ...whole, premiums, benefits: this.net({ ...whole, premiums: whole.premiums.minus(premiums) }, later) };
    };
    return this.net(firstYear(read), firstYear(this.standingAt(AT_ISSUE)));
  }

  /** The reserve for what `read` finds still to come at that moment. */
  reading(read: Reading, moment: Moment, method: ReserveMethod): Decimal {
    if (method === "FULL_PRELIMINARY_TERM") return this.#fullPreliminaryTerm(read, moment);
    const future = this.future(read);
    if (method === "GROSS") return this.gross(future, moment);
    return method === "NET" ? this.net(future) : this.zillmer(future);
  }

  at(standing: Standing, method: ReserveMethod): Decimal {
    const reserve = this.reading(this.standingAt(standing), standing, method);
    const { year, fraction, state } = standing;
    return method === "FULL_PRELIMINARY_TERM" && year <= 1 && fraction.isZero() && state === ACTIVE ? ZERO : reserve;
  }
}
