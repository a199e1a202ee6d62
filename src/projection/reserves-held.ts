import type { ColumnCache } from "../actuarial/column-cache.js";
import { type Decimal, ZERO } from "../base/decimal.js";
import { range } from "../base/lists.js";
import { ACTIVE_THROUGHOUT } from "../policy/standing.js";
import { policyOnBasis, type ReserveBasis } from "../pricing/plan/reserve.js";
import { type Reading, reservesOf } from "../pricing/reserving/reserves.js";
import type { Model } from "./model.js";
import { Position } from "./position.js";
import { chancesOf } from "./projector.js";

/**
 * The reserves at each year's start for each policy sold, where the model's steps are years. Each state holds its own
 * reserve, weighted by its chance. A guarantee that has begun is held for every policy that earned it, alive or not.
 */
export function reservesHeld(model: Model, basis: ReserveBasis, cache: ColumnCache): number[] {
  const { contract, steps } = model;
  const reserves = reservesOf(contract.policy, cache, policyOnBasis(contract.input, basis, contract.policy, cache));
  const chances = chancesOf(new Position(model, 0, ACTIVE_THROUGHOUT), true);
  return range(0, steps.count - 1).map((year) => {
    const byState = chances.byState(year);
    const read: Reading = (values, stream) => {
      const earned = stream?.guarantee && year > stream.start ? chances.atStart(stream, stream.start) : 0;
      let total: Decimal = earned === 0 ? ZERO : values.guaranteedAfter(year).times(earned);
      for (const [state, row] of values.afterYears(year).entries())
        for (const [duration, value] of row.entries()) {
          const chance = byState[state]?.[duration];
          if (chance) total = total.plus(value.times(chance));
        }
      return total;
    };
    return reserves.reading(read, { year, fraction: ZERO }, basis.method).toNumber();
  });
}
