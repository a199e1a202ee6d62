import { z } from "zod";
import { type Decimal, ZERO } from "../../base/decimal.js";
import { decimal } from "../../base/input.js";
import { about, choice, withDescription } from "../shape.js";

/** A savings plan's terms, by type alone. No field has a default, so a plan that is stored without one keeps its hash. */

const byYear = (description: string) =>
  about(z.array(decimal).optional(), {
    oneForAll: true,
    description: `${description} The list goes by policy year, and its last entry carries on.`,
  });

/** A list's entry for a policy year, counted from 0. */
export const inYear = (list: readonly Decimal[] | undefined, year: number, fallback = ZERO): Decimal =>
  list?.[year] ?? list?.at(-1) ?? fallback;

const stepMoment = choice(
  "StepMoment",
  {
    START: ["At the start", "At the start of the account's step, or of the policy year."],
    END: ["At the end", "At the end of the account's step, or of the policy year."],
  },
  "The start or the end of an account's step or of a policy year.",
);

const fundChargeBase = choice(
  "FundChargeBase",
  {
    AFTER_PREMIUM: ["After the premium", "The account once the step's premium is allocated and the fee is taken."],
    OPENING: ["Opening", "The account at the step's start, before the step's premium."],
  },
  "The balance on which an account's fund charge is taken.",
);

const insurance = z.strictObject({
  factor: withDescription(
    decimal.optional(),
    "The multiple of the rate of death that is charged: 1.1 is 110% of the table. Left out, the factor is 1.",
  ),
  interest: withDescription(
    decimal.optional(),
    "The annual effective rate at which the cost of insurance is discounted over one step. Left out, the cost is not discounted.",
  ),
  atRisk: withDescription(
    stepMoment.optional(),
    "When the sum at risk is measured: on the account after the premium (START), or on the step's closing account (END). Left out, the moment is END.",
  ),
});

export const accountSchema = z.strictObject({
  frequency: withDescription(
    z.int().optional(),
    "The account's steps in a year: 1, 2, 4 or 12. Each step takes its charges at its start, and its credit at its end. Left out, a year has one step.",
  ),
  premiumCharge: byYear("The fraction of each premium that is not allocated to the account."),
  fee: byYear("The amount of money that is taken from the account in a year, in equal parts at each step."),
  fundCharge: byYear("The fraction of the account that is taken in a year, in equal parts at each step."),
  fundChargeOn: withDescription(
    fundChargeBase.optional(),
    "The balance that bears the fund charge. Left out, the balance is AFTER_PREMIUM.",
  ),
  insurance: about(insurance.optional(), {
    typeName: "AccountInsurance",
    typeHelp: "How an account pays for the part of the death benefit that is above the account.",
    description:
      "The cost of insurance, on the table in the role insurance, or else on the plan's mortality. Left out, the account pays nothing for its death benefit.",
  }),
  corridor: byYear("The least death benefit, as a multiple of the account. Left out, the multiple is 1."),
  surrenderFee: byYear("The amount of money that is kept on a surrender, beside the plan's `surrenderCharges`."),
  linked: withDescription(
    z.boolean().optional(),
    "Whether the account is unit-linked, so that its assets earn exactly what the account is credited. Left out, the account is universal life, and in a profit test or a valuation its assets earn the assumption set's interest, while the set's `returns` only decide the credit.",
  ),
  creditShare: withDescription(
    decimal.optional(),
    "The fraction of each year's return that is credited to an account which is not linked. Left out, the whole return is credited.",
  ),
  minimumCredit: withDescription(
    decimal.optional(),
    "The least yearly rate that is credited to an account which is not linked, as a fraction. Left out, the credit has no floor, and may be negative.",
  ),
});
export type AccountTerms = z.output<typeof accountSchema>;

export const bonusSchema = z.strictObject({
  onAmount: byYear("The bonus that is declared in a year, as a fraction of the amount."),
  onBonus: byYear(
    "The bonus that is declared in a year, as a fraction of the bonus already attached. Left out, the bonus is simple. A rate equal to `onAmount` makes it compound, and a higher rate super-compound.",
  ),
  vests: withDescription(
    stepMoment.optional(),
    "When a policy year's bonus is attached. With START, a death in that year is paid the bonus too. Left out, the moment is END.",
  ),
});
export type BonusTerms = z.output<typeof bonusSchema>;

export const terminalBonusSchema = z.strictObject({
  onAmount: byYear("The terminal bonus on a claim, as a fraction of the amount."),
  onBonus: byYear("The terminal bonus on a claim, as a fraction of the reversionary bonus attached."),
});
export type TerminalBonusTerms = z.output<typeof terminalBonusSchema>;

const dividendBase = choice(
  "DividendBase",
  {
    OPENING: ["Opening reserve", "The Zillmer reserve at the policy year's start, before its premium."],
    INITIAL: ["Initial reserve", "The Zillmer reserve at the policy year's start, plus that year's net premium."],
    MEAN: ["Mean reserve", "The mean of the Zillmer reserves at the policy year's start and end, and at least 0."],
  },
  "The reserve on which a dividend pays excess interest.",
);

export const dividendSchema = z.strictObject({
  interest: withDescription(
    decimal,
    "The dividend scale's annual rate of interest, as a fraction. Its excess over the plan's rate is paid on the reserve, and dividends that are left to accumulate earn the whole rate.",
  ),
  interestOn: withDescription(
    dividendBase.optional(),
    "The reserve that earns the excess interest. Left out, the reserve is OPENING.",
  ),
  riskShare: withDescription(
    decimal.optional(),
    "The fraction of the year's cost of risk that is given back. That cost is the rate of death times the death benefit less the closing reserve.",
  ),
  riskDiscounted: withDescription(
    z.boolean().optional(),
    "Whether the cost of risk is discounted for a year at the plan's interest. Left out, the cost is not discounted.",
  ),
  onAmount: withDescription(decimal.optional(), "A further yearly dividend, as a fraction of the amount."),
  perPolicy: withDescription(decimal.optional(), "A further yearly dividend for each policy, in money."),
  waitingYears: withDescription(z.int().optional(), "The first policy years, which earn no dividend."),
});
export type DividendTerms = z.output<typeof dividendSchema>;

export const dividendUse = choice(
  "DividendUse",
  {
    CASH: ["Paid in cash"],
    ACCUMULATE: ["Left to earn interest"],
    ADDITIONS: ["Used to buy more cover"],
  },
  "What a customer does with a plan's dividends.",
);
export type DividendUse = z.output<typeof dividendUse>;

/** The role of the table that an account's cost of insurance reads, where that is not the plan's mortality. */
export const INSURANCE_ROLE = "insurance";
