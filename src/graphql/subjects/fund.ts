import { z } from "zod";
import { ONE } from "../../base/decimal.js";
import { decimal } from "../../base/input.js";
import type { FundRow } from "../../pricing/fund/columns.js";
import { type FundTariff, fundWorkings, PAPER_RATE } from "../../pricing/fund/quote.js";
import { type FundTerms, fundRules } from "../../pricing/fund/terms.js";
import { DEFAULT_PRODUCTS } from "../../quotes/basis.js";
import { FUND } from "../../quotes/kinds.js";
import { prepare, priceQuote } from "../../quotes/quote.js";
import { builder, type Inputs, may, must } from "../builder.js";
import { computed, resultFields } from "../fields.js";
import { fundGrid } from "../grids.js";
import { ageRange, described, productChoice } from "./common.js";
import { QuoteInterface, type QuoteOf, type Traced, tracedFields } from "./quotes.js";

const Benefit = builder.enumType("FundBenefit", {
  values: described({
    DEFERRED_ANNUITY: "Note A: a life pension from startAge.",
    INVALIDITY: "Note B: a life pension from invalidity before retirement.",
    ACTIVE_AT_RETIREMENT: "Note C: a life pension for a member who is still active at retirement.",
    GRADED_INVALIDITY: "Note D: an invalidity pension that grows from 0 at startAge to its full amount at retirement.",
  }),
});

const basisFields = (t: Inputs) => ({
  ...productChoice(t, DEFAULT_PRODUCTS.FUND),
  interest: t.field({ type: "Decimal", defaultValue: PAPER_RATE }),
});

const benefitFields = (t: Inputs) => ({
  ...basisFields(t),
  benefit: t.field({ type: Benefit, ...must() }),
  startAge: t.int(may("y, for DEFERRED_ANNUITY and GRADED_INVALIDITY.")),
  monthlyContribution: t.field({ type: "Decimal", defaultValue: ONE, description: "Paid at the end of each month." }),
});

const FundInput = builder.inputType("FundInput", {
  fields: (t) => ({ ...benefitFields(t), age: t.int(must("x: at the first contribution.")) }),
});
const TariffInput = builder.inputType("FundTariffInput", { fields: (t) => ({ ...benefitFields(t), ...ageRange(t) }) });
const ColumnsInput = builder.inputType("FundColumnsInput", { fields: basisFields });

const PENSION = { annualPension: "K: the yearly pension that the contributions buy, paid monthly in arrears." };

const FundQuote = builder.objectRef<QuoteOf<typeof FUND>>(FUND.name).implement({
  interfaces: [QuoteInterface],
  fields: (t) => resultFields(t, { computed: PENSION }),
});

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

const ALL_TABLES = {
  method: "FUND",
  input: z.object({ interest: decimal.default(PAPER_RATE) }),
  roles: (_: unknown, __: FundTerms): string[] => Object.keys(fundRules.roles),
} as const;

builder.queryFields((t) => ({
  fundQuote: t.field({
    type: FundQuote,
    nullable: true,
    description: "The pension that a monthly contribution buys, by Henrotte's notes A to D.",
    args: { input: t.arg({ type: FundInput, ...must() }) },
    resolve: (_, { input }, { call }) => priceQuote(call, FUND, input),
  }),
  fundTariff: t.field({
    type: TariffType,
    nullable: true,
    description: "That pension for each entry age.",
    args: { input: t.arg({ type: TariffInput, ...must() }) },
    resolve: (_, { input }, { call }) => fundGrid(call, input),
  }),
  fundColumns: t.field({
    type: ColumnsType,
    nullable: true,
    description: "The working columns of notes B to D.",
    args: { input: t.arg({ type: ColumnsInput }) },
    async resolve(_, args, { call }) {
      const { input, basis, provenance } = await prepare(call.source, ALL_TABLES, args.input ?? {});
      await call.spend(FUND.cost);
      return { provenance, result: fundWorkings(input.interest, basis, call.cache) };
    },
  }),
}));
