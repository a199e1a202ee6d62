import type { FundRow } from "../../pricing/fund/columns.js";
import { FUND, FUND_COLUMNS, FUND_TARIFF } from "../../pricing/fund/method.js";
import type { FundTariff } from "../../pricing/fund/quote.js";
import { builder } from "../builder.js";
import { computed, resultFields } from "../fields.js";
import { extraQuery, quoteQuery, quoteType } from "../method-fields.js";
import { type Traced, tracedFields } from "../subjects/quotes.js";

const PENSION = { annualPension: "K: the yearly pension that the contributions buy, paid monthly in arrears." };

const FundQuote = quoteType(FUND, (t) => resultFields(t, { computed: PENSION }));

const TariffRow = builder
  .objectRef<FundTariff["rows"][number]>("FundTariffRow")
  .implement({ fields: (t) => ({ age: t.exposeInt("age"), ...computed(t, PENSION) }) });

const TariffType = builder.objectRef<Traced<FundTariff>>("FundTariff").implement({
  fields: (t) => ({ rows: t.field({ type: [TariffRow], resolve: ({ result }) => result.rows }), ...tracedFields(t) }),
});

const ColumnsRow = builder.objectRef<FundRow>("FundColumnsRow").implement({
  description: "Annuities are monthly in arrears. At the retirement age, all that concerns invalidity is 0.",
  fields: (t) => ({
    age: t.exposeInt("age"),
    ...computed(t, {
      qx: "q: the probability of dying within the year.",
      invalidityRate: "i: that of an active member becoming invalid.",
      active: "λ: active members.",
      newInvalids: "J: the year's new invalids who live to its end.",
      activeDx: "D' = λ · v^x",
      activeNx: "Σ D' from this age to retirement.",
      activeNxAfter: "N' as the paper prints it: Σ D' from the next age.",
      contributionAnnuity: "α^(12): 1 a year while active, up to retirement.",
      lifeAnnuity: "a^(12): 1 a year for life.",
      midYearAnnuity: "a^(12) at x + ½.",
      invalidCx: "C' = v^(x+½) · J · a^(12) at x + ½",
      invalidMx: "M' = Σ C'",
      invalidRx: "R' = Σ M'",
      invalidityValue: "φ = M' / D'",
    }),
  }),
});

const ColumnsType = builder.objectRef<Traced<FundRow[]>>("FundColumns").implement({
  fields: (t) => ({ rows: t.expose("result", { type: [ColumnsRow] }), ...tracedFields(t) }),
});

quoteQuery(FUND, {
  name: "fundQuote",
  description: "The pension that a monthly contribution buys, by Henrotte's notes A to D.",
  type: FundQuote,
  input: "FundInput",
});

extraQuery(FUND, FUND_TARIFF, {
  name: "fundTariff",
  description: "That pension for each entry age.",
  type: TariffType,
  input: "FundTariffInput",
});

extraQuery(FUND, FUND_COLUMNS, {
  name: "fundColumns",
  description: "The working columns of notes B to D.",
  type: ColumnsType,
  input: "FundColumnsInput",
});
