import { ONE } from "../../base/decimal.js";
import type { Numbers, Real } from "../../base/numbers.js";
import type { Policy } from "../../policy/policy.js";
import { type Cover, returnsPremiums, type Stream } from "../../policy/stream.js";
import type { Loadings } from "../loadings.js";
import { Trace } from "../trace.js";

/** What a policy's covers and running costs are worth, and what its premiums leave to pay for them. */

export interface LoadedPolicy extends Policy {
  loadings: Loadings;
}

/** The present values of a policy's payments, at one moment and for an amount of 1. */
export interface PresentValues<N> {
  readonly numbers: Numbers<N>;
  presentValue(stream: Stream): N;
}

/** What a part's covers are worth, for an amount of 1 and a gross premium of 1. */
export interface Benefits<N> {
  /** B: every cover but the return of premiums. */
  fixed: N;
  /** The annuities among the `fixed` covers. */
  annuities: N;
  /** R, where premiums are returned. */
  returned?: N;
}

function inWords({ on, pattern, names: { lives, period, states } }: Cover): string {
  const terms = [on, lives, period, pattern.shape].join(", ").toLowerCase().replaceAll("_", " ");
  return `share · Σ v^t · probability · size: ${terms}${states ? `; states: ${states.join(", ")}` : ""}`;
}

export function benefitsOf<N extends Real<N>>(
  covers: readonly Cover[],
  values: PresentValues<N>,
  trace = Trace.NONE,
): Benefits<N> {
  const { zero } = values.numbers;
  const benefits: Benefits<N> = { fixed: zero, annuities: zero, returned: undefined };
  for (const cover of covers) {
    const returns = returnsPremiums(cover);
    const value = values.presentValue(cover).times(cover.share);
    if (trace.wanted)
      trace.step(
        `${returns ? "R" : "B"}_${cover.names.key}`,
        `${cover.names.title ?? cover.names.key}, for ${returns ? "a premium" : "an amount"} of 1`,
        value,
        inWords(cover),
      );
    if (returns) benefits.returned = value.plus(benefits.returned ?? zero);
    else benefits.fixed = benefits.fixed.plus(value);
    if (!returns && cover.on === "ANNUITY") benefits.annuities = benefits.annuities.plus(value);
  }
  return benefits;
}

/** All the benefits, with premiums returned at that gross rate. */
export const worthOf = <N extends Real<N>>({ fixed, returned }: Benefits<N>, gross: N): N =>
  returned ? fixed.plus(returned.times(gross)) : fixed;

/** The cost of paying annuities (f) and of administration (β1), for an amount of 1. */
export function runningCostsOf<N extends Real<N>>(
  { annuities }: Benefits<N>,
  values: PresentValues<N>,
  { loadings, administration }: LoadedPolicy,
): N {
  const paying = annuities.times(loadings.annuityPayment);
  if (loadings.administration.isZero()) return paying;
  return paying.plus(values.presentValue(administration).times(loadings.administration));
}

/** What is left of a gross rate after the costs of collection (γ) and of premium administration (β2). */
export function keptRate<N extends Real<N>>(gross: N, { loadings, premiumTerm }: LoadedPolicy): N {
  const collected = gross.times(ONE.minus(loadings.collection));
  return premiumTerm === 0 ? collected : collected.minus(loadings.premiumAdministration);
}
