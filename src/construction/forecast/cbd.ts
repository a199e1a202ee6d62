import { at } from "../../base/lists.js";
import type { Link } from "./links.js";
import { MAX_ITERATIONS, newtonStep, notConverged, TOLERANCE } from "./newton.js";
import { type Observation, type Observations, pooledPredictor, requireEstimable } from "./observations.js";
import { column, mean, type Parameters } from "./parameters.js";

/** One year's level and slope. No parameter is shared between years, so each year is a regression of its own. */
function fitYear(link: Link, cells: readonly Observation[], centredAges: readonly number[], year: number): number[] {
  let [level, slope] = [pooledPredictor(link, cells), 0];
  const covariate = (cell: Observation): number => at(centredAges, cell.ageIndex);
  const predictor = (cell: Observation): number => level + slope * covariate(cell);
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    const step = newtonStep(link, { cells, predictor, covariate, hasIntercept: true });
    level += step.intercept;
    slope += step.slope;
    if (step.move < TOLERANCE) return [level, slope];
  }
  throw notConverged(
    `The deaths of ${year} fall at too few ages to give a slope by age. Fit more ages, or change fromYear and toYear.`,
  );
}

/** Fits Cairns, Blake and Dowd's k1(t) + (x − mean age)·k2(t) by maximum likelihood. */
export function fitCbd(observations: Observations): Parameters {
  requireEstimable(observations, "year", 2);
  const { link, ages, years, byYear } = observations;
  const meanAge = mean(ages);
  const centredAges = ages.map((age) => age - meanAge);
  const lines = byYear.map((cells, index) => fitYear(link, cells, centredAges, at(years, index)));
  return {
    ax: null,
    loadings: [ages.map(() => 1), centredAges],
    kt: [column(lines, 0), column(lines, 1)],
    count: 2 * years.length,
  };
}
