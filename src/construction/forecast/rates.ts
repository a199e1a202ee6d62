import { requireWhole } from "../../base/checks.js";
import { Decimal } from "../../base/decimal.js";
import { at, range } from "../../base/lists.js";
import { notPriceable } from "../../base/refusal.js";
import { LINKS } from "./links.js";
import { column, type Parameters, predictorAt } from "./parameters.js";
import { combinedVolatility, type RandomWalk } from "./random-walk.js";
import type { ResolvedSettings } from "./settings.js";

/** A fitted model, with all that carries it into later years. */
export interface ProjectedModel {
  settings: ResolvedSettings;
  parameters: Parameters;
  walk: RandomWalk;
  /** The standard normal deviate of the quantile, which is 0 for the central forecast. */
  deviate: number;
  /** For each age, the last year's observed rate over its fitted rate. Null where the forecast starts from the fit. */
  jumpOffRatios: number[] | null;
}

/** The fit's tolerance leaves no meaning in further digits. */
const RATE_DIGITS = 12;
export const asRate = (rate: number): Decimal => new Decimal(rate.toPrecision(RATE_DIGITS));

/** The fitted years, and then the forecast years. */
export const yearsOf = ({ fromYear, toYear, horizon }: ResolvedSettings): number[] => range(fromYear, toYear + horizon);

/** A year's indices on the central path, and the multiple of a volatility by which the quantile lies off that path. */
function pathAt(model: ProjectedModel, year: number): { central: number[]; spread: number } {
  const { fromYear, toYear, horizon } = model.settings;
  requireWhole("year", year, fromYear, toYear + horizon, "the first fitted year to the end of the horizon");
  const ahead = Math.max(0, year - toYear);
  const fitted = column(model.parameters.kt, year - ahead - fromYear);
  return {
    central: fitted.map((k, index) => k + ahead * at(model.walk.drift, index)),
    spread: model.deviate * Math.sqrt(ahead),
  };
}

/** Each period index in a year, at the forecast's quantile of that index alone. */
export function indicesIn(model: ProjectedModel, year: number): number[] {
  const { central, spread } = pathAt(model, year);
  return central.map((k, index) => k + spread * at(model.walk.volatility, index));
}

/**
 * A year's rates by age. The quantile is that of each age's own combination of the indices. Moving both of CBD's indices
 * to their quantiles would not do: below the mean age the slope's move offsets the level's, and can reverse it.
 */
export function ratesIn(model: ProjectedModel, year: number): number[] {
  const { settings, parameters, walk, jumpOffRatios } = model;
  const { central, spread } = pathAt(model, year);
  return range(settings.fromAge, settings.toAge).map((age, ageIndex) => {
    const shift = spread * combinedVolatility(walk, column(parameters.loadings, ageIndex));
    const ratio = jumpOffRatios && year >= settings.toYear ? at(jumpOffRatios, ageIndex) : 1;
    const rate = ratio * LINKS[settings.link].rate(predictorAt(parameters, ageIndex, central) + shift);
    if (!isPlausible(LINKS[settings.link].probability(rate)))
      throw notPriceable(
        year > settings.toYear ? "horizon" : "toAge",
        `The model's mortality at age ${age} in ${year} is ${rate < 0.5 ? "practically nil" : "certain death"}. Leave that age out with fromAge or toAge, fit more years, or shorten the horizon.`,
      );
    return rate;
  });
}

/** A probability of death that is within a rate's last digit of 0 or 1 comes from a trend that has run away. */
const isPlausible = (q: number): boolean => q > 1e-12 && q < 1 - 1e-12;
