import { z } from "zod";
import { MAX_AGE, requireAmount, requireWhole } from "../../base/checks.js";
import { type Decimal, money, ONE, ZERO } from "../../base/decimal.js";
import { decimal } from "../../base/input.js";
import { badInput } from "../../base/refusal.js";
import { type Basis, requireInterestWithin } from "../basis.js";
import { interestInput } from "../inputs.js";
import { about, choice } from "../shape.js";
import type { PensionTerms } from "./terms.js";

const use = choice("BonusUse", {
  INCREASE: ["Increase", "Raises the pension for life."],
  PAY_OUT: ["Pay out", "Paid with the next pension payment."],
  REFUND: ["Refund", "Returned to the policyholder."],
});

export const bonusInput = z.object({
  pension: about(decimal, { help: "Before the bonus." }),
  reserve: about(decimal, { help: "At the start of the pension, or today once it is being paid." }),
  bonus: about(decimal, { help: "The extra investment income." }),
  interest: interestInput,
  yearsToStart: z.int().default(0),
  use: use.default("INCREASE"),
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
