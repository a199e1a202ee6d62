import { parseInput } from "../../base/input.js";
import type { Deviation, Fit } from "../../construction/fit.js";
import { type Graduation, graduationCost, graduationInput } from "../../construction/graduation.js";
import { builder, type Inputs, may, must } from "../builder.js";
import { computed, computedOrNull, ratesByAge } from "../fields.js";
import { described, NoticeType } from "./common.js";

const Scale = builder.enumType("GraduationScale", {
  values: described({
    RATES: "Smooths q.",
    LOGARITHMS: "Smooths ln q, which keeps it above 0 and suits a wide range of ages.",
  }),
});

export const smoothingFields = (t: Inputs) => ({
  order: t.int({ defaultValue: 2, description: "Of the differences that measure roughness, from 1 to 4." }),
  smoothing: t.field({ type: "Decimal", ...may("Left out, generalised cross-validation chooses it.") }),
  scale: t.field({ type: Scale, defaultValue: "RATES" }),
});

const GraduationInput = builder.inputType("GraduationInput", {
  description: "Whittaker-Henderson: the curve with the least Σ w (q − crude)² + smoothing × Σ (Δ^order q)².",
  fields: (t) => ({
    minAge: t.int(must()),
    rates: t.field({ type: ["Decimal"], ...must("Crude rates, from minAge on.") }),
    weights: t.field({
      type: ["Decimal"],
      ...may("The exposures. They are scaled to sum to 1, and may be 0. Left out, they are equal."),
    }),
    exposures: t.field({
      type: ["Decimal"],
      ...may("For the standard errors of the fit, where the weights are something else."),
    }),
    ...smoothingFields(t),
  }),
});

const DeviationType = builder.objectRef<Deviation>("Deviation").implement({
  fields: (t) => ({
    age: t.exposeInt("age"),
    ...computed(t, { crude: "As given.", graduated: "On the curve.", deviation: "crude − graduated" }),
    ...computedOrNull(t, { standardised: "The deviation in standard errors." }),
  }),
});

const FitType = builder.objectRef<Fit>("Fit").implement({
  description: "Over the ages that have a weight.",
  fields: (t) => ({
    deviations: t.expose("deviations", { type: [DeviationType] }),
    ...computedOrNull(t, { chiSquare: "Σ standardised². Null with no weights, or with a rate outside (0, 1)." }),
    ...computed(t, {
      degreesOfFreedom: "Ages less effective parameters.",
      effectiveParameters: "The trace of the smoother.",
      expectedRuns: "If the signs were in random order.",
    }),
    positiveSigns: t.exposeInt("positiveSigns"),
    negativeSigns: t.exposeInt("negativeSigns"),
    runs: t.exposeInt("runs", { description: "Of deviations with one sign. Too few mean too much smoothing." }),
  }),
});

export const GraduationType = builder.objectRef<Graduation>("Graduation").implement({
  fields: (t) => ({
    ...ratesByAge(t),
    ...computed(t, { smoothing: "As given, or as chosen." }),
    fit: t.expose("fit", { type: FitType }),
    notices: t.expose("notices", { type: [NoticeType] }),
  }),
});

builder.queryField("graduation", (t) =>
  t.field({
    type: GraduationType,
    nullable: true,
    description: "Smooths crude rates, and reports the fit.",
    args: { input: t.arg({ type: GraduationInput, ...must() }) },
    resolve(_, args, { call }) {
      const input = parseInput(graduationInput, args.input);
      return call.run("graduate", graduationCost(input.rates.length, input), input);
    },
  }),
);
