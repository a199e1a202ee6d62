import { z } from "zod";
import { ZERO } from "../../base/decimal.js";
import { decimal } from "../../base/input.js";
import { ageInput, ageRangeInput, customLoadingsInput, frequencyInput, interestInput, moneyInput } from "../inputs.js";
import { about, choice } from "../shape.js";

const kind = choice("ContractKind", {
  WHOLE_LIFE: ["Whole life", "Pays on death. It has no term."],
  TERM: ["Term", "Pays on death within the term."],
  ENDOWMENT: ["Endowment", "Pays on death within the term, or at its end."],
  PURE_ENDOWMENT: ["Pure endowment", "Pays on survival to the end of the term."],
  DEFERRED_ANNUITY: [
    "Deferred annuity",
    "Pays the sum each year for life, in advance, from the end of the term. With a term of 0 it is an immediate annuity.",
  ],
});
export type ContractKind = z.output<typeof kind>;

/** What a quote and a tariff both say about the contract. */
const designInput = z.object({
  kind,
  interest: interestInput,
  premiumTerm: about(z.int().optional(), {
    help: "Years of premiums. 0 is a single premium. Left out, they run for the whole term.",
  }),
  frequency: about(frequencyInput, { help: "Premiums a year, valued exactly under uniform deaths." }),
  annuityFrequency: about(z.int().optional(), { help: "A deferred annuity's payments a year. 1 by default." }),
  atDeath: about(z.boolean().default(false), { help: "Pays at the moment of death, and not at the end of its year." }),
  customLoadings: customLoadingsInput,
});
export type Design = z.output<typeof designInput>;

export const contractInput = about(
  designInput.extend({
    age: about(ageInput, { help: "At entry." }),
    term: about(z.int().optional(), { help: "Years of cover, or of a deferred annuity's deferral." }),
    sumInsured: moneyInput,
    surrenderCharge: about(decimal.default(ZERO), {
      help: "The share of the gross reserve that is kept on surrender.",
    }),
  }),
  { typeHelp: "With no loadings, none apply." },
);
export type ContractInput = z.output<typeof contractInput>;

export const contractTariffInput = designInput.extend({
  ...ageRangeInput,
  terms: about(z.array(z.int()), { help: "The columns: terms of cover, or for WHOLE_LIFE premium terms." }),
  selectAtEntry: about(z.boolean().default(false), {
    help: "On a select table, prices each age on its own select rates.",
  }),
});
export type ContractTariffInput = z.output<typeof contractTariffInput>;
