import { at } from "../../base/lists.js";

/** Both models in one form: the predictor at age x in year t is ax[x] + Σ loadings[i][x] · kt[i][t]. */
export interface Parameters {
  /** Null in a model that has no fixed age pattern. */
  ax: number[] | null;
  /** For each period index, its weight at each age. */
  loadings: number[][];
  /** For each period index, its value in each year. */
  kt: number[][];
  /** The number of parameters that are free, after the model's constraints. */
  count: number;
}

export const total = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0);
export const mean = (values: readonly number[]): number => total(values) / values.length;
export const dot = (a: readonly number[], b: readonly number[]): number =>
  a.reduce((sum, value, index) => sum + value * at(b, index), 0);

/** One age's loadings, or one year's indices. */
export const column = (series: readonly number[][], index: number): number[] =>
  series.map((values) => at(values, index));

export const predictorAt = ({ ax, loadings }: Parameters, ageIndex: number, indices: readonly number[]): number =>
  (ax?.[ageIndex] ?? 0) + dot(column(loadings, ageIndex), indices);
