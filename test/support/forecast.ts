import { readFileSync } from "node:fs";

export const span = (first, last) => Array.from({ length: last - first + 1 }, (_, index) => first + index);
const inverseLogit = (x) => 1 / (1 + Math.exp(-x));

export const AGES = span(60, 89);
export const YEARS = span(2001, 2020);

/** Parameters that keep Lee-Carter's constraints: the b sum to 1 and the k to 0. */
const wobbles = YEARS.map((year) => Math.sin(year * 2));
const meanWobble = wobbles.reduce((a, b) => a + b) / YEARS.length;
export const LEE_CARTER = {
  ax: AGES.map((age) => -4.8 + 0.1 * (age - 60)),
  bx: AGES.map((age) => (100 - age) / 765),
  kt: YEARS.map((year, index) => -0.6 * (year - 2010.5) + wobbles[index] - meanWobble),
};
export const CBD = [
  YEARS.map((year) => -3.2 - 0.02 * (year - 2001) + 0.015 * Math.sin(year * 2)),
  YEARS.map((year) => 0.1 + 0.0003 * (year - 2001) + 0.002 * Math.sin(year * 2 + 0.7)),
];
export const PREDICTORS = {
  LEE_CARTER: (x, t) => LEE_CARTER.ax[x] + LEE_CARTER.bx[x] * LEE_CARTER.kt[t],
  CBD: (x, t) => CBD[0][t] + (AGES[x] - 74.5) * CBD[1][t],
};

/** Rows whose deaths are exactly those that the model expects. */
export const exactRows = (model, link) =>
  AGES.flatMap((age, x) =>
    YEARS.map((year, t) => {
      const [lives, predictor] = [100_000 - 1000 * x, PREDICTORS[model](x, t)];
      const deaths = lives * (link === "LOG" ? Math.exp(predictor) : inverseLogit(predictor));
      return { age, year, deaths, exposure: link === "LOG" ? lives : lives - deaths / 2 };
    }),
  );

/** The manual's made-up population, which has random noise. */
export const exampleRows = () =>
  readFileSync(new URL("../../examples/made-up-population.csv", import.meta.url), "utf8")
    .trim()
    .split("\n")
    .slice(1)
    .map((line) => {
      const [year, age, deaths, exposure] = line.split(",").map(Number);
      return { year, age, deaths, exposure };
    });
