import { at } from "../../base/lists.js";
import { type CapitalSums, MASS_LAPSE, SHOCK_NAMES, UNSELECTED } from "../capital.js";
import { type Amounts, type Flows, netOf } from "../flows.js";
import type { BookBasis } from "./book-basis.js";
import { type Group, ownValues, shareOfAmount } from "./groups.js";
import { canBeGivenUp, isInForce } from "./surrenders.js";

/** Adds a group to the sums of life capital. `shocked` has a basis for each of `SHOCK_NAMES`. */
export function addCapital(
  sums: CapitalSums,
  group: Group,
  base: { values: Amounts; surrenderValue: number },
  shocked: readonly BookBasis[],
  unused: Flows,
): void {
  const { contract, time, members } = group;
  if (!isInForce(contract, time)) return;
  const estimatesOf = (values: Amounts): number[] => members.map((own) => -netOf(ownValues(own, group, values)));
  const estimates = estimatesOf(base.values);
  const lapsing = canBeGivenUp(contract, time) ? MASS_LAPSE : 0;
  for (const [index, own] of members.entries()) {
    sums.bestEstimate += at(estimates, index);
    sums.lapseMass += lapsing * Math.max(0, base.surrenderValue * shareOfAmount(own, group) - at(estimates, index));
  }
  for (const [place, name] of SHOCK_NAMES.entries())
    for (const [index, estimate] of estimatesOf(at(shocked, place).project(group, unused)).entries()) {
      const rise = estimate - at(estimates, index);
      sums[name] += UNSELECTED.includes(name) ? rise : Math.max(0, rise);
    }
}
