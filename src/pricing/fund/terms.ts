import { z } from "zod";
import { ageSchema, positive, rangeSchema } from "../basis.js";
import { ageLimits } from "../inputs.js";
import { about, withDescription } from "../shape.js";

export const fundTermsSchema = z.strictObject({
  ...ageLimits,
  retirementAge: about(ageSchema, { help: "The age at which contributions and invalidity cover end." }),
  radix: withDescription(
    positive,
    "The number of active members at the first age of `fundColumns`. The radix changes no price.",
  ),
  interestLimits: withDescription(
    rangeSchema.optional(),
    "The range of annual interest rates that a quote may use, as fractions. With no range, any rate is allowed.",
  ),
});
export type FundTerms = z.output<typeof fundTermsSchema>;
