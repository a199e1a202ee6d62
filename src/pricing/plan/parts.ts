import { MAX_AMOUNT, requireAmount, requireBetween } from "../../base/checks.js";
import { type Decimal, ZERO } from "../../base/decimal.js";
import { at } from "../../base/lists.js";
import { isBought, type Part } from "../../policy/policy.js";
import { riderLimits, riderRefusal } from "../rider-limits.js";
import { currencyOf } from "./currency.js";
import type { PlanInput } from "./input.js";
import type { PlanCover, PlanTerms } from "./terms.js";

/** The amounts that a customer buys: one for the compulsory covers together, and one for each rider. */
export interface PlanPart {
  rider: PlanCover | null;
  amount: Decimal;
}

export function partsOf({ amount = ZERO, riders }: PlanInput, { covers }: PlanTerms): PlanPart[] {
  const parts: PlanPart[] = [{ rider: null, amount }];
  for (const rider of riders ? covers : []) {
    const own = rider.optional && riders?.[rider.key];
    if (own) parts.push({ rider, amount: own });
  }
  return parts;
}

/** A policy's parts with other amounts, one for each part. Only those that are bought are given. */
export const boughtParts = (
  { parts }: { parts: readonly (PlanPart & Pick<Part, "perPolicy" | "extraBonus">)[] },
  amounts: readonly Decimal[],
): PlanPart[] =>
  parts.flatMap((part, index) => (isBought(part) ? { rider: part.rider, amount: at(amounts, index) } : []));

export const amountField = ({ rider }: Pick<Part, "rider">): string => (rider ? `riders.${rider.key}` : "amount");

export function requireAmounts(parts: readonly PlanPart[], terms: PlanTerms): void {
  const { minAmount, maxAmount } = terms;
  for (const part of parts) requireAmount(amountField(part), part.amount);
  if (minAmount || maxAmount) requireBetween("amount", at(parts, 0).amount, minAmount ?? ZERO, maxAmount ?? MAX_AMOUNT);
  for (const { rider, amount } of parts) {
    if (!rider || !(rider.minAmount || rider.maxAmount || rider.maxShare)) continue;
    const limits = riderLimits(rider, at(parts, 0).amount, currencyOf(terms).places);
    const refusal = riderRefusal(amountField({ rider }), amount, limits);
    if (refusal) throw refusal;
  }
}
