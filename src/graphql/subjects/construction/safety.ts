import { withdrawalNotices } from "../../../audit/withdrawals.js";
import type { Decimal } from "../../../base/decimal.js";
import { at } from "../../../base/lists.js";
import type { Version } from "../../../catalog/versions/version.js";
import { ratesOf } from "../../../construction/recipe.js";
import {
  deviationLoading,
  loadedRate,
  PAPER_CONFIDENCE,
  PAPER_SIZE,
  type SafetyLoading,
  safetyLoading,
} from "../../../construction/safety.js";
import { builder, type Inputs, must } from "../../builder.js";
import type { Call } from "../../call.js";
import { computed, roundArgument, rounding } from "../../fields.js";
import { TableRef } from "../references.js";
import { RatesType } from "./blend.js";
import type { WithVersions } from "./rates.js";
import { noticesField, RatesInput, ratesIn, tableOf } from "./rates.js";

export const portfolioOptions = (t: Inputs) => ({
  size: t.int({
    defaultValue: PAPER_SIZE,
    description: "The total number of lives to which the model portfolio is scaled.",
  }),
  confidence: t.field({
    type: "Decimal",
    defaultValue: PAPER_CONFIDENCE,
    description:
      "The probability, as a fraction, that the model portfolio's deaths stay within the loaded expectation.",
  }),
});

export const livesFields = (t: Inputs) => ({
  minAge: t.int(must("The age of the first entry in `lives`.")),
  lives: t.field({
    type: ["Decimal"],
    ...must(
      "The number of lives at each age from `minAge` on. Only the proportions matter, since the portfolio is scaled to `size`.",
    ),
  }),
});

const PortfolioPart = builder.inputType("PortfolioPart", {
  description: "The lives of a model portfolio that follow one mortality table, such as the men.",
  fields: (t) => ({
    table: t.field({ type: TableRef, ...must("The best-estimate mortality table of these lives.") }),
    ...livesFields(t),
  }),
});

export const SafetyType = builder.objectRef<SafetyLoading>("SafetyLoading").implement({
  description: "The loading that turns best-estimate (second-order) rates of death into prudent (first-order) rates.",
  fields: (t) => ({
    ...computed(t, {
      deviation: "The loading s for random deviations, as a fraction of the rates.",
      level: "The loading r for the risks of level and trend: the sum of the margins, as a fraction.",
      total: "The total loading as a fraction, (1 + s)(1 + r) − 1, where s is `deviation` and r is `level`.",
    }),
    loaded: t.field({
      type: RatesType,
      description: "The first-order rates: the given second-order rates times 1 + `total`, capped at 1.",
      args: { rates: t.arg({ type: RatesInput, ...must("The second-order rates to load.") }) },
      async resolve(safety, args, { call }) {
        const { minAge, rates, versions } = await ratesIn(call, args.rates, "rates");
        return { minAge, versions, rates: rates.map((q) => loadedRate(q, safety)) };
      },
    }),
  }),
});

const DeviationInput = builder.inputType("DeviationInput", {
  description: "A model portfolio, on which the loading for random deviations is computed.",
  fields: (t) => ({
    portfolio: t.field({
      type: [PortfolioPart],
      ...must("The model portfolio's lives, with one entry for each mortality table, such as one for each sex."),
    }),
    ...portfolioOptions(t),
  }),
});
const SafetyInput = builder.inputType("SafetyLoadingInput", {
  description: "The components of a safety loading.",
  fields: (t) => ({
    deviation: t.field({
      type: "Decimal",
      ...must("The loading for random deviations as a fraction, such as the query `deviation` gives."),
    }),
    margins: t.field({
      type: ["Decimal"],
      ...must("The margins for risks such as level and trend, as fractions. The margins add up."),
    }),
  }),
});

const DeviationType = builder.objectRef<WithVersions<{ loading: Decimal }>>("DeviationResult").implement({
  description: "The loading for random deviations in a model portfolio's deaths.",
  fields: (t) => ({
    ...computed(t, {
      loading:
        "The loading as a fraction of the expected deaths: z · √(Σ l·q·(1 − q)) / Σ l·q, where l are the lives and z is the normal quantile of `confidence`.",
    }),
    ...noticesField(t),
  }),
});

async function deviationOf(
  call: Call,
  { portfolio, size, confidence }: typeof DeviationInput.$inferInput,
): Promise<{ loading: Decimal; versions: Version[] }> {
  const tables = await Promise.all(
    portfolio.map((part, index) => tableOf(call, part.table, `portfolio.${index}.table`)),
  );
  const parts = portfolio.map((part, index) => ({ ...part, rateAt: ratesOf(at(tables, index).lives) }));
  return {
    loading: deviationLoading(parts, size ?? PAPER_SIZE, confidence ?? PAPER_CONFIDENCE),
    versions: tables.flatMap(({ versions }) => versions),
  };
}

builder.queryFields((t) => ({
  deviation: t.field({
    type: DeviationType,
    nullable: true,
    description:
      "The margin on a model portfolio's expected deaths that covers random deviations with a given confidence. Use it to find the `deviation` that `safetyLoading` takes.",
    args: { input: t.arg({ type: DeviationInput, ...must("The model portfolio, its size and the confidence.") }) },
    resolve: (_, { input }, { call }) => deviationOf(call, input),
  }),
  deviationLoading: t.field({
    type: "Decimal",
    nullable: true,
    description:
      "The margin on a model portfolio's expected deaths that covers random deviations, as a bare number. Any notices are in the response's `extensions`.",
    deprecationReason: "Use `deviation { loading }`, which gives the same number with its `notices` beside it.",
    args: {
      input: t.arg({ type: DeviationInput, ...must("The model portfolio, its size and the confidence.") }),
      ...roundArgument(t),
    },
    async resolve(_, { input, round }, { call }) {
      const { loading, versions } = await deviationOf(call, input);
      call.notices.push(...(await withdrawalNotices(call.source, versions)));
      return rounding(call, round)(loading);
    },
  }),
  safetyLoading: t.field({
    type: SafetyType,
    nullable: true,
    description:
      "Combines a deviation loading and margins into one total loading. Use it to turn a best-estimate (second-order) table into a prudent (first-order) one.",
    args: { input: t.arg({ type: SafetyInput, ...must("The deviation loading and the margins.") }) },
    resolve: (_, { input }) => safetyLoading(input.deviation, input.margins),
  }),
}));
