import { z } from "zod";
import { Decimal, ONE } from "../../base/decimal.js";
import { isWithin } from "../basis.js";
import { ageInput, ageRangeInput, interestInput, moneyInput, withStandardInterest } from "../inputs.js";
import { about, choice } from "../shape.js";
import type { FundTerms } from "./terms.js";

const benefit = choice(
  "FundBenefit",
  {
    DEFERRED_ANNUITY: ["Deferred annuity", "A life pension from `startAge` (Henrotte's note A)."],
    INVALIDITY: ["Invalidity", "A life pension from invalidity before the retirement age (Henrotte's note B)."],
    ACTIVE_AT_RETIREMENT: [
      "Active at retirement",
      "A life pension from the retirement age, for a member who is still active then (Henrotte's note C).",
    ],
    GRADED_INVALIDITY: [
      "Graded invalidity",
      "An invalidity pension whose amount rises from 0 for invalidity at `startAge` to the full pension at the retirement age (Henrotte's note D).",
    ],
  },
  "The kind of pension that a fund's contributions buy.",
);

const PAPER_RATE = new Decimal("0.03");

export const fundColumnsInput = z.object({ interest: interestInput.default(PAPER_RATE) });

const benefitInput = z.object({
  benefit: about(benefit, { label: "Benefit", description: "The kind of pension that the contributions buy." }),
  startAge: about(z.int().optional(), {
    label: "Age at the benefit's start",
    help: "For a deferred annuity, or a graded invalidity pension.",
    description:
      "The age at which a DEFERRED_ANNUITY starts, or from which a GRADED_INVALIDITY pension rises. The other benefits take none.",
  }),
  monthlyContribution: about(moneyInput.default(ONE), {
    label: "Monthly contribution",
    help: "Paid at the end of each month.",
    description: "The amount that the member pays at the end of each month.",
  }),
  ...fundColumnsInput.shape,
});
export type BenefitInput = z.output<typeof benefitInput>;

/**
 * The schema of a contribution fund's input, such as the benefit, the age and the contribution. Use it with
 * `parseInput` before `fundQuote`.
 */
export const fundInput = benefitInput.extend({
  age: about(ageInput, {
    help: "At the first contribution.",
    description: "The member's age when contributions start, in whole years.",
  }),
});
export type FundInput = z.output<typeof fundInput>;
export const fundInputFor = withStandardInterest<FundTerms, FundInput>(fundInput, ({ interestLimits }) =>
  interestLimits && !isWithin(PAPER_RATE, interestLimits) ? interestLimits.min : PAPER_RATE,
);
export const fundTariffInput = benefitInput.extend(ageRangeInput);
