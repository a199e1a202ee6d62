import { type Decimal, NOISE, ONE, sum, ZERO } from "../../base/decimal.js";
import { at, range } from "../../base/lists.js";
import type { Moment } from "../../policy/standing.js";
import type { PlanYear } from "../reserving/cash-flows.js";
import type { PolicyYear } from "../reserving/policy-year.js";
import type { ValuesInForce } from "../reserving/values-in-force.js";
import { type Account, surrenderValue } from "../savings/account.js";
import { type AccountPath, accountPath, paidAtEnd, paidAtMaturity } from "../savings/account-path.js";
import { IN_DECIMALS } from "../savings/working.js";
import type { PlanPolicy } from "./policy.js";

/** What a quote shows of a policy with an account, where the account earns the plan's `interest`. The account is the reserve. */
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

  /** Before any premium that is due at that moment. At the term, the maturity is due. */
  at({ year, fraction }: Moment): ValuesInForce & { reserve: Decimal } {
    const { account, policy } = this;
    const { steps, lapses } = this.#path;
    const within = fraction.times(account.stepsPerYear);
    const whole = within.plus(NOISE).floor();
    const gone = within.minus(whole);
    const begun = year * account.stepsPerYear + whole.toNumber() + Number(gone.gt(NOISE));
    const premiumsPaid = sum(steps.slice(0, begun).map(({ premium }) => premium));
    const [last, paidUpSum] = [steps[begun - 1], at(policy.parts, 0).amount];
    if (!last) return { reserve: ZERO, surrenderValue: ZERO, paidUpSum: ZERO, premiumsPaid };
    if (year === policy.term && !lapses) {
      const reserve = paidAtMaturity(account, this.#path, IN_DECIMALS);
      return { reserve, surrenderValue: reserve, paidUpSum, premiumsPaid };
    }
    const reserve = gone.gt(NOISE) ? last.invested.times(last.growth.pow(gone)) : last.closing;
    return {
      reserve,
      surrenderValue: surrenderValue(reserve, last.terms.surrendered, last.terms.surrenderFee, IN_DECIMALS),
      paidUpSum,
      premiumsPaid,
    };
  }

  /** A year's premiums go to the cost of insurance, to the other charges, and what is left to savings. */
  schedule(): PolicyYear[] {
    const { account, policy } = this;
    const years = Math.floor(this.#path.steps.length / account.stepsPerYear);
    return range(0, years === account.years && years < policy.term ? years - 1 : years).map((year) => {
      const { reserve, surrenderValue: value, paidUpSum } = this.at({ year, fraction: ZERO });
      const steps = this.#stepsIn(year);
      const premiums = sum(steps.map(({ premium }) => premium));
      const riskPremium = sum(steps.map(({ insurance }) => insurance));
      const openings = [reserve, ...steps.map(({ closing }) => closing)];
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
