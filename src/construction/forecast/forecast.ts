import { type Decimal, HALF, ONE } from "../../base/decimal.js";
import { at, describeSpans, range } from "../../base/lists.js";
import { normalQuantile } from "../../base/normal.js";
import type { Notice } from "../../base/notice.js";
import { badInput } from "../../base/refusal.js";
import type { ExperienceRow } from "../experience.js";
import { exposureUnitNotices } from "../exposure-unit.js";
import { fitCbd } from "./cbd.js";
import { byAgeAndYear, fitRangeOf, type YearCell } from "./experience.js";
import { type GoodnessOfFit, goodnessOfFit } from "./goodness-of-fit.js";
import { checkEndYears, checkJumpOff, outlyingCells } from "./gross-faults.js";
import { fitLeeCarter } from "./lee-carter.js";
import { CBD_YOUNGEST_AGE, forecastNotices } from "./notices.js";
import { observationOf, observationsOf } from "./observations.js";
import { randomWalkOf } from "./random-walk.js";
import { asRate, type ProjectedModel, ratesIn } from "./rates.js";
import { checkSettings, type FitRange, type ForecastSettings, resolveSettings } from "./settings.js";
import { type ForecastTail, forecastTailOf } from "./tail.js";

/**
 * A fitted model of mortality with its projection, as `fitForecast` gives it. Read its rates with `forecastRates` or
 * `forecastTable`.
 */
export interface Forecast extends ProjectedModel {
  fit: GoodnessOfFit;
  tail: ForecastTail | null;
  notices: Notice[];
}

const FITS = { LEE_CARTER: fitLeeCarter, CBD: fitCbd };

export function deviateOf(quantile: Decimal = HALF): number {
  const deviate = quantile.lt(HALF) ? normalQuantile(ONE.minus(quantile)).neg() : normalQuantile(quantile);
  return deviate.toSignificantDigits(17).toNumber();
}

/** A cell that `clip` leaves out of the fit still has an observed rate to start from. */
function jumpOffCells({ fromAge, toAge, toYear }: FitRange, cells: readonly YearCell[]): YearCell[] {
  const lastYear = cells.filter(({ year, deaths }) => year === toYear && !deaths.isZero());
  const lacking = range(fromAge, toAge).filter((age) => !lastYear.some((cell) => cell.age === age));
  if (lacking.length > 0)
    throw badInput(
      "jumpOff",
      `At age ${describeSpans(lacking)} there are no deaths or no exposure in ${toYear}, so the forecast cannot start from the observed rates. Use the jumpOff FITTED, or leave those ages out.`,
    );
  return lastYear;
}

const observedOverFitted = (model: ProjectedModel, lastYear: readonly YearCell[]): number[] =>
  ratesIn(model, model.settings.toYear).map((fitted, ageIndex) => {
    const { deaths, exposure } = observationOf(at(lastYear, ageIndex), model.settings);
    return deaths / exposure / fitted;
  });

/**
 * Fits the Lee-Carter or the Cairns-Blake-Dowd model to deaths and exposures by age and calendar year, and projects the
 * model. The result is the same on every machine.
 *
 * @example
 * // At both ages, the deaths fall by a tenth each year.
 * const deaths = { 70: [200, 180, 162], 71: [300, 270, 243] };
 * const exposure = new Decimal(10000);
 * const rows = [70, 71].flatMap((age) =>
 *   deaths[age].map((count, index) => ({ age, year: 2023 + index, deaths: new Decimal(count), exposure })),
 * );
 * const forecast = fitForecast({ model: "LEE_CARTER", horizon: 2 }, rows);
 * present(forecastRates(forecast, 2026)[0], 5); // 0.01458
 */
export function fitForecast(given: ForecastSettings, experience: readonly ExperienceRow[]): Forecast {
  checkSettings(given);
  const cells = byAgeAndYear(experience, given);
  const settings = resolveSettings(given, fitRangeOf(cells, given));
  if (settings.model === "CBD" && given.fromAge === undefined && settings.fromAge < CBD_YOUNGEST_AGE)
    throw badInput(
      "fromAge",
      `The experience starts at age ${settings.fromAge}, but CBD fits a straight line in age, which suits older ages alone. Give fromAge, such as 55.`,
    );
  const [wrongUnit] = exposureUnitNotices(cells);
  if (wrongUnit) throw badInput("rows", wrongUnit.message);
  const observations = observationsOf(cells, settings);
  const parameters = FITS[settings.model](observations);
  const model: ProjectedModel = {
    settings,
    parameters,
    walk: randomWalkOf(parameters.kt),
    deviate: deviateOf(settings.quantile),
    jumpOffRatios: null,
  };
  const fit = goodnessOfFit(observations, parameters);
  const faults = [...checkEndYears(observations, parameters), ...outlyingCells(fit.residuals)];
  if (settings.jumpOff === "OBSERVED") {
    const lastYear = jumpOffCells(settings, cells);
    faults.push(...checkJumpOff(model, lastYear));
    model.jumpOffRatios = observedOverFitted(model, lastYear);
  }
  return { ...model, fit, tail: forecastTailOf(model), notices: [...forecastNotices(model, cells), ...faults] };
}

/**
 * A forecast's rates of death in one calendar year, for each fitted age. The rates are central rates on the log link,
 * and probabilities on the logit link.
 */
export const forecastRates = (forecast: Forecast, year: number): Decimal[] => ratesIn(forecast, year).map(asRate);
