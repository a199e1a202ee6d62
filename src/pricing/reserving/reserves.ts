import type { ColumnCache } from "../../actuarial/column-cache.js";
import { asNumber } from "../../base/as-number.js";
import type { Decimal } from "../../base/decimal.js";
import { at } from "../../base/lists.js";
import type { Numbers, Real } from "../../base/numbers.js";
import { badInput } from "../../base/refusal.js";
import type { Policy } from "../../policy/policy.js";
import type { Moment, Standing } from "../../policy/standing.js";
import { ACTIVE } from "../../policy/states.js";
import type { Cover, Stream } from "../../policy/stream.js";
import type { StreamValues } from "../../policy/stream-values.js";
import { decimalValuer, type PolicyValues } from "../../policy/values.js";
import { arithmeticOf, instalmentsPaidInYear, zillmerisedShare } from "./cash-value.js";
import { requireCrvmFits } from "./crvm.js";
import { type LoadedPolicy, sizeIn } from "./funding.js";
import { benefitsOf, type PartCosts, premiumsOf, premiumsValue, type ValueOf, worthOf } from "./outgo.js";
import type { PartRates } from "./premium-rates.js";
import type { ReserveMethod } from "./reserve-method.js";
import { type NetPremiums, ReserveRates } from "./reserve-rates.js";

/** Takes one number from a stream's values, such as its value in one state at one moment. Surrender values have no stream. */
export type Reading<N = Decimal> = (values: StreamValues<N>, stream?: Stream) => N;

/** A policy's payments by one reading, in money but for the annuity of 1. */
export interface Future<N = Decimal> {
  /** The covers' payments, with the `surrenders`. */
  benefits: N;
  /** The surrender values of the policies that lapse. */
  surrenders: N;
  /** f on annuities, administration, and the yearly expense for each policy. */
  runningCosts: N;
  /** A level 1 a year while any premium is due. */
  premiums: N;
  value: ValueOf<N>;
}

/** A frequency factor prices a year's instalments as one premium at its start. This share of it is not yet paid. */
function deferredShare<N extends Real<N>>(policy: Policy, standing: Standing, { one }: Numbers<N>): N | undefined {
  const [{ frequency, premiums, premiumTerm }, { year, fraction, state }] = [policy, standing];
  const isOwed = frequency !== premiums.frequency && !fraction.isZero() && year < premiumTerm && premiums.states[state];
  const paid = isOwed ? instalmentsPaidInYear(policy, 12 * asNumber(fraction)) : frequency;
  return paid < frequency ? one.minus(one.times(paid).div(frequency)) : undefined;
}

/** One policy's reserves in money. `amounts` has one for each of its parts. */
export class Reserves<N extends Real<N> = Decimal> {
  /** Of the policy as it is valued. */
  readonly values: PolicyValues<N>;
  readonly #numbers: Numbers<N>;

  constructor(
    private readonly rates: ReserveRates<N>,
    private readonly amounts: readonly N[],
  ) {
    this.values = rates.values;
    this.#numbers = rates.values.numbers;
  }

  /** In money, from each part's figure for an amount of 1. */
  #total(figure: (costs: PartCosts<N, Decimal>, rates: PartRates<N>, part: number) => N): N {
    const { costs, premiums } = this.rates;
    return this.amounts.reduce(
      (total, amount, part) => total.plus(amount.times(figure(at(costs, part), at(premiums, part), part))),
      this.#numbers.zero,
    );
  }

  #valueBy(read: Reading<N>): ValueOf<N> {
    return (stream) => read(this.values.of(stream), stream);
  }

  /** Reads what is still to come for a policy that stands there. */
  standingAt(standing: Standing): Reading<N> {
    const owed = deferredShare(this.rates.valued, standing, this.#numbers);
    return (values, stream) =>
      stream?.withPremiums && owed
        ? values.at(standing).plus(owed.times(sizeIn(stream, standing.year, this.#numbers)))
        : values.at(standing);
  }

  /** With `counts`, the result holds only the covers that this function picks, and no surrender values. */
  future(read: Reading<N>, counts?: (cover: Cover) => boolean): Future<N> {
    const [{ rates }, numbers] = [this, this.#numbers];
    const [value, { zero }] = [this.#valueBy(read), numbers];
    const premiums = value(rates.valued.premiums);
    const future = { benefits: zero, surrenders: zero, runningCosts: zero, premiums, value };
    for (const [index, amount] of this.amounts.entries()) {
      const { covers } = at(rates.valued.parts, index);
      const benefits = benefitsOf(counts ? covers.filter(counts) : covers, { numbers, presentValue: value });
      const surrenders = rates.surrenders && !counts ? read(at(rates.surrenders, index)) : zero;
      future.benefits = future.benefits.plus(worthOf(benefits, rates.charged(index)).plus(surrenders).times(amount));
      future.surrenders = future.surrenders.plus(surrenders.times(amount));
      if (!counts)
        future.runningCosts = future.runningCosts.plus(at(rates.costs, index).running(benefits, value).times(amount));
    }
    return future;
  }

  /** The value of the compulsory covers at their whole amount, and with `withCosts` of the costs of a paid-up policy too. */
  paidUpCost(standing: Standing, withCosts = true): N {
    const [{ rates }, value] = [this, this.#valueBy(this.standingAt(standing))];
    const benefits = benefitsOf(at(rates.valued.parts, 0).covers, { numbers: this.#numbers, presentValue: value });
    const worth = worthOf(benefits, rates.charged(0));
    return (withCosts ? worth.plus(at(rates.costs, 0).paidUp(benefits, value)) : worth).times(at(this.amounts, 0));
  }

  /** The reserve once premiums have stopped: gross with `withCosts`, and otherwise net. */
  paidUp(standing: Standing, withCosts: boolean): N {
    const cost = this.paidUpCost(standing, withCosts);
    if (!at(this.rates.valued.parts, 0).covers.some(({ bonus }) => bonus)) return cost;
    const future = this.future(this.standingAt(standing));
    return cost
      .minus(this.paidUpCost(standing, false))
      .plus(withCosts ? future.benefits : this.#promised(future, standing));
  }

  #initialCosts(): N {
    return this.#total((costs, { gross }) => costs.initial(gross));
  }

  /** The costs at issue, with commission on a rate card's premium where there is one. Reserves rest on the basis's premium instead. */
  initialCostsPaid(): N {
    return this.#total((costs, { charged }) => costs.initial(charged));
  }

  /** The costs that fall due with the premiums, which may be a rate card's: γ, β2 and the commission by year. */
  premiumCosts({ value }: Future<N>): N {
    const premiums = this.#total(({ funding }, { charged }) =>
      premiumsValue(premiumsOf(funding), charged, value, this.#numbers),
    );
    const kept = this.#total((costs, { charged }) => costs.kept(charged, value));
    return this.#numbers.difference(premiums, kept);
  }

  /** The benefits less the bonuses that are yet to be declared at that moment. */
  #promised({ benefits, value }: Future<N>, { year, fraction }: Moment): N {
    let promised = benefits;
    for (const [part, amount] of this.amounts.entries())
      for (const cover of at(this.rates.valued.parts, part).covers) {
        if (!cover.bonus) continue;
        const { on, attached, vestsAtStart } = cover.bonus;
        const declared = attached[year + Number(vestsAtStart && !fraction.isZero())] ?? at(attached, -1);
        promised = promised.minus(value(cover).minus(value(on).times(declared)).times(cover.share).times(amount));
      }
    return promised;
  }

  net(future: Future<N>, moment: Moment, premiums: readonly NetPremiums<N>[] = this.rates.net()): N {
    return this.#lessPremiums(this.#promised(future, moment), future, premiums);
  }

  /** The net reserve on the net premiums as priced, with every bonus that they pay for. */
  netAsPriced(future: Future<N>): N {
    const asPriced = this.rates.premiums.map(({ funding, net }) => ({ streams: premiumsOf(funding), rates: net }));
    return this.#lessPremiums(future.benefits, future, asPriced);
  }

  #lessPremiums(benefits: N, { value }: Future<N>, premiums: readonly NetPremiums<N>[]): N {
    const income = this.#total((_costs, _rates, part) => {
      const { streams, rates } = at(premiums, part);
      return premiumsValue(streams, rates, value, this.#numbers);
    });
    return this.#numbers.difference(benefits, income);
  }

  gross({ benefits, runningCosts, value }: Future<N>, { year, fraction }: Moment): N {
    const initial = year === 0 && fraction.isZero() ? this.#initialCosts() : this.#numbers.zero;
    const kept = this.#total((costs, { gross }) => costs.kept(gross, value));
    return this.#numbers.difference(benefits.plus(runningCosts).plus(initial), kept);
  }

  zillmer(future: Future<N>, moment: Moment): N {
    const unrecovered = this.#total((costs, { gross }) =>
      costs.unrecovered(gross, future.value, (stream) => this.values.atIssue(stream)),
    );
    const [{ zillmerRate }, numbers] = [this.rates.priced, this.#numbers];
    if (!zillmerRate) return this.net(future, moment).minus(unrecovered);
    const premiumSum = this.#total((costs, { gross }) => costs.premiumSum(at(gross, 0)));
    const figures = { initial: this.#initialCosts(), premiumSum };
    const share = zillmerisedShare(figures, numbers.of(zillmerRate), arithmeticOf(numbers));
    return this.net(future, moment).minus(unrecovered.times(share));
  }

  /** The reserve for what `read` finds still to come at that moment. */
  reading(read: Reading<N>, moment: Moment, method: ReserveMethod): N {
    const [future, { rates }] = [this.future(read), this];
    switch (method) {
      case "NET":
        return this.net(future, moment);
      case "GROSS":
        return this.gross(future, moment);
      case "ZILLMER":
        return this.zillmer(future, moment);
      case "FULL_PRELIMINARY_TERM":
        if (rates.valued.premiumTerm < 2)
          throw badInput("basis.method", "FULL_PRELIMINARY_TERM needs premiums after the first year.");
        return this.net(future, moment, rates.preliminary());
      case "CRVM":
        requireCrvmFits(rates.valued);
        return this.#numbers.max(this.#numbers.zero, this.net(future, moment, rates.modified()));
    }
  }

  at(standing: Standing, method: ReserveMethod): N {
    const reserve = this.reading(this.standingAt(standing), standing, method);
    const { year, fraction, state } = standing;
    // At the first anniversary, the first year's bonus is already owed.
    const last = at(this.rates.valued.parts, 0).covers.some(({ bonus }) => bonus) ? 0 : 1;
    const isPreliminary = method === "FULL_PRELIMINARY_TERM" && year <= last && fraction.isZero() && state === ACTIVE;
    return isPreliminary ? this.#numbers.zero : reserve;
  }
}

/** In decimals, for the policy's own amounts. */
export const reservesOf = (priced: LoadedPolicy, cache: ColumnCache, valued: LoadedPolicy = priced): Reserves =>
  new Reserves(
    new ReserveRates(priced, decimalValuer(cache), valued),
    valued.parts.map(({ amount }) => amount),
  );
