import { MAX_AGE } from "../base/checks.js";
import { Decimal } from "../base/decimal.js";
import { notPriceable } from "../base/refusal.js";
/** The four cash flows, and what is left of them. */

export const FLOW_NAMES = ["premiums", "benefits", "expenses", "commissions"] as const;
export type Amounts = Record<(typeof FLOW_NAMES)[number], number>;

export const noAmounts = (): Amounts => ({ premiums: 0, benefits: 0, expenses: 0, commissions: 0 });

export const netOf = ({ premiums, benefits, expenses, commissions }: Amounts): number =>
  premiums - benefits - expenses - commissions;

export function addAmounts(total: Amounts, more: Amounts): Amounts {
  total.premiums += more.premiums;
  total.benefits += more.benefits;
  total.expenses += more.expenses;
  total.commissions += more.commissions;
  return total;
}

/** A sale may lie this far ahead. */
export const MOST_MONTHS_AHEAD = 1200;
/** No life outlasts a table, but a guarantee may. */
export const MOST_STEPS = MOST_MONTHS_AHEAD + 12 * (4 * MAX_AGE + 2);

/** Undiscounted, by step from the valuation date. */
export class Flows {
  length = 0;
  readonly inForce = new Float64Array(MOST_STEPS);
  readonly premiums = new Float64Array(MOST_STEPS);
  readonly benefits = new Float64Array(MOST_STEPS);
  readonly expenses = new Float64Array(MOST_STEPS);
  readonly commissions = new Float64Array(MOST_STEPS);

  /** Benefits alone fall within a step, so only their value cannot be told from their amount. */
  constructor(readonly benefitValues?: Float64Array) {}

  at(step: number): StepFlows {
    return {
      inForce: this.inForce[step] as number,
      premiums: this.premiums[step] as number,
      benefits: this.benefits[step] as number,
      expenses: this.expenses[step] as number,
      commissions: this.commissions[step] as number,
    };
  }
}

export interface StepFlows extends Amounts {
  inForce: number;
}

const DIGITS_OF_A_DOUBLE = 15;

/** A double as it goes out. */
export function asDecimal(value: number): Decimal {
  if (!Number.isFinite(value))
    throw notPriceable("assumptions", "A value is too large to be computed. Check the interest and the inflation.");
  return new Decimal(value.toPrecision(DIGITS_OF_A_DOUBLE));
}
