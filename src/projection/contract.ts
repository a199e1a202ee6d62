import type { ColumnCache } from "../actuarial/column-cache.js";
import type { Decimal } from "../base/decimal.js";
import { badInput } from "../base/refusal.js";
import { endOf, monthsBetweenDueDates } from "../policy/policy.js";
import { hasSurrenderRules } from "../policy/surrender.js";
import type { Basis } from "../pricing/basis.js";
import type { PlanInput } from "../pricing/plan/input.js";
import { boughtParts, type PlanPart } from "../pricing/plan/parts.js";
import { type PlanPolicy, policyOf } from "../pricing/plan/policy.js";
import { type PlanTerms, savingsTermOf } from "../pricing/plan/terms.js";
import { CashValues } from "./cash-values.js";
import { Prices } from "./prices.js";
import { Valuers } from "./values/valuers.js";

/** All that policies with the same answers have in common, whatever their amounts and their time in force. */
export class Contract {
  /** On the product's own basis. */
  readonly policy: PlanPolicy;
  /** Until its last cover ends. Infinity is for life. */
  readonly years: number;
  /** Every due date of the policy is a whole number of such runs of months from its start. */
  readonly monthsBetweenDueDates: number;
  readonly valuers: Valuers;
  readonly prices: Prices;
  readonly cashValues: CashValues;
  /** Whether premiums depend on the first instalment alone, and benefits on the amounts alone, each in proportion. */
  readonly isProportional: boolean;

  /** The input has been completed. */
  constructor(
    readonly input: PlanInput,
    readonly basis: Basis<PlanTerms>,
    cache: ColumnCache,
    /** Tells it from the other contracts of a book. It is empty for a contract that is not kept for later batches. */
    readonly key = "",
    /** No more premiums are due, whatever the premium term. */
    readonly paidUp = false,
  ) {
    const savings = savingsTermOf(basis.terms);
    if (savings) throw badInput("product", `A plan with ${savings} cannot be projected yet.`);
    this.policy = policyOf(input, basis, cache);
    this.years = endOf(this.policy);
    this.monthsBetweenDueDates = monthsBetweenDueDates(this.policy);
    this.valuers = new Valuers(cache);
    this.prices = new Prices(this.policy, this.valuers);
    this.cashValues = new CashValues(this.policy, this.valuers, paidUp);
    this.isProportional = this.prices.isLevel && !hasSurrenderRules(this.policy);
  }

  partsWith(amounts: readonly Decimal[]): PlanPart[] {
    return boughtParts(this.policy, amounts);
  }
}
