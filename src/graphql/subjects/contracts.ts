import { ZERO } from "../../base/decimal.js";
import { contractSchedule, type PolicyYear } from "../../pricing/contract/schedule.js";
import { CONTRACT } from "../../quotes/kinds.js";
import { priceQuote } from "../../quotes/quote.js";
import { builder, type Inputs, may, must } from "../builder.js";
import { computed, resultFields } from "../fields.js";
import { contractGrid } from "../grids.js";
import { ageRange, described, interestField, loadingChoice, TableRef } from "./common.js";
import { QuoteInterface, type QuoteOf } from "./quotes.js";
import { TariffType } from "./tariffs.js";

const Kind = builder.enumType("ContractKind", {
  values: described({
    WHOLE_LIFE: "Pays on death. It has no term.",
    TERM: "Pays on death within the term.",
    ENDOWMENT: "Pays on death within the term, or at its end.",
    PURE_ENDOWMENT: "Pays on survival to the end of the term.",
    DEFERRED_ANNUITY: "Pays the sum each year for life, in advance, from the end of the term.",
  }),
});

const designFields = (t: Inputs) => ({
  kind: t.field({ type: Kind, ...must() }),
  table: t.field({ type: TableRef, ...must() }),
  ...interestField(t),
  premiumTerm: t.int(may("Years of premiums. 0 is a single premium. Left out, they run for the whole term.")),
  frequency: t.int({ defaultValue: 1, description: "Premiums a year, valued exactly under uniform deaths." }),
  annuityFrequency: t.int(may("A deferred annuity's payments a year. 1 by default.")),
  atDeath: t.boolean({
    defaultValue: false,
    description: "Pays at the moment of death, and not at the end of its year.",
  }),
  ...loadingChoice(t),
});

const ContractInput = builder.inputType("ContractInput", {
  description: "With no loadings, none apply.",
  fields: (t) => ({
    ...designFields(t),
    age: t.int(must("At entry.")),
    term: t.int(may("Years of cover, or of a deferred annuity's deferral.")),
    sumInsured: t.field({ type: "Decimal", ...must() }),
    surrenderCharge: t.field({
      type: "Decimal",
      defaultValue: ZERO,
      description: "The share of the gross reserve that is kept on surrender.",
    }),
  }),
});

const TariffInput = builder.inputType("ContractTariffInput", {
  fields: (t) => ({
    ...designFields(t),
    ...ageRange(t),
    terms: t.intList(must("The columns: terms of cover, or for WHOLE_LIFE premium terms.")),
    selectAtEntry: t.boolean({
      defaultValue: false,
      description: "On a select table, prices each age on its own select rates.",
    }),
  }),
});

const PolicyYearType = builder.objectRef<PolicyYear>("PolicyYear").implement({
  description:
    "In money, for a policy in force, just before the year's premium. The premium's three parts are valued at that moment too.",
  fields: (t) => ({
    year: t.exposeInt("year"),
    age: t.exposeInt("age"),
    ...computed(t, {
      netReserve: "Future benefits less future net premiums.",
      grossReserve: "Future benefits and expenses less future gross premiums.",
      zillmerReserve: "The net reserve less the acquisition costs and commission not yet recovered.",
      surrenderValue: "The gross reserve, if above 0, less the surrender charge.",
      paidUpSum: "The sum that the surrender value buys with no more premiums.",
      savingsPremium: "The part of the premium that builds the net reserve.",
      riskPremium: "The part that pays for the sum at risk. It is negative where a death releases reserve.",
      expensePremium: "Gross premium less net premium.",
    }),
  }),
});

const ContractQuote = builder.objectRef<QuoteOf<typeof CONTRACT>>(CONTRACT.name).implement({
  interfaces: [QuoteInterface],
  fields: (t) => ({
    ...resultFields(t, {
      computed: {
        netPremium: "Single or annual, unrounded.",
        grossPremium: "Single or annual, unrounded, with the policy fee.",
      },
      amounts: { instalment: "What is due at each payment." },
    }),
    schedule: t.field({
      type: [PolicyYearType],
      description: "From year 0 to the end of the term, or of the table.",
      async resolve({ input, basis }, _, { call }) {
        await call.spend(CONTRACT.figuresCost);
        return contractSchedule(input, basis, call.cache);
      },
    }),
  }),
});

builder.queryFields((t) => ({
  contractQuote: t.field({
    type: ContractQuote,
    nullable: true,
    description: "Prices a standard contract on any table, with its reserves.",
    args: { input: t.arg({ type: ContractInput, ...must() }) },
    resolve: (_, { input }, { call }) => priceQuote(call, CONTRACT, input),
  }),
  contractTariff: t.field({
    type: TariffType,
    nullable: true,
    description: "A standard contract's rates by entry age and term.",
    args: { input: t.arg({ type: TariffInput, ...must() }) },
    resolve: (_, { input }, { call }) => contractGrid(call, input),
  }),
}));
