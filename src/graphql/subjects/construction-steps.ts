import type { FieldMap } from "@pothos/core";
import { z } from "zod";
import type { LifeTable } from "../../actuarial/life-table.js";
import { viewCost } from "../../actuarial/view.js";
import { withdrawalNotices } from "../../audit/withdrawals.js";
import { MAX_AGE, requireBetween, requireWhole } from "../../base/checks.js";
import type { Decimal } from "../../base/decimal.js";
import { parseInput } from "../../base/input.js";
import { at, range } from "../../base/lists.js";
import { badInput, blaming } from "../../base/refusal.js";
import { loadTable, tableRefSchema } from "../../catalog/refs.js";
import type { Version } from "../../catalog/version.js";
import { blend, lookUp, RATE_SOURCES, type Rates, segmentSchema } from "../../construction/blend.js";
import { type Logistic, logisticRate, type Residual, type Tail } from "../../construction/logistic-tail.js";
import { ratesOf } from "../../construction/recipe.js";
import {
  deviationLoading,
  loadedRate,
  PAPER_CONFIDENCE,
  PAPER_SIZE,
  type SafetyLoading,
  safetyLoading,
} from "../../construction/safety.js";
import type { Fields } from "../builder.js";
import { builder, type Inputs, may, must } from "../builder.js";
import type { Call } from "../call.js";
import { computed, ratesByAge, roundArgument, rounding, stored } from "../fields.js";
import { NoticeType, TableRef } from "./common.js";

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
  description: "Rates by age: a stored table, or `minAge` and `rates`.",
  fields: (t) => ({ table: t.field({ type: TableRef }), minAge: t.int(), rates: t.field({ type: ["Decimal"] }) }),
});

/** With the stored tables that it was worked out from. */
type Read<Result> = Result & { versions?: Version[] };

const noticesField = <Parent extends Read<object>>(t: Fields<Parent>): FieldMap => ({
  notices: t.field({
    type: [NoticeType],
    description: "Of withdrawn versions among the tables that it read.",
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
  fields: (t) => ({ ...ratesByAge(t), ...noticesField(t) }),
});

const Source = builder.enumType("RateSource", { values: RATE_SOURCES });

export const SegmentInput = builder.inputType("Segment", {
  description: "The ages fromAge ≤ x < untilAge. Segments must meet with no gap and no overlap.",
  fields: (t) => ({
    fromAge: t.int(must()),
    untilAge: t.int(must()),
    source: t.field({ type: Source, ...must() }),
    rampTo: t.field({ type: Source, ...may("Gets the weight (x − fromAge) / (untilAge − fromAge).") }),
  }),
});

const LogisticInput = builder.inputType("LogisticInput", {
  description: "q = 1 − exp(−(β·e^(bx) / (1 + α·e^(bx)) + c))",
  fields: (t) => ({
    alpha: t.field({ type: "Decimal", ...must() }),
    beta: t.field({ type: "Decimal", ...must() }),
    b: t.field({ type: "Decimal", ...must() }),
    c: t.field({ type: "Decimal", ...must() }),
  }),
});

const FitInput = builder.inputType("TailFit", {
  description: "The ages to fit over, five at least.",
  fields: (t) => ({ fromAge: t.int(must()), toAge: t.int(must()) }),
});

export const tailFields = (t: Inputs) => ({
  parameters: t.field({ type: LogisticInput, ...may("Give this or `fit`.") }),
  fit: t.field({ type: FitInput }),
});

const LogisticType = builder
  .objectRef<Logistic>("Logistic")
  .implement({ fields: (t) => stored(t, { alpha: "α", beta: "β", b: "b", c: "c" }) });

const ResidualType = builder.objectRef<Residual>("Residual").implement({
  fields: (t) => ({
    age: t.exposeInt("age"),
    ...computed(t, { observed: "The rate fitted to.", fitted: "On the curve.", residual: "observed − fitted" }),
  }),
});

export const TailType = builder.objectRef<Read<Tail>>("LogisticTail").implement({
  fields: (t) => ({
    ...noticesField(t),
    parameters: t.expose("parameters", { type: LogisticType }),
    residuals: t.expose("residuals", { type: [ResidualType], description: "Empty where the parameters were given." }),
    rates: t.field({
      type: ["Decimal"],
      args: { fromAge: t.arg.int(must()), toAge: t.arg.int(must()), ...roundArgument(t) },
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
  size: t.int({ defaultValue: PAPER_SIZE, description: "The lives are scaled to this many in all." }),
  confidence: t.field({ type: "Decimal", defaultValue: PAPER_CONFIDENCE, description: "One-sided." }),
});

export const livesFields = (t: Inputs) => ({
  minAge: t.int(must()),
  lives: t.field({ type: ["Decimal"], ...must("Age by age, from minAge on.") }),
});

const PortfolioPart = builder.inputType("PortfolioPart", {
  fields: (t) => ({ table: t.field({ type: TableRef, ...must() }), ...livesFields(t) }),
});

export const SafetyType = builder.objectRef<SafetyLoading>("SafetyLoading").implement({
  fields: (t) => ({
    ...computed(t, { deviation: "s: for chance.", level: "r: the sum of the margins.", total: "(1 + s)(1 + r) − 1" }),
    loaded: t.field({
      type: RatesType,
      description: "Second-order rates times 1 + total, capped at 1.",
      args: { rates: t.arg({ type: RatesInput, ...must() }) },
      async resolve(safety, args, { call }) {
        const { minAge, rates, versions } = await ratesIn(call, args.rates, "rates");
        return { minAge, versions, rates: rates.map((q) => loadedRate(q, safety)) };
      },
    }),
  }),
});

const BlendInput = builder.inputType("BlendInput", {
  fields: (t) => ({
    segments: t.field({ type: [SegmentInput], ...must() }),
    insured: t.field({ type: RatesInput }),
    population: t.field({ type: RatesInput }),
    tail: t.field({ type: LogisticInput }),
  }),
});
const TailInput = builder.inputType("LogisticTailInput", {
  fields: (t) => ({ ...tailFields(t), rates: t.field({ type: RatesInput, ...may("What `fit` fits to.") }) }),
});
const DeviationInput = builder.inputType("DeviationInput", {
  fields: (t) => ({
    portfolio: t.field({ type: [PortfolioPart], ...must("Such as one part for each sex.") }),
    ...portfolioOptions(t),
  }),
});
const SafetyInput = builder.inputType("SafetyLoadingInput", {
  fields: (t) => ({
    deviation: t.field({ type: "Decimal", ...must() }),
    margins: t.field({ type: ["Decimal"], ...must("For the level and the trend.") }),
  }),
});

const DeviationType = builder.objectRef<Read<{ loading: Decimal }>>("DeviationResult").implement({
  fields: (t) => ({ ...computed(t, { loading: "As `deviationLoading` gives it." }), ...noticesField(t) }),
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
    description: "`deviationLoading`, with its notices beside it.",
    args: { input: t.arg({ type: DeviationInput, ...must() }) },
    resolve: (_, { input }, { call }) => deviationOf(call, input),
  }),
  blend: t.field({
    type: RatesType,
    nullable: true,
    description: "Joins insured rates, population rates and a tail over linear ramps.",
    args: { input: t.arg({ type: BlendInput, ...must() }) },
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
    description: "The four-parameter logistic curve for the highest ages, given or fitted.",
    args: { input: t.arg({ type: TailInput, ...must() }) },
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
      "The margin on a model portfolio's expected deaths that covers chance with that confidence. Its notices are in the answer's `extensions`.",
    args: {
      input: t.arg({ type: DeviationInput, ...must() }),
      round: t.arg.int(may("Round half up to this many places.")),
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
    description: "The total loading that turns a second-order table into a first-order one.",
    args: { input: t.arg({ type: SafetyInput, ...must() }) },
    resolve: (_, { input }) => safetyLoading(input.deviation, input.margins),
  }),
}));
