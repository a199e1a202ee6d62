import { MAX_AGE, requireWhole } from "../../../base/checks.js";
import { range } from "../../../base/lists.js";
import { badInput } from "../../../base/refusal.js";
import { type Logistic, logisticRate, type Residual, type Tail } from "../../../construction/logistic-tail.js";
import { builder, type Inputs, may, must } from "../../builder.js";
import { computed, roundArgument, rounding, stored } from "../../fields.js";
import type { WithVersions } from "./rates.js";
import { noticesField, RatesInput, ratesIn } from "./rates.js";

const LOGISTIC_CURVE =
  "The parameters of the logistic curve for the highest ages: q = 1 − exp(−(β·e^(bx) / (1 + α·e^(bx)) + c)) at age x.";
const LOGISTIC_PARAMETERS = {
  alpha: "The parameter α, the multiplier of e^(bx) in the logistic term's denominator.",
  beta: "The parameter β, the multiplier of e^(bx) in the logistic term's numerator.",
  b: "The parameter b, which multiplies the age x in the logistic term's e^(bx).",
  c: "The parameter c, the part of the force of mortality that does not depend on age.",
};

export const LogisticInput = builder.inputType("LogisticInput", {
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

export const TailType = builder.objectRef<WithVersions<Tail>>("LogisticTail").implement({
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

builder.queryFields((t) => ({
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
}));
