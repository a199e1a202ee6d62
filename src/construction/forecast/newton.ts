import { notPriceable, type Refusal } from "../../base/refusal.js";
import type { Link } from "./links.js";
import type { Observation } from "./observations.js";

export const MAX_ITERATIONS = 1000;
/** A fit has converged when an iteration moves no cell's linear predictor by this much. */
export const TOLERANCE = 1e-11;
/** On either link, a Newton step that moves no predictor by more than 1 is sure to raise the likelihood. */
const MAX_MOVE = 1;

/** What to add to the parameters of a regression. `move` is the most that the full step would move a predictor. */
export interface Step {
  intercept: number;
  slope: number;
  move: number;
}

export interface Regression {
  cells: readonly Observation[];
  /** A cell's linear predictor, at the parameters so far. */
  predictor(cell: Observation): number;
  covariate(cell: Observation): number;
  hasIntercept: boolean;
}

/** One damped Newton step towards the maximum likelihood of predictor + intercept + slope · covariate. */
export function newtonStep(link: Link, { cells, predictor, covariate, hasIntercept }: Regression): Step {
  let [weight, weightX, weightXX, score, scoreX] = [0, 0, 0, 0, 0];
  let [lowest, highest] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (const cell of cells) {
    const x = covariate(cell);
    const rate = link.rate(predictor(cell));
    const variance = cell.exposure * link.variance(rate);
    const residual = cell.deaths - cell.exposure * rate;
    weight += variance;
    weightX += variance * x;
    weightXX += variance * x * x;
    score += residual;
    scoreX += residual * x;
    lowest = Math.min(lowest, x);
    highest = Math.max(highest, x);
  }
  const meanX = hasIntercept ? weightX / weight : 0;
  const slope = (scoreX - meanX * score) / (weightXX - meanX * weightX);
  const intercept = hasIntercept ? score / weight - slope * meanX : 0;
  const move = Math.max(Math.abs(intercept + slope * lowest), Math.abs(intercept + slope * highest));
  const damping = Math.min(1, MAX_MOVE / move);
  return { intercept: damping * intercept, slope: damping * slope, move };
}

export const notConverged = (cause: string): Refusal => notPriceable("model", `The fit does not converge. ${cause}`);
