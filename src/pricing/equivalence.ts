import { type Decimal, ONE, THOUSAND, ZERO } from "../base/decimal.js";
import { badInput, notPriceable } from "../base/refusal.js";
import type { Loadings } from "./loadings.js";
import type { Trace } from "./trace.js";

/** For a sum insured of 1. */
export interface PresentValues {
  /** The single or annual net rate. */
  net: Decimal;
  /** The annuity over the premium term; null for a single premium. */
  paying: Decimal | null;
  /** The annuity over the years that bear the administration loading. */
  inForce: Decimal;
}

/** The gross rate by equivalence: premiums, less their own costs, pay for benefits and expenses. */
export function grossRate({ net, paying, inForce }: PresentValues, loadings: Loadings): Decimal {
  const premiums = paying ?? ONE;
  const kept = ONE.minus(loadings.collection).times(premiums).minus(loadings.commission);
  if (kept.lte(ZERO)) {
    const remedy = paying ? "Choose a longer term or lower loadings." : "Choose lower loadings.";
    throw notPriceable("premiumTerm", `Commission and collection take the whole premium. ${remedy}`);
  }
  const recurring = paying ? net.plus(loadings.premiumAdministration).times(paying) : net;
  return recurring.plus(loadings.acquisition).plus(loadings.administration.times(inForce)).div(kept);
}

/** `grossRate` in words, with `net` as the text of the net rate for a sum of 1. */
export const grossFormula = (single: boolean, net: string): string =>
  single ? `(${net} + α + β1·ä_cover) / (1 − α1 − γ)` : `(${net} + α/ä + β1·ä_cover/ä + β2) / (1 − α1/ä − γ)`;

/** The part of the gross rate that is not net rate. */
export function loadingShare(net: Decimal, gross: Decimal): Decimal {
  return gross === net || gross.isZero() ? ZERO : gross.minus(net).div(gross);
}

export const perMille = (rate: Decimal): Decimal => rate.times(THOUSAND);

export function traceLoadings(loadings: Loadings, single: boolean, trace: Trace): void {
  trace.step("α", "Acquisition loading", loadings.acquisition);
  trace.step("α1", "Commission loading", loadings.commission);
  trace.step("β1", "Administration loading", loadings.administration);
  if (!single) trace.step("β2", "Premium administration loading", loadings.premiumAdministration);
  trace.step("γ", "Collection loading", loadings.collection);
}

export function requireFrequencyFits(premiumTerm: number, frequency: number): void {
  if (premiumTerm === 0 && frequency !== 1) {
    throw badInput("frequency", "A single premium (premiumTerm: 0) is paid once, so frequency must be 1.");
  }
}
