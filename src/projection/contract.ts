import type { ColumnCache } from "../actuarial/column-cache.js";
import type { Decimal } from "../base/decimal.js";
import { endOf, monthsBetweenDueDates } from "../policy/policy.js";
import { hasSurrenderRules } from "../policy/surrender.js";
import type { Basis } from "../pricing/basis.js";
import type { PlanInput } from "../pricing/plan/input.js";
import { boughtParts, type PlanPart } from "../pricing/plan/parts.js";
import { type PlanPolicy, policyOf } from "../pricing/plan/policy.js";
import type { PlanTerms } from "../pricing/plan/terms.js";
import { CashValues } from "./cash-values.js";
import { Prices } from "./prices.js";
import { AccountModel } from "./savings/account-model.js";
import { Dividends } from "./savings/dividends.js";
import { Valuers } from "./values/valuers.js";

/** All that policies with the same answers have in common, whatever their amounts and their time in force. */
export class Contract {
  readonly input: PlanInput;
  /** On the product's own basis. */
  readonly policy: PlanPolicy;
  /** Until its last cover ends. Infinity is for life. */
  readonly years: number;
  /** Every due date of the policy is a whole number of such runs of months from its start. */
  readonly monthsBetweenDueDates: number;
  readonly valuers: Valuers;
  readonly prices: Prices;
  readonly cashValues: CashValues;
  readonly dividends: Dividends | undefined;
  #account?: AccountModel;
  /** Whether premiums depend on the first instalment alone, and benefits on the amounts alone, each in proportion. */
  readonly isProportional: boolean;

  /** The input has been completed. */
  constructor(
    input: PlanInput,
    readonly basis: Basis<PlanTerms>,
    cache: ColumnCache,
    /** Tells it from the other contracts of a book. It is empty for a contract that is not kept for later batches. */
    readonly key = "",
    /** No more premiums are due, whatever the premium term. */
    readonly paidUp = false,
  ) {
    this.input = basis.terms.bonus ? { ...input, takesExtraBonus: true } : input;
    this.policy = policyOf(this.input, basis, cache);
    this.years = endOf(this.policy);
    this.monthsBetweenDueDates = monthsBetweenDueDates(this.policy);
    this.valuers = new Valuers(cache);
    this.prices = new Prices(this.policy, this.valuers);
    this.cashValues = new CashValues(this.policy, this.valuers, paidUp);
    const { account, dividends } = this.policy;
    this.dividends = dividends && new Dividends(this.policy, dividends, this.valuers, paidUp);
    this.isProportional = this.prices.isLevel && !hasSurrenderRules(this.policy) && !account && !dividends;
  }

  /** The policy's account for at least that many years, if it has one. */
  account(years = 0): AccountModel | undefined {
    const { account } = this.policy;
    if (account && (this.#account?.years.length ?? -1) < years)
      this.#account = new AccountModel(account, Math.max(years, account.years), this.paidUp);
    return this.#account;
  }

  partsWith(amounts: readonly Decimal[]): PlanPart[] {
    return boughtParts(this.policy, amounts);
  }
}
