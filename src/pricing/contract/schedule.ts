import type { ColumnCache } from "../../actuarial/column-cache.js";
import type { Basis } from "../basis.js";
import type { PolicyYear } from "../reserving/policy-year.js";
import { scheduleOf } from "../reserving/schedule.js";
import { Trace } from "../trace.js";
import type { ContractInput } from "./input.js";
import { contractPolicy } from "./policy.js";
import { contractPrice } from "./quote.js";

/**
 * A standard contract's reserves, surrender value and paid-up sum at each anniversary, from the same arguments as
 * `contractQuote`.
 */
export function contractSchedule(input: ContractInput, basis: Basis<null>, cache: ColumnCache): PolicyYear[] {
  const policy = contractPolicy(input, basis, cache);
  const price = contractPrice(input, basis, cache, Trace.NONE);
  return scheduleOf({ policy, priceIn: () => price }, cache).map((row) => {
    if (row.year < policy.term) return row;
    // An annuity in payment cannot be given up, and any other contract is left with what is due at its end.
    return { ...row, surrenderable: false, ...(input.kind !== "DEFERRED_ANNUITY" && { paidUpSum: row.netReserve }) };
  });
}
