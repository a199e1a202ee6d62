import { asNumber } from "../../base/as-number.js";
import { lazy } from "../../base/lazy.js";
import { at, range } from "../../base/lists.js";
import { endOf, yearsIn } from "../../policy/policy.js";
import { atAnniversary } from "../../policy/standing.js";
import { ACTIVE } from "../../policy/states.js";
import { dividendCourse } from "../../pricing/plan/dividend-course.js";
import type { PlanPolicy } from "../../pricing/plan/policy.js";
import { rateIn } from "../../pricing/reserving/funding.js";
import { ReserveRates } from "../../pricing/reserving/reserve-rates.js";
import { Reserves } from "../../pricing/reserving/reserves.js";
import { type Accrued, accruedValue, type DividendYear, dividendYear } from "../../pricing/savings/dividends.js";
import type { DividendCourse } from "../../pricing/savings/illustration.js";
import { DOUBLES } from "../doubles.js";
import { type Holding, perPolicy } from "../holding.js";
import type { RatesByValuer } from "../values/rates-by-valuer.js";
import type { Valuers } from "../values/valuers.js";

/** What paid-up additions of 1 are worth at an anniversary, on one basis. */
export type AdditionsValue = (anniversary: number) => number;

/** The policy's end, or the last anniversary that anyone on its table lives to see. */
function lastAnniversary(policy: PlanPolicy): number {
  const [end, lasting] = [endOf(policy), yearsIn(policy, ACTIVE)];
  return end <= lasting ? end : lasting - 1;
}

/** On the basis of `valued`, which is a reserve's. Each anniversary is worked out when it is first asked for. */
export function additionsValueOn(valued: PlanPolicy, ratesBy: RatesByValuer, valuers: Valuers): AdditionsValue {
  const known: number[] = [];
  return (anniversary) =>
    (known[anniversary] ??= valuers.settled((valuer, of) => {
      const amounts = valued.parts.map((_, part) => of(part === 0 ? 1 : 0));
      const unit = new Reserves(ratesBy(valuer), amounts);
      return asNumber(unit.paidUpCost(atAnniversary(Math.min(anniversary, lastAnniversary(valued))), false));
    }));
}

/** One policy's dividends from its last anniversary on, in the policy's own currency. */
export class DividendRun {
  /** The policy year, from 0, that holds the valuation date or starts on it. */
  readonly first: number;
  /** At the start of that year, and at each later anniversary at which a dividend can be due. */
  readonly #anniversaries: DividendYear<number>[];

  /** A row that does not say what has accrued has what the plan's scale would have given it. */
  constructor(
    readonly course: DividendCourse<number>,
    holding: Holding,
    months: number,
  ) {
    const { years } = course;
    const after = (year: number, accrued: Accrued<number>): DividendYear<number> =>
      dividendYear(course, year, at(years, year), accrued, DOUBLES);
    this.first = Math.max(0, Math.floor(months / 12));
    const past = range(0, Math.min(this.first, years.length) - 1);
    const expected = past.reduce((own, year) => after(year, own), { additions: 0, balance: 0, dividend: 0 });
    const { bonus, account } = holding.savings ?? {};
    const accrued = {
      additions: bonus === undefined ? expected.additions : perPolicy(holding, bonus),
      balance: account === undefined ? expected.balance : perPolicy(holding, account),
    };
    const isDue = this.first > 0 && this.first <= years.length;
    this.#anniversaries = [{ ...accrued, dividend: isDue ? after(this.first - 1, accrued).dividend : 0 }];
    for (let year = this.first; year < years.length; year++)
      this.#anniversaries.push(after(year, at(this.#anniversaries, -1)));
  }

  /** Once that anniversary's dividend has been used. Beyond the product's own table nothing more accrues. */
  at(anniversary: number): DividendYear<number> {
    return this.#anniversaries[anniversary - this.first] ?? { ...at(this.#anniversaries, -1), dividend: 0 };
  }

  /** What has accrued adds this to a surrender after so many months. */
  cashValue(months: number): number {
    const { years } = this.course;
    const [year, gone] = [Math.floor(months / 12), (months % 12) / 12];
    const basis = years[year];
    const paidUp = basis
      ? basis.openingPaidUp + gone * (basis.closingPaidUp - basis.openingPaidUp)
      : years.at(-1)?.closingPaidUp;
    return accruedValue(this.at(year), paidUp ?? 0, DOUBLES);
  }

  /** What an anniversary owes beyond the cash value: a dividend in cash, and at the term any terminal bonus. */
  #dueAt(anniversary: number): number {
    const { use, years, maturity } = this.course;
    const terminalBonus = maturity && anniversary === years.length ? maturity.terminalBonus : 0;
    return (use === "CASH" ? this.at(anniversary).dividend : 0) + terminalBonus;
  }

  /** What has accrued by an anniversary, with the additions valued on a reserve's basis. */
  heldAt(anniversary: number, worth: AdditionsValue): number {
    const accrued = this.at(anniversary);
    const each = accrued.additions === 0 ? 0 : worth(Math.min(anniversary, this.course.years.length));
    return accruedValue(accrued, each, DOUBLES);
  }

  /** What dividends add to a reserve after so many months. All that the next anniversary brings accrues evenly over the year. */
  reserve(months: number, worth: AdditionsValue): number {
    const [year, gone] = [Math.floor(months / 12), (months % 12) / 12];
    const opening = this.heldAt(year, worth);
    if (gone === 0) return opening + this.#dueAt(year);
    return opening + gone * (this.heldAt(year + 1, worth) + this.#dueAt(year + 1) - opening);
  }
}

/** What the dividends of one contract's policies rest on, from the product's own basis and for any amount. */
export class Dividends {
  readonly #years: number;
  /** By anniversary, for an amount of 1. */
  readonly #units = lazy(() =>
    this.valuers.settled((valuer, of) => {
      const rates = new ReserveRates(this.policy, valuer);
      const [{ funding, net }, anniversaries] = [at(rates.premiums, 0), range(0, this.#years)];
      const reservesFor = (amount: number, each: number): Reserves<ReturnType<typeof of>> =>
        new Reserves(
          rates,
          this.policy.parts.map(({ perPolicy: isEach }, part) => of(part === 0 ? amount : isEach ? each : 0)),
        );
      const unit = reservesFor(1, 0);
      return {
        paidUp: anniversaries.map((year) => asNumber(unit.paidUpCost(atAnniversary(year), false))),
        netPremiums: anniversaries.map((year) => asNumber(rateIn(funding, net, year, rates.values.numbers))),
        reserves: (amount: number, each: number): number[] =>
          anniversaries.map((year) => asNumber(reservesFor(amount, each).at(atAnniversary(year), "ZILLMER"))),
      };
    }),
  );
  readonly #reserves = lazy(() => ({ onAmount: this.#units().reserves(1, 0), each: this.#units().reserves(0, 1) }));

  constructor(
    private readonly policy: PlanPolicy,
    private readonly dividends: NonNullable<PlanPolicy["dividends"]>,
    private readonly valuers: Valuers,
    private readonly paidUp: boolean,
  ) {
    this.#years = lastAnniversary(policy);
  }

  #reservesOf(amount: number): number[] {
    const { zillmerRate, parts } = this.policy;
    if (this.paidUp) return this.#units().paidUp.map((value) => amount * value);
    // The share of the initial costs that is zillmerised then depends on the amount.
    if (zillmerRate && parts.some((part) => part.perPolicy)) return this.#units().reserves(amount, 1);
    const { onAmount, each } = this.#reserves();
    return onAmount.map((rate, year) => amount * rate + at(each, year));
  }

  run(holding: Holding, months: number): DividendRun {
    const { policy, dividends } = this;
    const [amount, { age, table }] = [perPolicy(holding, holding.amounts[0] as number), at(policy.lives, 0)];
    const [{ paidUp, netPremiums }, reserves] = [this.#units(), this.#reservesOf(amount)];
    const course = dividendCourse<number>(
      policy,
      dividends,
      {
        amount,
        share: (cover) => asNumber(cover.share),
        interest: (year) => asNumber(policy.discount.during(year).i),
        rateOfDeath: (year) => asNumber(table.q(age + year)),
        netPremium: (year) => (this.paidUp ? 0 : amount * at(netPremiums, year)),
        reserve: (year) => at(reserves, year),
        paidUp: (year) => at(paidUp, year),
      },
      this.#years,
      [dividends.terms.interest],
      DOUBLES,
    );
    return new DividendRun(course, holding, months);
  }
}
