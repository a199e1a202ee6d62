import { z } from "zod";
import { ONE } from "../../base/decimal.js";
import { decimal } from "../../base/input.js";
import {
  ageInput,
  customLoadingsInput,
  frequencyInput,
  interestInput,
  moneyInput,
  premiumTermInput,
  sexInput,
} from "../inputs.js";
import { about, choice, underwritten } from "../shape.js";
import { riskInput } from "./terms.js";

const riskFactor = about(underwritten(decimal.default(ONE)), {
  label: "Risk factor",
  help: "Multiplies the premium. It is 1, or within the product's ranges.",
  description: "The underwriter's factor on this cover's premium: 1, or a value within the product's `riskFactors`.",
});

const instalmentMethod = choice(
  "InstalmentMethod",
  {
    FILED_FACTOR: [
      "The filed factor",
      "The rates are for yearly premiums, and an instalment is the annual premium × k / m, where k is the product's filed factor.",
    ],
    EXACT: [
      "The exact annuity",
      "The rates use the exact annuity of m payments a year, and an instalment is the annual premium / m.",
    ],
  },
  "How a whole-life instalment is found, for m instalments a year.",
);

const rider = z.object({
  risk: about(riskInput, { label: "Accident rider", description: "The accident risk that the rider covers." }),
  sumInsured: about(moneyInput, { label: "Rider's sum", description: "The rider's own sum insured." }),
  payoutShare: about(decimal.default(ONE), {
    label: "Payout share",
    help: "The share of the sum that a claim pays.",
    description: "The fraction of the rider's sum insured that a claim pays.",
  }),
  riskFactor: about(riskFactor, { label: "Rider's risk factor" }),
});

/**
 * The schema of a whole-life policy's input, such as the sex, the age, the sum insured and the accident riders. Use it
 * with `parseInput` before `wholeLifeQuote`.
 */
export const wholeLifeInput = z.object({
  sex: sexInput,
  age: ageInput,
  sumInsured: about(moneyInput, { label: "Sum insured", description: "The sum that the main cover pays on death." }),
  interest: interestInput,
  premiumTerm: premiumTermInput,
  frequency: frequencyInput,
  instalmentMethod: about(underwritten(instalmentMethod.default("FILED_FACTOR")), {
    label: "Instalments by",
    description: "Whether instalments come from the filed factor or from the exact annuity.",
  }),
  customLoadings: customLoadingsInput,
  riskFactor,
  accident: about(
    z
      .array(about(rider, { typeName: "Accident", typeHelp: "An accident rider to add to a whole-life policy." }))
      .default([]),
    {
      label: "Accident riders",
      help: "Riders, each risk at most once.",
      description: "The accident riders to add, with each risk at most once.",
    },
  ),
});
export type WholeLifeInput = z.output<typeof wholeLifeInput>;
