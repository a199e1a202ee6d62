import { MAX_AGE } from "../base/checks.js";
import { Decimal } from "../base/decimal.js";
import { notPriceable } from "../base/refusal.js";
/** The cash flows, and what is left of them. */

export const FLOW_NAMES = ["premiums", "benefits", "expenses", "commissions"] as const;
type EveryPlansAmounts = Record<(typeof FLOW_NAMES)[number], number>;

export interface Amounts extends EveryPlansAmounts {
  /** What the assets behind linked accounts earn above the discount rate. */
  excessReturns: number;
}

export const noAmounts = (): Amounts => ({ premiums: 0, benefits: 0, expenses: 0, commissions: 0, excessReturns: 0 });

export const netOf = ({ premiums, benefits, expenses, commissions, excessReturns = 0 }: DetailedAmounts): number =>
  premiums - benefits - expenses - commissions + excessReturns;

export function addAmounts(total: Amounts, more: Amounts): Amounts {
  total.premiums += more.premiums;
  total.benefits += more.benefits;
  total.expenses += more.expenses;
  total.commissions += more.commissions;
  total.excessReturns += more.excessReturns;
  return total;
}

/** A sale may lie this far ahead. */
export const MOST_MONTHS_AHEAD = 1200;
/** No life outlasts a table, but a guarantee may. */
const MOST_STEPS = MOST_MONTHS_AHEAD + 12 * (4 * MAX_AGE + 2);

export const BENEFIT_CAUSES = [
  "deathBenefits",
  "survivalBenefits",
  "annuityBenefits",
  "incidenceBenefits",
  "surrenders",
] as const;
export type BenefitCause = (typeof BENEFIT_CAUSES)[number];
export type Benefits = Record<BenefitCause, number>;

const benefitsBy = (amountOf: (cause: BenefitCause) => number): Benefits =>
  Object.fromEntries(BENEFIT_CAUSES.map((cause) => [cause, amountOf(cause)])) as Benefits;

/** Results of the engine graunt/1 have no benefits by cause, and those from before savings plans no excess returns. */
export interface DetailedAmounts extends EveryPlansAmounts, Partial<Benefits> {
  excessReturns?: number;
}

export function add(totals: Float64Array, step: number, amount: number): void {
  totals[step] = (totals[step] as number) + amount;
}

/** The totals of some policies, undiscounted and by step from the valuation date. Each cash flow has its own cause. */
export class Flows {
  length = 0;
  readonly inForce: Float64Array;
  readonly premiums: Float64Array;
  readonly deathBenefits: Float64Array;
  readonly survivalBenefits: Float64Array;
  readonly annuityBenefits: Float64Array;
  /** Incidences, and lump sums on entering a state. */
  readonly incidenceBenefits: Float64Array;
  readonly surrenders: Float64Array;
  readonly expenses: Float64Array;
  readonly commissions: Float64Array;
  readonly excessReturns: Float64Array;

  /** The present value of each cause's benefits. */
  readonly benefitValues: Benefits = benefitsBy(() => 0);

  /** With `netValues`, the present value of each step's net cash flow is kept there too. There is room for that many `steps`. */
  constructor(
    readonly netValues?: Float64Array,
    steps = MOST_STEPS,
  ) {
    const all = new Float64Array(10 * steps);
    const totals = (place: number): Float64Array => all.subarray(place * steps, (place + 1) * steps);
    this.inForce = totals(0);
    this.premiums = totals(1);
    this.deathBenefits = totals(2);
    this.survivalBenefits = totals(3);
    this.annuityBenefits = totals(4);
    this.incidenceBenefits = totals(5);
    this.surrenders = totals(6);
    this.expenses = totals(7);
    this.commissions = totals(8);
    this.excessReturns = totals(9);
  }

  /** Adds an income to one of these totals, and returns its present value. */
  receive(totals: Float64Array, step: number, amount: number, discount: number): number {
    add(totals, step, amount);
    if (this.netValues) add(this.netValues, step, amount * discount);
    return amount * discount;
  }

  /** Adds an outgo to one of these totals, and returns its present value. */
  pay(totals: Float64Array, step: number, amount: number, discount: number): number {
    add(totals, step, amount);
    if (this.netValues) add(this.netValues, step, -amount * discount);
    return amount * discount;
  }

  /** Adds a present value to that of its cause, and returns it. */
  counted(cause: BenefitCause, value: number): number {
    this.benefitValues[cause] += value;
    return value;
  }

  /** All the outgo less all the income, undiscounted. */
  outgo(): number {
    return this.steps().reduce((total, step) => total - netOf(step), 0);
  }

  steps(): StepFlows[] {
    return Array.from({ length: this.length }, (_, step) => this.at(step));
  }

  at(step: number): StepFlows {
    return {
      ...benefitsBy((cause) => this[cause][step] as number),
      inForce: this.inForce[step] as number,
      premiums: this.premiums[step] as number,
      benefits: BENEFIT_CAUSES.reduce((total, cause) => total + (this[cause][step] as number), 0),
      expenses: this.expenses[step] as number,
      commissions: this.commissions[step] as number,
      excessReturns: this.excessReturns[step] as number,
    };
  }
}

export interface StepFlows extends DetailedAmounts {
  inForce: number;
}

const DIGITS_OF_A_DOUBLE = 15;

/** A double as it goes out. */
export function asDecimal(value: number): Decimal {
  if (!Number.isFinite(value))
    throw notPriceable("assumptions", "A value is too large to be computed. Check the interest and the inflation.");
  return new Decimal(value.toPrecision(DIGITS_OF_A_DOUBLE));
}
