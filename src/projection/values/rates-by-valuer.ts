import type { Valuer } from "../../policy/values.js";
import type { PlanPolicy } from "../../pricing/plan/policy.js";
import { ReserveRates } from "../../pricing/reserving/reserve-rates.js";
import type { Exact } from "./valuers.js";

export type RatesByValuer = <N extends Exact<N>>(valuer: Valuer<N>) => ReserveRates<N>;

/** A policy's reserve rates on the basis of `valued`, worked out once for each valuer. */
export function ratesByValuer(policy: PlanPolicy, valued: PlanPolicy): RatesByValuer {
  const known = new Map<object, unknown>();
  return <N extends Exact<N>>(valuer: Valuer<N>): ReserveRates<N> => {
    if (!known.has(valuer)) known.set(valuer, new ReserveRates(policy, valuer, valued));
    return known.get(valuer) as ReserveRates<N>;
  };
}
