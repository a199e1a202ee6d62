import type { FieldMap } from "@pothos/core";
import { z } from "zod";
import type { LifeTable } from "../../../actuarial/life-table.js";
import { viewCost } from "../../../actuarial/view.js";
import { withdrawalNotices } from "../../../audit/withdrawals.js";
import { MAX_AGE, requireBetween, requireWhole } from "../../../base/checks.js";
import type { Decimal } from "../../../base/decimal.js";
import { parseInput } from "../../../base/input.js";
import { at, range } from "../../../base/lists.js";
import { badInput, blaming } from "../../../base/refusal.js";
import { loadTable, tableRefSchema } from "../../../catalog/versions/refs.js";
import type { Version } from "../../../catalog/versions/version.js";
import { blend, lookUp, type RateSource, type Rates, segmentSchema } from "../../../construction/blend.js";
import { type Logistic, logisticRate, type Residual, type Tail } from "../../../construction/logistic-tail.js";
import { ratesOf } from "../../../construction/recipe.js";
import {
  deviationLoading,
  loadedRate,
  PAPER_CONFIDENCE,
  PAPER_SIZE,
  type SafetyLoading,
  safetyLoading,
} from "../../../construction/safety.js";
import type { Fields } from "../../builder.js";
import { builder, type Inputs, may, must } from "../../builder.js";
import type { Call } from "../../call.js";
import { computed, ratesByAge, roundArgument, rounding, stored } from "../../fields.js";
import { described, NoticeType, TableRef } from "../common.js";

/** The steps of a recipe after the graduation, each as a query of its own. */

const TABLE_COST = 2000;

export async function tableOf(
  call: Call,
  ref: unknown,
  field: string,
): Promise<{ lives: LifeTable; versions: Version[] }> {
  const { spec, versions } = await loadTable(call.source, parseInput(tableRefSchema, ref), field);
  await call.spend(TABLE_COST + viewCost(spec));
  return { lives: blaming(field, () => call.cache.table(spec)), versions };
}

const RatesInput = builder.inputType("RatesInput", {
  description: "Yearly rates of death by age: a stored `table`, or else `minAge` and `rates`.",
  fields: (t) => ({
    table: t.field({ type: TableRef, description: "A stored mortality table, in place of `minAge` and `rates`." }),
    minAge: t.int({ description: "The age of the first entry in `rates`." }),
    rates: t.field({
      type: ["Decimal"],
      description: "The yearly rates of death q from 0 to 1, one for each age from `minAge` on.",
    }),
  }),
});

/** With the stored tables that it was worked out from. */
type Read<Result> = Result & { versions?: Version[] };

const noticesField = <Parent extends Read<object>>(t: Fields<Parent>): FieldMap => ({
  notices: t.field({
    type: [NoticeType],
    description: "A notice for each withdrawn version among the stored tables that were read.",
    resolve: ({ versions = [] }, _, { call }) => withdrawalNotices(call.source, versions),
  }),
});

async function ratesIn(
  call: Call,
  { table, minAge, rates }: typeof RatesInput.$inferInput,
  field: string,
): Promise<Read<Rates>> {
  if (table && !rates && minAge == null) {
    const { lives, versions } = await tableOf(call, table, field);
    return { versions, minAge: lives.minAge, rates: range(lives.minAge, lives.lastAge).map((age) => lives.q(age)) };
  }
  if (table || !rates || minAge == null) throw badInput(field, `${field} takes a table, or minAge and rates.`);
  for (const q of rates) requireBetween(`${field}.rates`, q, 0, 1);
  return { minAge, rates };
}

const RatesType = builder.objectRef<Read<Rates>>("Rates").implement({
  description: "Yearly rates of death for consecutive ages.",
  fields: (t) => ({ ...ratesByAge(t), ...noticesField(t) }),
});

const Source = builder.enumType("RateSource", {
  description: "Where a segment of a blended table takes its rates from.",
  values: described<RateSource>({
    INSURED: "The insured lives' rates. In a recipe, they are the graduated experience.",
    POPULATION: "The rates of the population table.",
    TAIL: "The logistic curve for the highest ages.",
  }),
});

export const SegmentInput = builder.inputType("Segment", {
  description:
    "One range of ages in a blended table, and the source of its rates. Segments must meet with no gap and no overlap.",
  fields: (t) => ({
    fromAge: t.int(must("The segment's first age.")),
    untilAge: t.int(must("The first age after the segment, which is not included.")),
    source: t.field({ type: Source, ...must("The source of the segment's rates.") }),
    rampTo: t.field({
      type: Source,
      ...may(
        "A second source, whose weight at age x rises as (x − fromAge) / (untilAge − fromAge). Left out, `source` has all the weight.",
      ),
    }),
  }),
});

const LOGISTIC_CURVE =
  "The parameters of the logistic curve for the highest ages: q = 1 − exp(−(β·e^(bx) / (1 + α·e^(bx)) + c)) at age x.";
const LOGISTIC_PARAMETERS = {
  alpha: "The parameter α, the multiplier of e^(bx) in the logistic term's denominator.",
  beta: "The parameter β, the multiplier of e^(bx) in the logistic term's numerator.",
  b: "The parameter b, which multiplies the age x in the logistic term's e^(bx).",
  c: "The parameter c, the part of the force of mortality that does not depend on age.",
};

const LogisticInput = builder.inputType("LogisticInput", {
  description: LOGISTIC_CURVE,
  fields: (t) => ({
    alpha: t.field({ type: "Decimal", ...must(LOGISTIC_PARAMETERS.alpha) }),
    beta: t.field({ type: "Decimal", ...must(LOGISTIC_PARAMETERS.beta) }),
    b: t.field({ type: "Decimal", ...must(LOGISTIC_PARAMETERS.b) }),
    c: t.field({ type: "Decimal", ...must(LOGISTIC_PARAMETERS.c) }),
  }),
});

const FitInput = builder.inputType("TailFit", {
  description: "The ages over which a logistic tail is fitted. There must be five at least.",
  fields: (t) => ({
    fromAge: t.int(must("The first age to fit.")),
    toAge: t.int(must("The last age to fit, which is included.")),
  }),
});

export const tailFields = (t: Inputs) => ({
  parameters: t.field({
    type: LogisticInput,
    ...may("The logistic curve's parameters, where they are known. Give either `parameters` or `fit`."),
  }),
  fit: t.field({
    type: FitInput,
    description: "The ages over which to fit the logistic curve. Give either `parameters` or `fit`.",
  }),
});

const LogisticType = builder.objectRef<Logistic>("Logistic").implement({
  description: LOGISTIC_CURVE,
  fields: (t) => stored(t, LOGISTIC_PARAMETERS),
});

const ResidualType = builder.objectRef<Residual>("Residual").implement({
  description: "How far the rate at one age lies from a fitted logistic tail.",
  fields: (t) => ({
    age: t.exposeInt("age", { description: "The age of the two rates." }),
    ...computed(t, {
      observed: "The rate of death that the curve was fitted to.",
      fitted: "The fitted curve's rate of death.",
      residual: "The observed rate less the fitted rate.",
    }),
  }),
});

export const TailType = builder.objectRef<Read<Tail>>("LogisticTail").implement({
  description: "A logistic curve that gives the rates of death at the highest ages.",
  fields: (t) => ({
    ...noticesField(t),
    parameters: t.expose("parameters", {
      type: LogisticType,
      description: "The curve's four parameters, as given or as fitted.",
    }),
    residuals: t.expose("residuals", {
      type: [ResidualType],
      description: "The fit's residual at each age. The list is empty where the parameters were given.",
    }),
    rates: t.field({
      type: ["Decimal"],
      description: "The curve's yearly rates of death q, one for each age from `fromAge` to `toAge`.",
      args: {
        fromAge: t.arg.int(must("The first age to give a rate for.")),
        toAge: t.arg.int(must("The last age to give a rate for, which is included.")),
        ...roundArgument(t),
      },
      async resolve({ parameters }, { fromAge, toAge, round }, { call }) {
        requireWhole("fromAge", fromAge, 0, MAX_AGE);
        requireWhole("toAge", toAge, fromAge, MAX_AGE);
        await call.spend(150 * (toAge - fromAge + 1));
        return range(fromAge, toAge).map((age) => rounding(call, round)(logisticRate(parameters, age)));
      },
    }),
  }),
});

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

const BlendInput = builder.inputType("BlendInput", {
  description: "Sources of rates, and the ages at which a blended table uses each.",
  fields: (t) => ({
    segments: t.field({ type: [SegmentInput], ...must("The ranges of ages, each with its source of rates.") }),
    insured: t.field({ type: RatesInput, description: "The rates for segments that name the source INSURED." }),
    population: t.field({ type: RatesInput, description: "The rates for segments that name the source POPULATION." }),
    tail: t.field({ type: LogisticInput, description: "The logistic curve for segments that name the source TAIL." }),
  }),
});
const TailInput = builder.inputType("LogisticTailInput", {
  description: "A logistic tail: its `parameters`, or else `fit` and `rates`.",
  fields: (t) => ({
    ...tailFields(t),
    rates: t.field({
      type: RatesInput,
      ...may("The rates of death that the curve is fitted to, over the ages in `fit`."),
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

const DeviationType = builder.objectRef<Read<{ loading: Decimal }>>("DeviationResult").implement({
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
  blend: t.field({
    type: RatesType,
    nullable: true,
    description:
      "Joins insured rates, population rates and a tail into one line of rates, over linear ramps. Use it to try this step of `tableBuild` alone.",
    args: { input: t.arg({ type: BlendInput, ...must("The sources of rates, and the ages of each.") }) },
    async resolve(_, { input: { segments, insured, population, tail } }, { call }) {
      await call.spend(tail ? 15_000 : TABLE_COST);
      const ranges = parseInput(z.array(segmentSchema), segments);
      const own = insured ? await ratesIn(call, insured, "insured") : undefined;
      const others = population ? await ratesIn(call, population, "population") : undefined;
      const rates = blend(ranges, {
        INSURED: own && lookUp(own),
        POPULATION: others && lookUp(others),
        TAIL: tail ? (age) => logisticRate(tail, age) : undefined,
      });
      return { ...rates, versions: [own, others].flatMap((each) => each?.versions ?? []) };
    },
  }),
  logisticTail: t.field({
    type: TailType,
    nullable: true,
    description:
      "The four-parameter logistic curve for the highest ages, given or fitted. Use it to extend rates of death beyond the ages with reliable data.",
    args: { input: t.arg({ type: TailInput, ...must("The curve's parameters, or the rates and ages to fit.") }) },
    async resolve(_, { input: { parameters, fit, rates } }, { call }) {
      if (parameters && !fit && !rates) return { parameters, residuals: [] };
      if (parameters || !fit || !rates) throw badInput("parameters", "Give parameters, or else fit and rates.");
      const { versions, ...observed } = await ratesIn(call, rates, "rates");
      return { ...(await call.run("fitLogistic", 200_000, observed, fit.fromAge, fit.toAge)), versions };
    },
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
