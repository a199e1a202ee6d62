import { z } from "zod";
import { parseInput } from "../../../base/input.js";
import { blend, lookUp, type RateSource, type Rates, segmentSchema } from "../../../construction/blend.js";
import { logisticRate } from "../../../construction/logistic-tail.js";
import { builder, may, must } from "../../builder.js";
import { ratesByAge } from "../../fields.js";
import { described } from "../common.js";
import type { WithVersions } from "./rates.js";
import { noticesField, RatesInput, ratesIn, TABLE_COST } from "./rates.js";
import { LogisticInput } from "./tail.js";

export const RatesType = builder.objectRef<WithVersions<Rates>>("Rates").implement({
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

const BlendInput = builder.inputType("BlendInput", {
  description: "Sources of rates, and the ages at which a blended table uses each.",
  fields: (t) => ({
    segments: t.field({ type: [SegmentInput], ...must("The ranges of ages, each with its source of rates.") }),
    insured: t.field({ type: RatesInput, description: "The rates for segments that name the source INSURED." }),
    population: t.field({ type: RatesInput, description: "The rates for segments that name the source POPULATION." }),
    tail: t.field({ type: LogisticInput, description: "The logistic curve for segments that name the source TAIL." }),
  }),
});

builder.queryFields((t) => ({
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
}));
