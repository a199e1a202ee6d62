import { at } from "../../base/lists.js";
import { ln } from "../../base/portable-math.js";
import type { Observations } from "./observations.js";
import { column, type Parameters, predictorAt } from "./parameters.js";

export interface ForecastResidual {
  age: number;
  year: number;
  deaths: number;
  fittedDeaths: number;
  /** The root of the cell's deviance, with the sign of deaths − fitted deaths. */
  residual: number;
}

export interface GoodnessOfFit {
  deviance: number;
  logLikelihood: number;
  aic: number;
  bic: number;
  parameterCount: number;
  cellCount: number;
  /** The deviance for each degree of freedom. Null where there are no degrees of freedom. */
  dispersion: number | null;
  residuals: ForecastResidual[];
}

export function goodnessOfFit({ link, ages, years, byAge }: Observations, parameters: Parameters): GoodnessOfFit {
  const indices = years.map((_, index) => column(parameters.kt, index));
  let [deviance, logLikelihood] = [0, 0];
  const residuals: ForecastResidual[] = [];
  for (const { ageIndex, yearIndex, deaths, exposure } of byAge.flat()) {
    const rate = link.rate(predictorAt(parameters, ageIndex, at(indices, yearIndex)));
    // Rounding can leave the deviance of an exact fit just below 0.
    const cellDeviance = Math.max(0, link.deviance(deaths, exposure, rate));
    deviance += cellDeviance;
    logLikelihood += link.logLikelihood(deaths, exposure, rate);
    const fittedDeaths = exposure * rate;
    const residual = Math.sign(deaths - fittedDeaths) * Math.sqrt(cellDeviance);
    residuals.push({ age: at(ages, ageIndex), year: at(years, yearIndex), deaths, fittedDeaths, residual });
  }
  const [parameterCount, cellCount] = [parameters.count, residuals.length];
  return {
    deviance,
    logLikelihood,
    aic: 2 * parameterCount - 2 * logLikelihood,
    bic: parameterCount * ln(cellCount) - 2 * logLikelihood,
    parameterCount,
    cellCount,
    dispersion: cellCount > parameterCount ? deviance / (cellCount - parameterCount) : null,
    residuals,
  };
}
