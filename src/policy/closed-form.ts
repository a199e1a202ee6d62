import { commutedAnnuity } from "../actuarial/annuity.js";
import type { ColumnCache } from "../actuarial/column-cache.js";
import { commutedInsurance } from "../actuarial/insurance.js";
import { at } from "../base/lists.js";
import type { Numbers, Real } from "../base/numbers.js";
import type { Policy } from "./policy.js";
import { statesWhile } from "./states.js";
import type { Stream } from "./stream.js";

/**
 * A level stream's value at issue from the commutation columns, which a tariff's cells share. Undefined unless the
 * stream is on the first life, at a flat rate, with no lapses and no other states.
 */
export function closedForm<N extends Real<N>>(
  { lives, chain, lapses, interest }: Policy,
  stream: Stream,
  cache: ColumnCache,
  numbers: Numbers<N>,
): N | undefined {
  const { on, states, from: deferral, until, frequency, arrears, atDeath } = stream;
  const isLevel = stream.pattern.shape === "LEVEL" && on !== "INCIDENCE" && stream.guarantee === 0;
  if (chain || lapses || !interest || !isLevel || states !== statesWhile("FIRST", lives.length)) return undefined;
  if (deferral >= until) return numbers.zero;

  const { spec, age } = at(lives, 0);
  const columns = cache.columns(spec, interest, numbers);
  const term = until - deferral;
  const commuted =
    on === "SURVIVAL"
      ? columns.D(age + until)
      : on === "DEATH"
        ? commutedInsurance(columns, age, { deferral, term, atDeath, frequency })
        : commutedAnnuity(columns, age, { deferral, term, frequency, timing: arrears ? "ARREARS" : "ADVANCE" });
  return commuted.div(columns.D(age));
}
