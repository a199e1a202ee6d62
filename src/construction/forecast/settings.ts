import { z } from "zod";
import { MAX_AGE, requireBetween, requireWhole } from "../../base/checks.js";
import { Decimal, ONE } from "../../base/decimal.js";
import { decimal } from "../../base/input.js";
import { tailSchema } from "../logistic-tail.js";

export const FORECAST_MODELS = ["LEE_CARTER", "CBD"] as const;
export type ForecastModel = (typeof FORECAST_MODELS)[number];

export const FORECAST_LINKS = ["LOG", "LOGIT"] as const;
export type ForecastLink = (typeof FORECAST_LINKS)[number];

export const JUMP_OFFS = ["FITTED", "OBSERVED"] as const;
export type JumpOff = (typeof JUMP_OFFS)[number];

/** The schema of the settings of `fitForecast`, which are all of a forecast's input but its deaths and exposures. */
export const forecastSettings = z.object({
  model: z.enum(FORECAST_MODELS),
  link: z.enum(FORECAST_LINKS).optional(),
  fromAge: z.int().optional(),
  toAge: z.int().optional(),
  fromYear: z.int().optional(),
  toYear: z.int().optional(),
  clip: z.int().optional(),
  horizon: z.int(),
  jumpOff: z.enum(JUMP_OFFS).optional(),
  quantile: decimal.optional(),
  tail: tailSchema.optional(),
});

/** The settings of `fitForecast`: the model, the ages and years to fit, and how far to forecast. */
export type ForecastSettings = z.output<typeof forecastSettings>;

/** The ages and years that are fitted, with both ends included. */
export type FitRange = Required<Pick<ForecastSettings, "fromAge" | "toAge" | "fromYear" | "toYear">>;

/** The settings with every default filled in, as a table's lineage keeps them. */
export type ResolvedSettings = ForecastSettings & FitRange & { link: ForecastLink; clip: number; jumpOff: JumpOff };

export const MAX_HORIZON = 200;
export const FIRST_YEAR = 1500;
/** A table's years end at 2500, and the longest horizon must fit before that. */
export const LAST_YEAR = 2500 - MAX_HORIZON;
const MIN_QUANTILE = new Decimal("1e-6");

export function checkSettings(settings: ForecastSettings): void {
  const { fromAge = 0, toAge = MAX_AGE, fromYear = FIRST_YEAR, toYear = LAST_YEAR, clip = 0, quantile } = settings;
  requireWhole("fromAge", fromAge, 0, MAX_AGE);
  requireWhole("toAge", toAge, fromAge, MAX_AGE);
  requireWhole("fromYear", fromYear, FIRST_YEAR, LAST_YEAR);
  requireWhole("toYear", toYear, fromYear, LAST_YEAR);
  requireWhole("clip", clip, 0, MAX_AGE);
  requireWhole("horizon", settings.horizon, 1, MAX_HORIZON, "the number of years to forecast");
  if (quantile) requireBetween("quantile", quantile, MIN_QUANTILE, ONE.minus(MIN_QUANTILE));
}

export function resolveSettings(settings: ForecastSettings, fitRange: FitRange): ResolvedSettings {
  const { model, link = model === "CBD" ? "LOGIT" : "LOG", clip = 0, jumpOff = "FITTED" } = settings;
  return { ...settings, ...fitRange, link, clip, jumpOff };
}
