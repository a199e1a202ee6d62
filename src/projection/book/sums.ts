import { at } from "../../base/lists.js";
import type { CapitalSums } from "../capital.js";
import type { ChangeSums } from "../change/causes.js";
import { type DetailedAmounts, FLOW_NAMES, type StepFlows } from "../flows.js";

/** What a batch of a book adds up to, and what is kept for each of its rows. */

export interface ScenarioSums {
  presentValues: DetailedAmounts;
  cashFlows: StepFlows[];
}

/** The engine graunt/1 had only `scenarios` and `capital`. A batch of the opening book of a change has only `change`. */
export interface BatchSums {
  scenarios: ScenarioSums[];
  capital?: CapitalSums;
  surrenderValue?: number;
  /** In the order of the request's reserves. */
  reserves?: number[];
  change?: ChangeSums;
  /** The present value of the guarantees on each path of a simulation. */
  paths?: number[];
}

/** The places among a row's values. The base's four present values come first, and then each other scenario's net. */
export interface RowLayout {
  version: number;
  instalment: number;
  surrenderValue: number;
  firstReserve: number;
  /** The base's. */
  excessReturns: number;
  width: number;
}

/** Earlier results end each row sooner: before the version, the surrender value or the excess returns. */
export function rowLayout(scenarios: number, reserves: number): RowLayout {
  const version = FLOW_NAMES.length + scenarios - 1;
  return {
    version,
    instalment: version + 1,
    surrenderValue: version + 2,
    firstReserve: version + 3,
    excessReturns: version + 3 + reserves,
    width: version + 4 + reserves,
  };
}

function addEach<Sums extends object>(total: Sums, more: Sums): Sums {
  for (const [name, amount] of Object.entries(more)) Reflect.set(total, name, (Object(total)[name] ?? 0) + amount);
  return total;
}

/** Batches are added in their order, so the total does not depend on who valued which. */
export function addSums(
  total: BatchSums,
  { scenarios, capital, surrenderValue, reserves, change, paths }: BatchSums,
): BatchSums {
  for (const [index, { presentValues, cashFlows }] of scenarios.entries()) {
    const own = at(total.scenarios, index);
    addEach(own.presentValues, presentValues);
    for (const [step, flows] of cashFlows.entries()) {
      const earlier = own.cashFlows[step];
      own.cashFlows[step] = earlier ? addEach(earlier, flows) : flows;
    }
  }
  if (total.capital && capital) addEach(total.capital, capital);
  if (total.reserves && reserves) addEach(total.reserves, reserves);
  if (total.paths && paths) addEach(total.paths, paths);
  if (total.change && change) addEach(total.change, change);
  if (total.surrenderValue !== undefined) total.surrenderValue += surrenderValue ?? 0;
  return total;
}
