import type { Numbers, Real } from "../base/numbers.js";
import { badInput, notPriceable } from "../base/refusal.js";
import type { Loadings } from "./loadings.js";
import type { Trace } from "./trace.js";

/** For a sum insured of 1. */
export interface PresentValues<N> {
  /** The single or annual net rate. */
  net: N;
  /** The annuity over the premium term; null for a single premium. */
  paying: N | null;
  /** The annuity over the years that bear the administration loading. */
  inForce: N;
  /** The value of giving back a premium of 1. */
  returned?: N;
}

/** What premiums of 1 leave for benefits and expenses, where `kept` is their value after commission and collection. */
export function requireSomethingLeft<N extends Real<N>>(kept: N, returned: N | undefined, single: boolean): N {
  if (kept.lte(0)) {
    const remedy = single ? "Choose lower loadings." : "Choose a longer term or lower loadings.";
    throw notPriceable("premiumTerm", `Commission and collection take the whole premium. ${remedy}`);
  }
  const left = returned ? kept.minus(returned) : kept;
  if (returned && left.lte(0))
    throw notPriceable("term", "The premiums cannot pay for their own return over this term.");
  return left;
}

/** The gross rate by equivalence: premiums, less their own costs, pay for benefits and expenses. */
export function grossRate<N extends Real<N>>(
  { net, paying, inForce, returned }: PresentValues<N>,
  loadings: Loadings,
  { one }: Numbers<N>,
): N {
  const premiums = paying ?? one;
  const kept = one.minus(loadings.collection).times(premiums).minus(loadings.commission);
  const left = requireSomethingLeft(kept, returned, !paying);
  const recurring = paying ? net.plus(loadings.premiumAdministration).times(paying) : net;
  return recurring.plus(loadings.acquisition).plus(inForce.times(loadings.administration)).div(left);
}

/** `grossRate` in words, with `net` as the text of the net rate for a sum of 1. */
export const grossFormula = (single: boolean, net: string): string =>
  single ? `(${net} + α + β1·ä_cover) / (1 − α1 − γ)` : `(${net} + α/ä + β1·ä_cover/ä + β2) / (1 − α1/ä − γ)`;

/** The part of the gross rate that is not net rate. */
export function loadingShare<N extends Real<N>>(net: N, gross: N, { zero }: Numbers<N>): N {
  return gross === net || gross.isZero() ? zero : gross.minus(net).div(gross);
}

export const perMille = <N extends Real<N>>(rate: N): N => rate.times(1000);

export function traceLoadings(loadings: Loadings, single: boolean, trace: Trace): void {
  if (!trace.wanted) return;
  trace.step("α", "Acquisition loading", loadings.acquisition);
  trace.step("α1", "Commission loading", loadings.commission);
  trace.step("β1", "Administration loading", loadings.administration);
  if (!single) trace.step("β2", "Premium administration loading", loadings.premiumAdministration);
  trace.step("γ", "Collection loading", loadings.collection);
  trace.step("α2", "Commission on the sum of the premiums", loadings.premiumSumCommission);
  for (const [year, rate] of (loadings.commissionByYear ?? []).entries())
    trace.step(`c_${year + 1}`, `Commission in policy year ${year + 1}`, rate);
  trace.step("β3", "Administration loading after premiums have ended", loadings.administrationAfterPremiums);
  trace.step("β4", "Administration loading of a paid-up policy", loadings.paidUpAdministration);
  trace.step("E0", "Initial expense for each policy", loadings.initialExpense);
  trace.step("E", "Yearly expense for each policy", loadings.renewalExpense);
}

export function requireFrequencyFits(premiumTerm: number, frequency: number): void {
  if (premiumTerm === 0 && frequency !== 1) {
    throw badInput("frequency", "A single premium (premiumTerm: 0) is paid once, so frequency must be 1.");
  }
}
