import { z } from "zod";
import { MAX_AGE, requireAmount, requireWhole } from "../../base/checks.js";
import { type Decimal, money, ONE, ZERO } from "../../base/decimal.js";
import { decimal } from "../../base/input.js";
import { badInput } from "../../base/refusal.js";
import { type Basis, requireInterestWithin } from "../basis.js";
import type { PensionTerms } from "./terms.js";

export const BONUS_USES = ["INCREASE", "PAY_OUT", "REFUND"] as const;

export const bonusInput = z.object({
  pension: decimal,
  reserve: decimal,
  bonus: decimal,
  interest: decimal,
  yearsToStart: z.int().default(0),
  use: z.enum(BONUS_USES).default("INCREASE"),
});
export type BonusInput = z.output<typeof bonusInput>;

export interface PensionBonus {
  pension: Decimal;
  cash: Decimal;
}

/** Section 4. */
export function pensionBonus(
  { pension, reserve, bonus, interest, yearsToStart, use }: BonusInput,
  { terms }: Basis<PensionTerms>,
): PensionBonus {
  requireAmount("pension", pension);
  requireAmount("reserve", reserve);
  if (!bonus.isZero()) requireAmount("bonus", bonus);
  requireInterestWithin(interest, terms.interest);
  requireWhole("yearsToStart", yearsToStart, 0, MAX_AGE);
  if (use === "PAY_OUT" && yearsToStart > 0) {
    throw badInput(
      "yearsToStart",
      "PAY_OUT goes with a pension payment, so yearsToStart must be 0. Before the start, use REFUND.",
    );
  }
  if (use !== "INCREASE") return { pension: money(pension), cash: money(bonus) };

  const grown = bonus.times(ONE.plus(interest).pow(yearsToStart));
  return { pension: money(pension.times(ONE.plus(grown.div(reserve)))), cash: ZERO };
}
