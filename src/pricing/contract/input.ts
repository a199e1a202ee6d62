import { z } from "zod";
import { ZERO } from "../../base/decimal.js";
import { decimal } from "../../base/input.js";
import { ageInput, ageRangeInput, customLoadingsInput, frequencyInput, interestInput, moneyInput } from "../inputs.js";
import { about, choice, withDescription } from "../shape.js";

const kind = choice(
  "ContractKind",
  {
    WHOLE_LIFE: ["Whole life", "Whole-life insurance, which pays on death at any age and has no term."],
    TERM: ["Term", "Term insurance, which pays on death within the term."],
    ENDOWMENT: [
      "Endowment",
      "Endowment insurance, which pays on death within the term, or on survival to the term's end.",
    ],
    PURE_ENDOWMENT: ["Pure endowment", "A pure endowment, which pays on survival to the end of the term."],
    DEFERRED_ANNUITY: [
      "Deferred annuity",
      "A life annuity, which pays `sumInsured` a year in advance from the end of the term. A term of 0 gives an immediate annuity.",
    ],
  },
  "The benefits of a standard contract.",
);
export type ContractKind = z.output<typeof kind>;

/** What a quote and a tariff both say about the contract. */
const designInput = z.object({
  kind: withDescription(kind, "The kind of contract, which decides what is paid and when."),
  interest: interestInput,
  premiumTerm: withDescription(
    z.int().optional(),
    "The years for which premiums are paid. 0 is a single premium. Left out, premiums run for the whole term.",
  ),
  frequency: withDescription(
    frequencyInput,
    "The number of premium instalments a year, which are valued exactly under uniform deaths.",
  ),
  annuityFrequency: withDescription(
    z.int().optional(),
    "The number of a DEFERRED_ANNUITY's payments a year. Left out, the annuity is paid yearly.",
  ),
  atDeath: withDescription(
    z.boolean().default(false),
    "Whether the death benefit is paid at the moment of death, instead of at the end of the year of death.",
  ),
  customLoadings: customLoadingsInput,
});
export type Design = z.output<typeof designInput>;

/**
 * The schema of a standard contract's input, such as its kind, age, term and interest. Use it with `parseInput` before
 * `contractQuote`.
 */
export const contractInput = designInput.extend({
  age: ageInput,
  term: withDescription(
    z.int().optional(),
    "The years of cover, or the years by which a DEFERRED_ANNUITY is deferred. WHOLE_LIFE takes no term.",
  ),
  sumInsured: withDescription(moneyInput, "The sum insured, or a DEFERRED_ANNUITY's amount a year."),
  surrenderCharge: withDescription(
    decimal.default(ZERO),
    "The fraction of the gross reserve that the insurer keeps on surrender.",
  ),
});
export type ContractInput = z.output<typeof contractInput>;

/**
 * The schema of the input of `contractTariff`, which is a standard contract with a range of ages and a list of terms.
 */
export const contractTariffInput = designInput.extend({
  ...ageRangeInput,
  terms: withDescription(
    z.array(z.int()),
    "The grid's columns, in years: terms of cover, deferrals for DEFERRED_ANNUITY, or premium terms for WHOLE_LIFE.",
  ),
  selectAtEntry: about(z.boolean().default(false), {
    description: "Whether each entry age is priced on its own select rates. The table must be a select table.",
    deprecationReason: "Use `table: {view: {selectAtEntry: true}}`, which does the same here and in `contractQuote`.",
  }),
});
export type ContractTariffInput = z.output<typeof contractTariffInput>;
