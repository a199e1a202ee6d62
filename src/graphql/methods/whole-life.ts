import type { Decimal } from "../../base/decimal.js";
import { WHOLE_LIFE, WHOLE_LIFE_TARIFF } from "../../pricing/whole-life/method.js";
import { type Cover, wholeLifePayer } from "../../pricing/whole-life/quote.js";
import { commissionShare, requireCommissionRates } from "../../pricing/whole-life/rates.js";
import { type RiskRate, riskRate } from "../../pricing/whole-life/risk-rate.js";
import { riskInput } from "../../pricing/whole-life/terms.js";
import { builder, must } from "../builder.js";
import { amounts, calculation, computed, resultFields } from "../fields.js";
import { budgetQuery, extraQuery, quoteQuery, quoteType } from "../method-fields.js";
import { TariffType } from "../subjects/products/tariffs.js";
import { enumOf } from "../zod-types.js";

const RiskRateInput = builder.inputType("RiskRateInput", {
  description: "The claim statistics of one accident risk.",
  fields: (t) => ({
    probability: t.field({
      type: "Decimal",
      ...must("The probability of a claim on one contract within a year, strictly between 0 and 1."),
    }),
    contracts: t.int(must("The number of contracts that the insurer expects to write.")),
    averageSum: t.field({ type: "Decimal", ...must("The average sum insured of a contract.") }),
    averageClaim: t.field({
      type: "Decimal",
      ...must("The average amount paid for a claim, which is `averageSum` at most."),
    }),
    confidence: t.field({
      type: "Decimal",
      ...must("The probability that the premiums cover the claims: 0.84, 0.9, 0.95, 0.98 or 0.9986."),
    }),
  }),
});

const AccidentRisk = enumOf(riskInput);

const CoverType = builder.objectRef<Cover>("Cover").implement({
  description: "The price of a whole-life policy's main cover, or of one accident rider.",
  fields: (t) => ({
    risk: t.expose("risk", {
      type: AccidentRisk,
      nullable: true,
      description: "The accident risk that the rider covers. Null for the main cover.",
    }),
    ...computed(t, {
      netRate:
        "The net single or annual premium per 1,000 of sum insured, before the risk factor, the payout share and the instalment factor.",
      grossRate:
        "The gross single or annual premium per 1,000 of sum insured, before the risk factor, the payout share and the instalment factor.",
      loadingShare: "The share of loadings in the gross rate, as a fraction: (gross − net) / gross.",
    }),
    ...amounts(t, {
      sumInsured: "The cover's sum insured. A rider's claim pays its `payoutShare` of this sum.",
      instalment: "What this cover adds to each premium payment, in money.",
    }),
  }),
});

const WholeLifeQuote = quoteType(WHOLE_LIFE, "The price of a whole-life policy and its accident riders.", (t) => ({
  main: t.field({
    type: CoverType,
    description: "The price of the main cover, which pays at the moment of death.",
    resolve: ({ result }) => result.main,
  }),
  accident: t.field({
    type: [CoverType],
    description: "The price of each accident rider that was chosen.",
    resolve: ({ result }) => result.accident,
  }),
  ...resultFields(t, {
    amounts: {
      instalment: "The amount due at each premium payment, for all covers and with the policy fee's share.",
      policyFee: "The policy fee's share of each premium payment, in money.",
    },
  }),
  commissionShare: calculation(
    t,
    "The present value of commission, as a fraction of the present value of the main cover's instalments.",
    {
      rates: t.arg({
        type: ["Decimal"],
        ...must("The commission as a fraction of the premium in policy years 1, 2, …. Later years pay none."),
      }),
    },
    async ({ input, basis }, { rates }, call) => {
      await call.spend(20 * rates.length);
      requireCommissionRates("rates", rates);
      return commissionShare<Decimal>({ ...wholeLifePayer(input, basis, call.cache), m: input.frequency }, rates);
    },
  ),
}));

const RiskRateType = builder.objectRef<RiskRate>("RiskRate").implement({
  description: "The yearly net rate of an accident risk, per 1,000 of sum insured.",
  fields: (t) =>
    computed(t, {
      base: "The expected claims in a year, per 1,000 of sum insured.",
      riskLoading: "The margin for random deviations of the claims, per 1,000 of sum insured.",
      net: "The yearly net rate per 1,000 of sum insured: `base` plus `riskLoading`.",
    }),
});

quoteQuery(WHOLE_LIFE, {
  name: "wholeLifeQuote",
  description:
    "Prices whole-life cover and its accident riders. Use it for typed input, or for other loadings than the product's. `quote` prices any product, whole life included.",
  type: WholeLifeQuote,
  input: "WholeLifeInput",
  inputDescription: "A whole-life policy to price: the life, the sum insured, the premiums and any riders.",
});

budgetQuery(WHOLE_LIFE, {
  name: "wholeLifeForInstalment",
  description:
    "The quote for the largest whole-life sum insured, to the cent, that an instalment buys. The sum is in `main.sumInsured`. Use it for typed input. `quote` takes a `budget` for any product.",
  type: WholeLifeQuote,
  input: "WholeLifeBudgetInput",
  inputDescription: "A whole-life policy to price, with a budget for each premium in place of the sum insured.",
});

extraQuery(WHOLE_LIFE, WHOLE_LIFE_TARIFF, {
  name: "wholeLifeTariff",
  description:
    "Net and gross rates of whole-life cover or of one rider, by entry age and premium term. Use it for rates per mille, and `tariff` for a grid of the instalments that customers pay.",
  type: TariffType,
  input: "WholeLifeTariffInput",
  inputDescription: "A whole-life cover or rider, and the entry ages and premium terms to give rates for.",
});

builder.queryField("riskRate", (t) =>
  t.field({
    type: RiskRateType,
    nullable: true,
    description:
      "The yearly net rate of an accident risk, with a margin for random deviations. Use it to derive a rider's rate from claim statistics, as the whole-life filing does.",
    args: { input: t.arg({ type: RiskRateInput, ...must("The risk's claim statistics, and the confidence.") }) },
    resolve: (_, { input }) => riskRate(input),
  }),
);
