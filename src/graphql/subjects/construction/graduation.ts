import { parseInput } from "../../../base/input.js";
import type { Deviation, Fit } from "../../../construction/fit.js";
import { type Graduation, graduationCost, graduationInput } from "../../../construction/graduation.js";
import { builder, type Inputs, may, must } from "../../builder.js";
import { computed, computedOrNull, ratesByAge } from "../../fields.js";
import { described, NoticeType } from "../common.js";

const Scale = builder.enumType("GraduationScale", {
  description: "The scale on which a graduation smooths the rates.",
  values: described({
    RATES: "Smooths the rates of death q themselves.",
    LOGARITHMS: "Smooths ln q, which keeps the rates above 0 and suits a wide range of ages.",
  }),
});

export const smoothingFields = (t: Inputs) => ({
  order: t.int({ defaultValue: 2, description: "The order of the differences that measure roughness, from 1 to 4." }),
  smoothing: t.field({
    type: "Decimal",
    ...may(
      "The weight of smoothness against fit: a larger value gives a smoother curve. Left out, generalised cross-validation chooses the value.",
    ),
  }),
  scale: t.field({
    type: Scale,
    defaultValue: "RATES",
    description: "Whether the rates or their logarithms are smoothed.",
  }),
});

const GraduationInput = builder.inputType("GraduationInput", {
  description:
    "Crude rates for a Whittaker-Henderson graduation, which finds the curve q with the least Σ w (q − crude)² + smoothing × Σ (Δ^order q)².",
  fields: (t) => ({
    minAge: t.int(must("The age of the first entry in `rates`.")),
    rates: t.field({
      type: ["Decimal"],
      ...must("The crude yearly rates of death, one for each age from `minAge` on."),
    }),
    weights: t.field({
      type: ["Decimal"],
      ...may(
        "The weight of each rate, usually its exposure. Weights may be 0, and are scaled to sum to 1. Left out, all are equal.",
      ),
    }),
    exposures: t.field({
      type: ["Decimal"],
      ...may(
        "The exposure at each age in years, for the fit's standard errors. Left out, `weights` serve as the exposures.",
      ),
    }),
    ...smoothingFields(t),
  }),
});

const DeviationType = builder.objectRef<Deviation>("Deviation").implement({
  description: "How far the crude rate at one age lies from the graduated rate.",
  fields: (t) => ({
    age: t.exposeInt("age", { description: "The age of the two rates." }),
    ...computed(t, {
      crude: "The crude rate of death, before graduation.",
      graduated: "The graduated rate of death.",
      deviation: "The crude rate less the graduated rate.",
    }),
    ...computedOrNull(t, {
      standardised:
        "The crude rate less the graduated rate, in standard errors. Null without exposures or weights, or where the graduated rate is not strictly between 0 and 1.",
    }),
  }),
});

const FitType = builder.objectRef<Fit>("Fit").implement({
  description: "Tests of how well a graduation fits the crude rates, over the ages whose weight is above 0.",
  fields: (t) => ({
    deviations: t.expose("deviations", {
      type: [DeviationType],
      description: "The deviation of the crude rate from the graduated rate at each age.",
    }),
    ...computedOrNull(t, {
      chiSquare:
        "The chi-square statistic: the sum of the squared standardised deviations. Null where an age has no standardised deviation.",
    }),
    ...computed(t, {
      degreesOfFreedom: "The degrees of freedom of the chi-square test: the number of ages less `effectiveParameters`.",
      effectiveParameters: "The number of parameters that the curve is worth: the trace of the smoothing matrix.",
      expectedRuns: "The number of runs to expect if the deviations' signs were in random order.",
    }),
    positiveSigns: t.exposeInt("positiveSigns", {
      description: "The number of ages at which the crude rate is above the graduated rate.",
    }),
    negativeSigns: t.exposeInt("negativeSigns", {
      description: "The number of ages at which the crude rate is below the graduated rate.",
    }),
    runs: t.exposeInt("runs", {
      description: "The number of runs of consecutive deviations with one sign. Too few runs mean too much smoothing.",
    }),
  }),
});

export const GraduationType = builder.objectRef<Graduation>("Graduation").implement({
  description: "Rates of death smoothed by the Whittaker-Henderson method, with tests of their fit.",
  fields: (t) => ({
    ...ratesByAge(t),
    ...computed(t, {
      smoothing: "The smoothing parameter that was used: the one given, or the one that cross-validation chose.",
    }),
    fit: t.expose("fit", { type: FitType, description: "Tests of how well the graduated rates fit the crude rates." }),
    notices: t.expose("notices", {
      type: [NoticeType],
      description: "Warnings about the chosen smoothing, and about graduated rates outside 0 to 1.",
    }),
  }),
});

builder.queryField("graduation", (t) =>
  t.field({
    type: GraduationType,
    nullable: true,
    description:
      "Smooths crude rates by Whittaker-Henderson, and tests the fit. Use it to try a smoothing alone, and `tableBuild` to go from experience to a whole table.",
    args: { input: t.arg({ type: GraduationInput, ...must("The crude rates, their weights and the smoothing.") }) },
    resolve(_, args, { call }) {
      const input = parseInput(graduationInput, args.input);
      return call.run("graduate", graduationCost(input.rates.length, input), input);
    },
  }),
);
