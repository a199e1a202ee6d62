import { z } from "zod";
import type { Decimal } from "../base/decimal.js";
import { decimal } from "../base/input.js";
import { ageSchema } from "./basis.js";
import { loadingsSchema } from "./loadings.js";
import { about, choice, underwritten, withDescription } from "./shape.js";

/** The inputs that several methods share. */

export const moneyInput = about(decimal, { money: true });

export const sexInput = about(
  choice(
    "Sex",
    { MALE: ["Male", "A man, priced on the male table."], FEMALE: ["Female", "A woman, priced on the female table."] },
    "The sex of an insured life.",
  ),
  { label: "Sex", description: "The insured life's sex, which picks the mortality table." },
);
export const SEXES = sexInput.options;
export type Sex = z.output<typeof sexInput>;

export const timingInput = choice(
  "Timing",
  {
    ADVANCE: ["In advance", "In advance: each payment falls at the start of its period."],
    ARREARS: ["In arrears", "In arrears: each payment falls at the end of its period."],
  },
  "When an annuity's payments fall within their periods.",
);

export const ageInput = about(z.int(), {
  label: "Age at entry",
  description: "The insured life's age at entry, in whole years.",
});
export const interestInput = about(decimal, {
  label: "Interest",
  help: "The annual effective rate as a fraction: 0.03 for 3%.",
  description: "The annual effective rate of interest, as a fraction: 0.03 for 3%.",
});

/**
 * A method's input on each product's terms, where the rate of interest is the underwriter's to choose. A customer's form
 * does not ask for the rate, so the product's standard rate is the default.
 */
export function withStandardInterest<Terms extends object, Input extends { interest: Decimal }>(
  input: z.ZodObject & z.ZodType<Input>,
  standardRate: (terms: Terms) => Decimal,
): (terms: Terms) => z.ZodType<Input> {
  const schemas = new WeakMap<Terms, z.ZodType>();
  return (terms) => {
    if (!schemas.has(terms))
      schemas.set(terms, input.extend({ interest: underwritten(interestInput.default(standardRate(terms))) }));
    return schemas.get(terms) as z.ZodType<Input>;
  };
}

export const premiumTermInput = about(z.int(), {
  label: "Years of premiums",
  help: "0 is a single premium.",
  description: "The years for which premiums are paid. 0 is a single premium.",
});
export const frequencyInput = about(z.int().default(1), {
  label: "Paid",
  help: "Instalments a year.",
  description: "The number of premium instalments a year.",
});
export const customLoadingsInput = about(loadingsSchema.optional(), {
  description: "Loadings for this request alone, in place of a stored loading set.",
  notAsked: true,
});

export const ageRangeInput = {
  fromAge: withDescription(z.int(), "The first entry age of the grid."),
  toAge: withDescription(z.int(), "The last entry age of the grid, which is included."),
};

export const ageLimits = {
  minAge: withDescription(
    ageSchema,
    "The minimum entry age. The product's tables may raise the limit: see `Product.ages`.",
  ),
  maxAge: withDescription(
    ageSchema,
    "The maximum entry age. The product's tables may lower the limit: see `Product.ages`.",
  ),
};

export const curveRuleInput = choice(
  "CurveRule",
  {
    LOG_LINEAR: [
      "Log-linear",
      "The spot rates hold at whole years. In between, the logarithm of the discount factor is interpolated.",
    ],
    STEPPED: [
      "Stepped",
      "A payment due from k − 1 until just before k years is discounted from time 0 at the spot rate of term k, as with US segment rates.",
    ],
  },
  "How a curve of spot rates discounts a payment between whole years.",
);
