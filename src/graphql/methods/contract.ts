import { CONTRACT, CONTRACT_TARIFF } from "../../pricing/contract/method.js";
import { contractSchedule } from "../../pricing/contract/schedule.js";
import { resultFields } from "../fields.js";
import { extraQuery, quoteQuery, quoteType } from "../method-fields.js";
import { PolicyYearType } from "../subjects/policy-years.js";
import { TariffType } from "../subjects/tariffs.js";

const ContractQuote = quoteType(CONTRACT, (t) => ({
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
}));

quoteQuery(CONTRACT, {
  name: "contractQuote",
  description: "Prices a standard contract on any table, with its reserves.",
  type: ContractQuote,
  input: "ContractInput",
});

extraQuery(CONTRACT, CONTRACT_TARIFF, {
  name: "contractTariff",
  description: "A standard contract's rates by entry age and term.",
  type: TariffType,
  input: "ContractTariffInput",
});
