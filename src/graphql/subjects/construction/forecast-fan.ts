import { requireWhole } from "../../../base/checks.js";
import { at } from "../../../base/lists.js";
import { badInput } from "../../../base/refusal.js";
import { deviateOf } from "../../../construction/forecast/forecast.js";
import { asRate, ratesIn, yearsOf } from "../../../construction/forecast/rates.js";
import { builder, must } from "../../builder.js";
import { roundArgument, rounding } from "../../fields.js";
import { ForecastType, RATE_COST } from "./forecasts.js";

builder.objectField(ForecastType, "ratesAtAge", (t) =>
  t.field({
    type: ["Decimal"],
    description:
      "One age's rate in each year, from the first fitted year to the end of the horizon: the central rate m on the link LOG, and the probability q on LOGIT. Ask for several quantiles to draw a fan chart.",
    args: {
      age: t.arg.int(must("One of the fitted ages.")),
      quantile: t.arg({
        type: "Decimal",
        required: false,
        description:
          "The quantile of future mortality, as a fraction between 0 and 1, where 0.5 is the central forecast. Left out, the forecast's own quantile applies.",
      }),
      ...roundArgument(t),
    },
    async resolve(forecast, { age, quantile, round }, { call }) {
      const { fromAge, toAge } = forecast.settings;
      requireWhole("age", age, fromAge, toAge, "the fitted ages");
      if (quantile && (quantile.lte(0) || quantile.gte(1)))
        throw badInput("quantile", "quantile must be above 0 and below 1.");
      const years = yearsOf(forecast.settings);
      await call.spend(years.length * (RATE_COST + toAge - fromAge));
      const atQuantile = quantile ? { ...forecast, deviate: deviateOf(quantile) } : forecast;
      return years.map((year) => rounding(call, round)(asRate(at(ratesIn(atQuantile, year), age - fromAge))));
    },
  }),
);
