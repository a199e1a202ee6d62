import { at, describeSpans, range } from "../../base/lists.js";
import type { Notice } from "../../base/notice.js";
import { exp } from "../../base/portable-math.js";
import { badInput } from "../../base/refusal.js";
import type { YearCell } from "./experience.js";
import type { ForecastResidual } from "./goodness-of-fit.js";
import { LINKS } from "./links.js";
import { type Observation, type Observations, observationOf } from "./observations.js";
import { column, dot, type Parameters, total } from "./parameters.js";
import { type ProjectedModel, ratesIn } from "./rates.js";

/** Faults in the experience that a fit takes without complaint, and that carry through to every forecast year. */

/** How many times too large or too small a ratio is. */
const factorOf = (ratio: number): number => Math.max(ratio, 1 / ratio);

function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (at(sorted, Math.floor(middle)) + at(sorted, Math.ceil(middle))) / 2;
}

const deathsIn = (cells: readonly Observation[]): number => total(cells.map(({ deaths }) => deaths));

/** Each year's level of mortality: the indices' part of the predictor, averaged over the ages by their deaths. */
function levelsOf({ byAge, years }: Observations, { loadings, kt }: Parameters): number[] {
  const deaths = byAge.map(deathsIn);
  const weights = loadings.map((loading) => dot(loading, deaths) / total(deaths));
  return years.map((_, yearIndex) => dot(weights, column(kt, yearIndex)));
}

/** The standard deviation of a normal distribution, for each unit of its median absolute deviation. */
const DEVIATION_PER_MAD = 1.4826;
/** National mortality varies by at least this share from one year to the next. */
const LEAST_VOLATILITY = 0.015;
const EXTREME_DEVIATIONS = 2.5;
/** A difference of more standard deviations than this is not chance. */
const BEYOND_CHANCE = 5;
/** An end year that is off the trend by this factor is taken for incomplete data, and refused. */
const GROSS_STEP = 1.5;
const YEARS_COMPARED = 5;

/**
 * The ratio of the last level to where the trend leads from the few years before, where that ratio is extreme. With
 * medians, both years of a two-year shock count as extreme, and the first normal year after the shock does not.
 */
function extremeEnd(levels: readonly number[], deaths: readonly number[]): number | undefined {
  const steps = levels.slice(1, -1).map((level, index) => level - at(levels, index));
  const trend = median(steps);
  const volatility = Math.max(
    LEAST_VOLATILITY,
    DEVIATION_PER_MAD * median(steps.map((step) => Math.abs(step - trend))),
  );
  const distances = range(1, Math.min(YEARS_COMPARED, levels.length - 1));
  const excess = median(distances.map((years) => at(levels, -1) - at(levels, -1 - years) - years * trend));
  const byChance = BEYOND_CHANCE * Math.sqrt(1 / at(deaths, -1) + 1 / at(deaths, -2));
  const byWalk = EXTREME_DEVIATIONS * volatility * Math.sqrt(median(distances));
  return Math.abs(excess) > Math.max(byChance, byWalk) ? exp(excess) : undefined;
}

/** The drift is the change from the first year's index to the last year's, so a fault in either year tilts it. */
export function checkEndYears(observations: Observations, parameters: Parameters): Notice[] {
  const [levels, deaths] = [levelsOf(observations, parameters), observations.byYear.map(deathsIn)];
  const ends = [
    { end: "last", field: "toYear", index: -1, ratio: extremeEnd(levels, deaths) },
    { end: "first", field: "fromYear", index: 0, ratio: extremeEnd(levels.toReversed(), deaths.toReversed()) },
  ];
  return ends.flatMap(({ end, field, index, ratio }) => {
    if (ratio === undefined) return [];
    const year = at(observations.years, index);
    const message = `Mortality in ${year}, the ${end} fitted year, is about ${Math.round(100 * Math.abs(ratio - 1))}% ${ratio < 1 ? "below" : "above"} the trend of the other years. The drift depends on the first and the last year alone. Are the deaths and exposures of ${year} complete, and was the year a normal one? If not, correct the year or leave it out with ${field}.`;
    if (factorOf(ratio) > GROSS_STEP) throw badInput(field, message);
    return { code: "EXTREME_END_YEAR", message };
  });
}

const FAR_JUMP_OFF = 1.5;
/** A model can miss an age by a factor of 2 or 3 after a long history. A misplaced digit gives a factor of 10. */
const GROSS_CELL = 5;

/** `fitted` is the model before any jump-off, and `lastYear` has that year's cell of each age. */
export function checkJumpOff(fitted: ProjectedModel, lastYear: readonly YearCell[]): Notice[] {
  const { settings } = fitted;
  const far = ratesIn(fitted, settings.toYear).flatMap((rate, ageIndex) => {
    const cell = at(lastYear, ageIndex);
    const { deaths, exposure } = observationOf(cell, settings);
    const factor = factorOf(deaths / exposure / rate);
    const isChance = LINKS[settings.link].deviance(deaths, exposure, rate) < BEYOND_CHANCE * BEYOND_CHANCE;
    if (factor > GROSS_CELL && !isChance)
      throw badInput(
        "jumpOff",
        `At age ${cell.age} in ${cell.year} there are ${cell.deaths} deaths in ${cell.exposure} years lived, where the model expects ${(exposure * rate).toFixed(1)} deaths. Every forecast year would start from that rate. Correct the cell, or use the jumpOff FITTED.`,
      );
    return factor > FAR_JUMP_OFF ? cell.age : [];
  });
  const message = `At age ${describeSpans(far)} the observed rate of ${settings.toYear} differs from the fitted rate by a factor of more than ${FAR_JUMP_OFF}, and every forecast year keeps that factor. Check those cells, or use the jumpOff FITTED.`;
  return far.length > 0 ? [{ code: "JUMP_OFF_FAR_FROM_FIT", message }] : [];
}

export function outlyingCells(residuals: readonly ForecastResidual[]): Notice[] {
  const outliers = residuals
    .filter((cell) => Math.abs(cell.residual) > BEYOND_CHANCE && factorOf(cell.deaths / cell.fittedDeaths) > GROSS_CELL)
    .sort((a, b) => Math.abs(b.residual) - Math.abs(a.residual));
  const [worst] = outliers;
  if (!worst) return [];
  const message = `In ${outliers.length} of the cells, the deaths differ from the model's by a factor of more than ${GROSS_CELL}. The worst is age ${worst.age} in ${worst.year}, with ${worst.deaths} deaths where the model expects ${worst.fittedDeaths.toFixed(1)}. Check the experience, and see the residuals.`;
  return [{ code: "OUTLYING_CELLS", message }];
}
