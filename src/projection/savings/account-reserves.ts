import { at } from "../../base/lists.js";
import { SAME_MOMENT } from "../../policy/standing.js";
import { reserveYears } from "../../pricing/plan/account-basis.js";
import type { PlanPolicy } from "../../pricing/plan/policy.js";
import type { Account } from "../../pricing/savings/account.js";
import { inSteps } from "../../pricing/savings/account-path.js";
import { accountReserve, type ReserveYear } from "../../pricing/savings/account-reserve.js";
import type { Contract } from "../contract.js";
import { DOUBLES } from "../doubles.js";
import { type Holding, perPolicy } from "../holding.js";
import type { AccountModel } from "./account-model.js";

const STEPS_IN_DOUBLES = inSteps(DOUBLES, (value) => value < 0);

/** The reserves of one contract's policies with accounts, on one basis. `valued` is the policy on that basis. */
export class AccountReserves {
  readonly #years: ReserveYear<number>[];
  readonly #model: AccountModel;

  constructor(contract: Contract, account: Account, valued: PlanPolicy) {
    this.#years = reserveYears(account, valued, DOUBLES);
    this.#model = contract.account(this.#years.length) as AccountModel;
  }

  /** Of one policy with that account after so many months, in the policy's own currency. */
  of(holding: Holding, balance: number, months: number): number {
    const [model, years] = [this.#model, this.#years];
    const { account, byStep, premiums, monthsInStep } = model;
    const steps = months / monthsInStep;
    const begun = Math.max(0, Math.ceil(steps - SAME_MOMENT));
    // Beyond the basis's table, only the account is left to hold.
    if (begun > years.length * account.stepsPerYear) return balance;
    const covers = model.deathCovers(holding, new Float64Array(premiums.length));
    const instalment = perPolicy(holding, holding.instalments);
    const policy = {
      account,
      years,
      maturityCover: model.maturityCover(holding),
      terms: (step: number) => at(byStep, step),
      premium: (step: number) => instalment * (premiums[step] as number),
      cover: (step: number) => covers[step] as number,
    };
    const gone = begun - steps < SAME_MOMENT ? 0 : steps + 1 - begun;
    return accountReserve(policy, begun, gone, balance, STEPS_IN_DOUBLES);
  }
}
