import { z } from "zod";
import { ageSchema, positive, rangeSchema } from "../basis.js";
import { ageLimits } from "../inputs.js";
import { about } from "../shape.js";

export const fundTermsSchema = z.strictObject({
  ...ageLimits,
  retirementAge: about(ageSchema, { help: "The age at which contributions and invalidity cover end." }),
  radix: about(positive, { help: "The active members at the first age of the working columns. It changes no price." }),
  interestLimits: about(rangeSchema.optional(), { help: "The range of rates allowed. With none, any is." }),
});
export type FundTerms = z.output<typeof fundTermsSchema>;
