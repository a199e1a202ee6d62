import { exp, expm1, inverseLogit, ln, lnFactorial, logit } from "../../base/portable-math.js";
import type { ForecastLink } from "./settings.js";

/** How a model's linear predictor gives a rate, and how the deaths are distributed about that rate. */
export interface Link {
  /** The exposure that the rate applies to, from the years lived. */
  exposure(yearsLived: number, deaths: number): number;
  rate(predictor: number): number;
  predictor(rate: number): number;
  /** The variance of the deaths, for each unit of exposure. */
  variance(rate: number): number;
  deviance(deaths: number, exposure: number, rate: number): number;
  logLikelihood(deaths: number, exposure: number, rate: number): number;
  /** The probability of death within the year. The force of mortality is constant over each year of age. */
  probability(rate: number): number;
}

/** x·ln y, which tends to 0 with x. */
const timesLn = (x: number, y: number): number => (x === 0 ? 0 : x * ln(y));

function roundHalfEven(value: number): number {
  const rounded = Math.round(value);
  return rounded - value === 0.5 && rounded % 2 === 1 ? rounded - 1 : rounded;
}

const lnChoose = (n: number, k: number): number => lnFactorial(n) - lnFactorial(k) - lnFactorial(n - k);

export const probabilityOfForce = (force: number): number => -expm1(-force);
export const forceOfProbability = (q: number): number => -ln(1 - q);

/** Poisson deaths on the central exposure. The rate is the central rate m. */
const LOG: Link = {
  exposure: (yearsLived) => yearsLived,
  rate: exp,
  predictor: ln,
  variance: (m) => m,
  deviance: (deaths, exposure, m) => 2 * (timesLn(deaths, deaths / (exposure * m)) - deaths + exposure * m),
  logLikelihood: (deaths, exposure, m) => timesLn(deaths, exposure * m) - exposure * m - lnFactorial(deaths),
  probability: probabilityOfForce,
};

/** Binomial deaths on the initial exposure. The rate is the probability q. */
const LOGIT: Link = {
  exposure: (yearsLived, deaths) => yearsLived + deaths / 2,
  rate: inverseLogit,
  predictor: logit,
  variance: (q) => q * (1 - q),
  deviance(deaths, lives, q) {
    const survivors = lives - deaths;
    return 2 * (timesLn(deaths, deaths / (lives * q)) + timesLn(survivors, survivors / (lives * (1 - q))));
  },
  // The coefficient rounds fractional counts as R does, so that the value can be compared with StMoMo's.
  logLikelihood: (deaths, lives, q) =>
    timesLn(deaths, q) + timesLn(lives - deaths, 1 - q) + lnChoose(roundHalfEven(lives), roundHalfEven(deaths)),
  probability: (q) => q,
};

export const LINKS: Record<ForecastLink, Link> = { LOG, LOGIT };
