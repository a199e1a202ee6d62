import { at } from "../../base/lists.js";
import { dot, mean } from "./parameters.js";

/** The period indices as a random walk with drift. Each list has an entry for each index. */
export interface RandomWalk {
  drift: number[];
  /** Of the yearly changes. */
  covariance: number[][];
  volatility: number[];
}

export function randomWalkOf(kt: readonly number[][]): RandomWalk {
  const changes = kt.map((index) => index.slice(1).map((k, year) => k - at(index, year)));
  const drift = changes.map(mean);
  const shocks = changes.map((series, index) => series.map((change) => change - at(drift, index)));
  const covariance = shocks.map((first) => shocks.map((second) => dot(first, second) / (first.length - 1)));
  return { drift, covariance, volatility: covariance.map((row, index) => Math.sqrt(at(row, index))) };
}

/** The standard deviation of a year's change in Σ weights[i] · index i. */
export function combinedVolatility({ covariance }: RandomWalk, weights: readonly number[]): number {
  const covarianceWithEach = covariance.map((row) => dot(row, weights));
  return Math.sqrt(Math.max(0, dot(weights, covarianceWithEach)));
}
