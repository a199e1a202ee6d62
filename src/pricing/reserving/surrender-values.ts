import { ONE } from "../../base/decimal.js";
import { at } from "../../base/lists.js";
import type { Real } from "../../base/numbers.js";
import { type Policy, withoutLapses, yearsIn } from "../../policy/policy.js";
import { atAnniversary, type Standing } from "../../policy/standing.js";
import { ACTIVE } from "../../policy/states.js";
import type { StreamValues } from "../../policy/stream-values.js";
import { hasCashValue, surrenderChargeIn } from "../../policy/surrender.js";
import type { PolicyValues, Valuer } from "../../policy/values.js";
import { benefitsOf, keptRate, type LoadedPolicy, type PresentValues, runningCostsOf, worthOf } from "./outgo.js";
import { type PartRates, premiumRates } from "./premium-rates.js";

/** The state whose reserve gives an anniversary's surrender value: `active`, for as long as the tables allow that state. */
export const surrenderState = (policy: Policy, year: number): number =>
  policy.chain ? ACTIVE : policy.states.findIndex((_, state) => year < yearsIn(policy, state));

/**
 * A policy's surrender values at its anniversaries. They come from the gross reserves of the same policy without
 * lapses, once the initial costs and all that the year before owed are paid. Each is for an amount of 1 of one part.
 */
export class SurrenderValues<N extends Real<N>> {
  readonly #policy: LoadedPolicy;
  readonly #values: PolicyValues<N>;
  readonly #rates: PartRates<N>[];

  constructor(policy: LoadedPolicy, valuer: Valuer<N>) {
    this.#policy = withoutLapses(policy);
    this.#values = valuer(this.#policy);
    this.#rates = premiumRates(this.#policy, this.#values);
  }

  #at(standing: Standing): PresentValues<N> {
    return { numbers: this.#values.numbers, presentValue: (stream) => this.#values.of(stream).at(standing) };
  }

  /** What is left of a year's gross premium, or of a single one, after its own costs. */
  keptPremium(part: number): N {
    return keptRate(at(this.#rates, part).gross, this.#policy);
  }

  /** With `paidUp`, no more premiums are to come. */
  reserve(part: number, year: number, paidUp = false): N {
    const policy = this.#policy;
    const values = this.#at(atAnniversary(year, true, surrenderState(policy, year)));
    const benefits = benefitsOf(at(policy.parts, part).covers, values);
    const outgo = worthOf(benefits, at(this.#rates, part).gross).plus(runningCostsOf(benefits, values, policy));
    return paidUp ? outgo : outgo.minus(this.keptPremium(part).times(values.presentValue(policy.premiums)));
  }

  /** What the SURVIVAL covers pay at the term, which `reserve` leaves out on that day. */
  maturity(part: number): N {
    const due = at(this.#policy.parts, part).covers.filter(({ on }) => on === "SURVIVAL");
    return worthOf(benefitsOf(due, this.#at(atAnniversary(this.#policy.term))), at(this.#rates, part).gross);
  }

  /** What a policy that lapses at that anniversary is paid for this part, taken by itself. */
  onLapse(part: number, year: number): N {
    const [policy, { numbers }] = [this.#policy, this.#values];
    if (!hasCashValue(policy, year)) return numbers.zero;
    return numbers.max(numbers.zero, this.reserve(part, year)).times(ONE.minus(surrenderChargeIn(policy, year)));
  }
}

/**
 * For each part, the surrender values that the policies which lapse are paid. Undefined where none is paid. `valued` is
 * the policy whose `values` these are, which may stand on another basis than the policy as it was `priced`.
 */
export function surrendersOf<N extends Real<N>>(
  priced: LoadedPolicy,
  valuer: Valuer<N>,
  values: PolicyValues<N>,
  valued: Policy = priced,
): StreamValues<N>[] | undefined {
  if (!valued.lapses?.paid) return undefined;
  const promised = new SurrenderValues(priced, valuer);
  return priced.parts.map((_, part) => values.surrenders((year) => promised.onLapse(part, year)));
}
