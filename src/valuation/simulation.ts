import { z } from "zod";
import { requireBetween, requireWhole } from "../base/checks.js";
import { decimal, parseInput } from "../base/input.js";
import { badInput } from "../base/refusal.js";
import { withDescription } from "../pricing/shape.js";
import type { Products } from "../projection/book/rows.js";
import { hasAccounts } from "../projection/book/savings-columns.js";

/** A valuation's request for the value of its guarantees. */

const MOST_PATHS = 100_000;
/** About an hour of one worker, for policies with 40 years to run. */
const MOST_ROWS_TIMES_PATHS = 200_000_000;

export const simulationSchema = z.object({
  volatility: withDescription(
    decimal,
    "The yearly volatility of the accounts' returns, as a fraction from 0 to 1: 0.15 for 15%.",
  ),
  paths: withDescription(
    z.int(),
    "The number of random paths, from 2 to 100,000. Four times as many halve the standard error.",
  ),
  seed: withDescription(z.int(), "Any whole number. The same seed gives the same paths, and so the same result."),
});
export type SimulationRequest = z.output<typeof simulationSchema>;

export function checkedSimulation(given: object): SimulationRequest {
  const simulation = parseInput(simulationSchema, given);
  requireBetween("simulation.volatility", simulation.volatility, 0, 1);
  requireWhole("simulation.paths", simulation.paths, 2, MOST_PATHS);
  return simulation;
}

export function requireSimulable({ paths }: SimulationRequest, products: Products, rows: number): void {
  if (!hasAccounts(products))
    throw badInput(
      "simulation",
      "No plan of the portfolio has an account, so there is no guarantee to simulate. Leave simulation out.",
    );
  const most = Math.floor(MOST_ROWS_TIMES_PATHS / rows);
  if (paths > most)
    throw badInput(
      "simulation.paths",
      `A portfolio of ${rows} rows can be simulated on ${most} paths at most. Join like policies into rows with a count, or take fewer paths.`,
    );
}
