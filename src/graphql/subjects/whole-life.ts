import { ONE } from "../../base/decimal.js";
import { type Cover, wholeLifePayer, wholeLifeSumInsured } from "../../pricing/whole-life/quote.js";
import { commissionShare, requireCommissionRates } from "../../pricing/whole-life/rates.js";
import { type RiskRate, riskRate } from "../../pricing/whole-life/risk-rate.js";
import { DEFAULT_PRODUCTS } from "../../quotes/basis.js";
import { WHOLE_LIFE } from "../../quotes/kinds.js";
import { priceForBudget, priceQuote } from "../../quotes/quote.js";
import { builder, type Inputs, may, must } from "../builder.js";
import { amounts, calculation, computed, resultFields } from "../fields.js";
import { wholeLifeGrid } from "../grids.js";
import { ageRange, described, interestField, loadingChoice, productChoice, Sex } from "./common.js";
import { QuoteInterface, type QuoteOf } from "./quotes.js";
import { TariffType } from "./tariffs.js";

export const AccidentRisk = builder.enumType("AccidentRisk", {
  values: described({
    DEATH: "Death by accident.",
    DISABILITY_1: "Disability of group I, the gravest.",
    DISABILITY_2: "Disability of group II.",
    DISABILITY_3: "Disability of group III.",
    INJURY: "Injury by accident.",
  }),
});

const InstalmentMethod = builder.enumType("InstalmentMethod", {
  values: described({
    FILED_FACTOR: "The rates are annual, and an instalment is the annual premium × k / m.",
    EXACT: "The rates use the m-thly annuity, and an instalment is the annual premium / m.",
  }),
});

const riskFactor = (t: Inputs) => ({
  riskFactor: t.field({
    type: "Decimal",
    defaultValue: ONE,
    description: "Multiplies the premium. It is 1, or within the product's ranges.",
  }),
});

const AccidentInput = builder.inputType("AccidentInput", {
  fields: (t) => ({
    risk: t.field({ type: AccidentRisk, ...must() }),
    sumInsured: t.field({ type: "Decimal", ...must() }),
    payoutShare: t.field({
      type: "Decimal",
      defaultValue: ONE,
      description: "The share of the sum that a claim pays.",
    }),
    ...riskFactor(t),
  }),
});

const basisFields = (t: Inputs) => ({
  ...productChoice(t, DEFAULT_PRODUCTS.WHOLE_LIFE),
  sex: t.field({ type: Sex, ...must() }),
  ...interestField(t),
  ...loadingChoice(t),
});

const policyFields = (t: Inputs) => ({
  ...basisFields(t),
  age: t.int(must("At entry.")),
  premiumTerm: t.int(must("Years of premiums. 0 is a single premium.")),
  frequency: t.int({ defaultValue: 1, description: "Instalments a year." }),
  instalmentMethod: t.field({ type: InstalmentMethod, defaultValue: "FILED_FACTOR" }),
  ...riskFactor(t),
  accident: t.field({ type: [AccidentInput], ...may("Riders, each risk at most once.") }),
});

const WholeLifeInput = builder.inputType("WholeLifeInput", {
  fields: (t) => ({ ...policyFields(t), sumInsured: t.field({ type: "Decimal", ...must() }) }),
});

const BudgetInput = builder.inputType("WholeLifeBudgetInput", {
  fields: (t) => ({
    ...policyFields(t),
    instalment: t.field({ type: "Decimal", ...must("The most that each payment may be, riders and fee included.") }),
  }),
});

const TariffInput = builder.inputType("WholeLifeTariffInput", {
  fields: (t) => ({
    ...basisFields(t),
    ...ageRange(t),
    premiumTerms: t.intList(must("The columns. 0 is a single premium.")),
    rider: t.field({ type: AccidentRisk, ...may("Gives that rider's grid, in place of the main cover's.") }),
    exactFrequency: t.int(may("Gives the rates of the EXACT method at this frequency.")),
    commissionRates: t.field({ type: ["Decimal"], ...may("For policy years 1, 2, …. Fills `maxCommissionShares`.") }),
  }),
});

const RiskRateInput = builder.inputType("RiskRateInput", {
  fields: (t) => ({
    probability: t.field({ type: "Decimal", ...must("Of a claim within a year.") }),
    contracts: t.int(must("The number expected.")),
    averageSum: t.field({ type: "Decimal", ...must() }),
    averageClaim: t.field({ type: "Decimal", ...must() }),
    confidence: t.field({ type: "Decimal", ...must("0.84, 0.9, 0.95, 0.98 or 0.9986.") }),
  }),
});

const CoverType = builder.objectRef<Cover>("Cover").implement({
  description:
    "The rates are single or annual. They stand before the risk factor, the payout share and the instalment factor.",
  fields: (t) => ({
    risk: t.expose("risk", { type: AccidentRisk, nullable: true, description: "Null for the main cover." }),
    ...computed(t, { netRate: "Per mille.", grossRate: "Per mille.", loadingShare: "(gross − net) / gross" }),
    ...amounts(t, { sumInsured: "What the cover pays.", instalment: "This cover's part of each payment." }),
  }),
});

const WholeLifeQuote = builder.objectRef<QuoteOf<typeof WHOLE_LIFE>>(WHOLE_LIFE.name).implement({
  interfaces: [QuoteInterface],
  fields: (t) => ({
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
      "The present value of commission as a share of that of the main cover's premiums.",
      { rates: t.arg({ type: ["Decimal"], ...must("For policy years 1, 2, …. Later years pay none.") }) },
      async ({ input, basis }, { rates }, call) => {
        await call.spend(20 * rates.length);
        requireCommissionRates("rates", rates);
        return commissionShare(wholeLifePayer(input, basis, call.cache), rates);
      },
    ),
  }),
});

const RiskRateType = builder.objectRef<RiskRate>("RiskRate").implement({
  description: "Per mille.",
  fields: (t) =>
    computed(t, { base: "The expected claims.", riskLoading: "The margin for chance.", net: "Their sum." }),
});

builder.queryFields((t) => ({
  wholeLifeQuote: t.field({
    type: WholeLifeQuote,
    nullable: true,
    description: "Prices whole-life cover and its accident riders.",
    args: { input: t.arg({ type: WholeLifeInput, ...must() }) },
    resolve: (_, { input }, { call }) => priceQuote(call, WHOLE_LIFE, input),
  }),
  wholeLifeForInstalment: t.field({
    type: WholeLifeQuote,
    nullable: true,
    description:
      "The quote for the largest sum insured, to the cent, that an instalment buys. Read it from `main.sumInsured`.",
    args: { input: t.arg({ type: BudgetInput, ...must() }) },
    resolve: (_, { input }, { call }) => priceForBudget(call, WHOLE_LIFE, "sumInsured", wholeLifeSumInsured, input),
  }),
  wholeLifeTariff: t.field({
    type: TariffType,
    nullable: true,
    description: "Whole-life or rider rates by entry age and premium term.",
    args: { input: t.arg({ type: TariffInput, ...must() }) },
    resolve: (_, { input }, { call }) => wholeLifeGrid(call, input),
  }),
  riskRate: t.field({
    type: RiskRateType,
    nullable: true,
    description: "The yearly net rate of an accident risk, with its margin for chance.",
    args: { input: t.arg({ type: RiskRateInput, ...must() }) },
    resolve: (_, { input }) => riskRate(input),
  }),
}));
