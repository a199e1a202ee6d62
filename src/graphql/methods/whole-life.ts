import type { Decimal } from "../../base/decimal.js";
import { WHOLE_LIFE, WHOLE_LIFE_TARIFF } from "../../pricing/whole-life/method.js";
import { type Cover, wholeLifePayer } from "../../pricing/whole-life/quote.js";
import { commissionShare, requireCommissionRates } from "../../pricing/whole-life/rates.js";
import { type RiskRate, riskRate } from "../../pricing/whole-life/risk-rate.js";
import { riskInput } from "../../pricing/whole-life/terms.js";
import { builder, must } from "../builder.js";
import { enumOf } from "../drawn-types.js";
import { amounts, calculation, computed, resultFields } from "../fields.js";
import { budgetQuery, extraQuery, quoteQuery, quoteType } from "../method-fields.js";
import { TariffType } from "../subjects/tariffs.js";

const RiskRateInput = builder.inputType("RiskRateInput", {
  fields: (t) => ({
    probability: t.field({ type: "Decimal", ...must("Of a claim within a year.") }),
    contracts: t.int(must("The number expected.")),
    averageSum: t.field({ type: "Decimal", ...must() }),
    averageClaim: t.field({ type: "Decimal", ...must() }),
    confidence: t.field({ type: "Decimal", ...must("0.84, 0.9, 0.95, 0.98 or 0.9986.") }),
  }),
});

const AccidentRisk = enumOf(riskInput);

const CoverType = builder.objectRef<Cover>("Cover").implement({
  description:
    "The rates are single or annual. They stand before the risk factor, the payout share and the instalment factor.",
  fields: (t) => ({
    risk: t.expose("risk", { type: AccidentRisk, nullable: true, description: "Null for the main cover." }),
    ...computed(t, { netRate: "Per mille.", grossRate: "Per mille.", loadingShare: "(gross − net) / gross" }),
    ...amounts(t, { sumInsured: "What the cover pays.", instalment: "This cover's part of each payment." }),
  }),
});

const WholeLifeQuote = quoteType(WHOLE_LIFE, (t) => ({
  main: t.field({ type: CoverType, resolve: ({ result }) => result.main }),
  accident: t.field({ type: [CoverType], resolve: ({ result }) => result.accident }),
  ...resultFields(t, {
    amounts: {
      instalment: "What is due at each payment: all covers, and the fee's share.",
      policyFee: "The policy fee's share of each payment.",
    },
  }),
  commissionShare: calculation(
    t,
    "The present value of commission as a share of that of the main cover's instalments, as they are paid.",
    { rates: t.arg({ type: ["Decimal"], ...must("For policy years 1, 2, …. Later years pay none.") }) },
    async ({ input, basis }, { rates }, call) => {
      await call.spend(20 * rates.length);
      requireCommissionRates("rates", rates);
      return commissionShare<Decimal>({ ...wholeLifePayer(input, basis, call.cache), m: input.frequency }, rates);
    },
  ),
}));

const RiskRateType = builder.objectRef<RiskRate>("RiskRate").implement({
  description: "Per mille.",
  fields: (t) =>
    computed(t, { base: "The expected claims.", riskLoading: "The margin for chance.", net: "Their sum." }),
});

quoteQuery(WHOLE_LIFE, {
  name: "wholeLifeQuote",
  description: "Prices whole-life cover and its accident riders.",
  type: WholeLifeQuote,
  input: "WholeLifeInput",
});

budgetQuery(WHOLE_LIFE, {
  name: "wholeLifeForInstalment",
  description:
    "The quote for the largest sum insured, to the cent, that an instalment buys. Read it from `main.sumInsured`.",
  type: WholeLifeQuote,
  input: "WholeLifeBudgetInput",
});

extraQuery(WHOLE_LIFE, WHOLE_LIFE_TARIFF, {
  name: "wholeLifeTariff",
  description: "Whole-life or rider rates by entry age and premium term.",
  type: TariffType,
  input: "WholeLifeTariffInput",
});

builder.queryField("riskRate", (t) =>
  t.field({
    type: RiskRateType,
    nullable: true,
    description: "The yearly net rate of an accident risk, with its margin for chance.",
    args: { input: t.arg({ type: RiskRateInput, ...must() }) },
    resolve: (_, { input }) => riskRate(input),
  }),
);
