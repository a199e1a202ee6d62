import { CONTRACT, CONTRACT_TARIFF } from "../../pricing/contract/method.js";
import { contractSchedule } from "../../pricing/contract/schedule.js";
import { resultFields } from "../fields.js";
import { extraQuery, quoteQuery, quoteType } from "../method-fields.js";
import { TariffType } from "../subjects/products/tariffs.js";
import { PolicyYearType } from "../subjects/quotes/policy-years.js";

const ContractQuote = quoteType(
  CONTRACT,
  "The price of a standard contract on one mortality table, with its reserves.",
  (t) => ({
    ...resultFields(t, {
      computed: {
        netPremium: "The net premium in money, unrounded: the single premium, or a year's premiums.",
        grossPremium:
          "The gross premium in money with the policy fee, unrounded: the single premium, or a year's premiums.",
      },
      amounts: { instalment: "The amount due at each premium payment, rounded to the cent." },
    }),
    schedule: t.field({
      type: [PolicyYearType],
      description:
        "The reserves and surrender values at each anniversary, from year 0 to the end of the term or of the table.",
      async resolve({ input, basis }, _, { call }) {
        await call.spend(CONTRACT.figuresCost);
        return contractSchedule(input, basis, call.cache);
      },
    }),
  }),
);

quoteQuery(CONTRACT, {
  name: "contractQuote",
  description:
    "Prices a term, whole-life, endowment or annuity contract on any mortality table, with its reserves. Use it where no product is published, and `quote` for a published product.",
  type: ContractQuote,
  input: "ContractInput",
  inputDescription: "A standard contract to price, with its table, interest and loadings.",
});

extraQuery(CONTRACT, CONTRACT_TARIFF, {
  name: "contractTariff",
  description:
    "A standard contract's premium rates per mille, by entry age and term. Use it for a rate card on any mortality table, and `tariff` for a published product.",
  type: TariffType,
  input: "ContractTariffInput",
  inputDescription: "A standard contract, its basis, and the entry ages and terms to give rates for.",
});
