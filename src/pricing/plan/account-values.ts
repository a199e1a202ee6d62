import { type Decimal, NOISE, ONE, sum, ZERO } from "../../base/decimal.js";
import { at, range } from "../../base/lists.js";
import type { Moment } from "../../policy/standing.js";
import type { PlanYear } from "../reserving/cash-flows.js";
import type { PolicyYear } from "../reserving/policy-year.js";
import type { ValuesInForce } from "../reserving/values-in-force.js";
import { type Account, surrenderValue } from "../savings/account.js";
import {
  type AccountPath,
  accountPath,
  paidAtEnd,
  paidAtMaturity,
  STEPS_IN_DECIMALS,
} from "../savings/account-path.js";
import { accountReserve, type ReservedPolicy, reservesByYear } from "../savings/account-reserve.js";
import { IN_DECIMALS } from "../savings/working.js";
import { reservedPolicy, reserveYears } from "./account-basis.js";
import type { PlanPolicy } from "./policy.js";

/** What a quote shows of a policy with an account, where the account earns the plan's `interest`. */
export class AccountValues {
  readonly #path: AccountPath<Decimal>;

  constructor(
    private readonly policy: PlanPolicy,
    private readonly account: Account,
  ) {
    this.#path = accountPath(account, at(policy.parts, 0).amount, [policy.interest ?? ZERO]);
  }

  #stepsIn(year: number): AccountPath<Decimal>["steps"] {
    const { stepsPerYear } = this.account;
    return this.#path.steps.slice(year * stepsPerYear, (year + 1) * stepsPerYear);
  }

  /** The steps that have taken their charges, and the share of the last that has passed, or 0 if all of it has. */
  #stepsBy({ year, fraction }: Moment): { begun: number; gone: Decimal } {
    const { stepsPerYear } = this.account;
    const within = fraction.times(stepsPerYear);
    const whole = within.plus(NOISE).floor();
    const gone = within.minus(whole).gt(NOISE) ? within.minus(whole) : ZERO;
    return { begun: year * stepsPerYear + whole.toNumber() + Number(!gone.isZero()), gone };
  }

  #onBasis(valued: PlanPolicy): ReservedPolicy<Decimal> {
    const { account, policy } = this;
    const years = reserveYears(account, valued, IN_DECIMALS);
    // The basis's table may let a life last longer than the plan's own does.
    const path =
      years.length > account.years
        ? accountPath({ ...account, years: years.length }, at(policy.parts, 0).amount, [ZERO])
        : this.#path;
    return reservedPolicy(account, path, years);
  }

  /** `valued` is the policy on the reserve's basis. A policy whose account has run out has no reserve. */
  reserve(moment: Moment, valued: PlanPolicy): Decimal {
    const { begun, gone } = this.#stepsBy(moment);
    if (begun > this.#path.steps.length) return ZERO;
    return accountReserve(this.#onBasis(valued), begun, gone.toNumber(), this.at(moment).account, STEPS_IN_DECIMALS);
  }

  /** Before any premium that is due at that moment. At the term, the maturity is due. */
  at(moment: Moment): ValuesInForce & { account: Decimal } {
    const { account, policy } = this;
    const [{ steps, lapses }, { begun, gone }] = [this.#path, this.#stepsBy(moment)];
    const premiumsPaid = sum(steps.slice(0, begun).map(({ premium }) => premium));
    const [last, paidUpSum] = [steps[begun - 1], at(policy.parts, 0).amount];
    if (!last) return { account: ZERO, surrenderValue: ZERO, paidUpSum: ZERO, premiumsPaid };
    if (moment.year === policy.term && !lapses) {
      const maturity = paidAtMaturity(account, this.#path, IN_DECIMALS);
      return { account: last.closing, surrenderValue: maturity, paidUpSum, premiumsPaid };
    }
    const balance = gone.isZero() ? last.closing : last.invested.times(last.growth.pow(gone));
    return {
      account: balance,
      surrenderValue: surrenderValue(balance, last.terms.surrendered, last.terms.surrenderFee, IN_DECIMALS),
      paidUpSum,
      premiumsPaid,
    };
  }

  /** A year's premiums go to the cost of insurance, to the other charges, and what is left to savings. */
  schedule(): PolicyYear[] {
    const { account, policy } = this;
    const years = Math.floor(this.#path.steps.length / account.stepsPerYear);
    const reserves = reservesByYear(this.#onBasis(policy), STEPS_IN_DECIMALS);
    return range(0, years === account.years && years < policy.term ? years - 1 : years).map((year) => {
      const { account: opening, surrenderValue: value, paidUpSum } = this.at({ year, fraction: ZERO });
      const { reserve } = at(reserves, year);
      const steps = this.#stepsIn(year);
      const premiums = sum(steps.map(({ premium }) => premium));
      const riskPremium = sum(steps.map(({ insurance }) => insurance));
      const openings = [opening, ...steps.map(({ closing }) => closing)];
      const savingsPremium = sum(steps.map(({ invested }, step) => invested.minus(at(openings, step))));
      return {
        year,
        age: at(policy.lives, 0).age + year,
        netReserve: reserve,
        grossReserve: reserve,
        zillmerReserve: reserve,
        surrenderValue: value,
        paidUpSum,
        surrenderable: value.gt(ZERO) && year !== policy.term,
        instalment: year < policy.premiums.until ? (steps[0]?.premium ?? null) : null,
        savingsPremium,
        riskPremium,
        expensePremium: premiums.minus(riskPremium).minus(savingsPremium),
      };
    });
  }

  /** Deaths are uniform within each year. A policy whose account runs out is paid its surrender value. */
  cashFlows(): PlanYear[] {
    const { account, policy } = this;
    const { stepsPerYear } = account;
    const { age, table } = at(policy.lives, 0);
    const years = Math.max(1, Math.ceil(this.#path.steps.length / stepsPerYear));
    let alive = ONE;
    return range(1, years).map((year) => {
      const dying = alive.times(table.q(age + year - 1)).div(stepsPerYear);
      let [premiums, deathBenefits, surrenders] = [ZERO, ZERO, ZERO];
      for (const step of this.#stepsIn(year - 1)) {
        const paid = paidAtEnd(account, step, IN_DECIMALS);
        premiums = premiums.plus(alive.times(step.premium));
        deathBenefits = deathBenefits.plus(dying.times(paid.deathBenefit));
        alive = alive.minus(dying);
        if (this.#path.lapses && step === this.#path.steps.at(-1)) surrenders = alive.times(paid.surrenderValue);
      }
      const matures = year === policy.term && !this.#path.lapses;
      const survivalBenefits = matures ? alive.times(paidAtMaturity(account, this.#path, IN_DECIMALS)) : ZERO;
      const benefits = sum([deathBenefits, survivalBenefits, surrenders]);
      const none = { annuityBenefits: ZERO, incidenceBenefits: ZERO, expenses: ZERO };
      return {
        year,
        premiums,
        deathBenefits,
        survivalBenefits,
        surrenders,
        benefits,
        net: premiums.minus(benefits),
        ...none,
      };
    });
  }
}
