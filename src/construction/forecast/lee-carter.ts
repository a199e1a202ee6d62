import { at } from "../../base/lists.js";
import { MAX_ITERATIONS, newtonStep, notConverged, TOLERANCE } from "./newton.js";
import { type Observation, type Observations, pooledPredictor, requireEstimable } from "./observations.js";
import { mean, type Parameters, total } from "./parameters.js";

/** A relative change below this is rounding noise. */
const NO_CHANGE = 1e-8;

/** The same predictors, with Σb = 1 and Σk = 0. */
function constrained(ax: readonly number[], bx: readonly number[], kt: readonly number[]): Parameters {
  const [scale, level] = [total(bx), mean(kt)];
  if (Math.abs(scale) < NO_CHANGE * total(bx.map(Math.abs)))
    throw notConverged("Mortality rises at some ages as much as it falls at others, so b(x) cannot sum to 1.");
  return {
    ax: ax.map((a, index) => a + at(bx, index) * level),
    loadings: [bx.map((b) => b / scale)],
    kt: [kt.map((k) => (k - level) * scale)],
    count: 2 * ax.length + kt.length - 2,
  };
}

/**
 * Fits a(x) + b(x)·k(t) by maximum likelihood. Each iteration improves every year's k, and then every age's a and b,
 * with the other parameters held. Its work is therefore linear in the number of cells.
 */
export function fitLeeCarter(observations: Observations): Parameters {
  requireEstimable(observations, "age", 2);
  requireEstimable(observations, "year", 1);
  const { link, ages, years, byAge, byYear } = observations;
  const ax = byAge.map((cells) => pooledPredictor(link, cells));
  const bx = ages.map(() => 1);
  const kt = years.map(() => 0);
  const loadingOf = (cell: Observation): number => at(bx, cell.ageIndex);
  const indexOf = (cell: Observation): number => at(kt, cell.yearIndex);
  const predictor = (cell: Observation): number => at(ax, cell.ageIndex) + loadingOf(cell) * indexOf(cell);

  const improveYear = (cells: readonly Observation[], index: number): number => {
    const step = newtonStep(link, { cells, predictor, covariate: loadingOf, hasIntercept: false });
    kt[index] = at(kt, index) + step.slope;
    return step.move;
  };
  const improveAge = (cells: readonly Observation[], index: number): number => {
    const step = newtonStep(link, { cells, predictor, covariate: indexOf, hasIntercept: true });
    ax[index] = at(ax, index) + step.intercept;
    bx[index] = at(bx, index) + step.slope;
    return step.move;
  };

  let unsettledAge = at(ages, 0);
  for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    const yearMove = Math.max(...byYear.map(improveYear));
    if (Math.max(...kt) - Math.min(...kt) < NO_CHANGE)
      throw notConverged("Mortality is the same in every year, so Lee-Carter's b(x) cannot be estimated.");
    const ageMoves = byAge.map(improveAge);
    const ageMove = Math.max(...ageMoves);
    if (Math.max(yearMove, ageMove) < TOLERANCE) return constrained(ax, bx, kt);
    unsettledAge = at(
      ages,
      ageMoves.findIndex((move) => Object.is(move, ageMove)),
    );
    if (!Number.isFinite(ageMove)) break;
  }
  throw notConverged(
    `The parameters of age ${unsettledAge} do not settle, which happens where deaths are few or show no common trend. Change fromAge and toAge, or use the model CBD, which has no parameters by age.`,
  );
}
