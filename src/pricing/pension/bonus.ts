import { z } from "zod";
import { MAX_AGE, requireAmount, requireWhole } from "../../base/checks.js";
import { type Decimal, money, ONE, ZERO } from "../../base/decimal.js";
import { decimal } from "../../base/input.js";
import { badInput } from "../../base/refusal.js";
import { type Basis, requireInterestWithin } from "../basis.js";
import { interestInput } from "../inputs.js";
import { choice, withDescription } from "../shape.js";
import type { PensionTerms } from "./terms.js";

const use = choice(
  "BonusUse",
  {
    INCREASE: ["Increase", "The bonus raises the pension for life."],
    PAY_OUT: ["Pay out", "The bonus is paid in cash with the next pension payment. The pension must have started."],
    REFUND: ["Refund", "The bonus is returned to the policyholder in cash."],
  },
  "What is done with a pension's bonus.",
);

export const bonusInput = z.object({
  pension: withDescription(decimal, "The amount of each pension payment before the bonus."),
  reserve: withDescription(
    decimal,
    "The pension's reserve: at the pension's start, or today once the pension is being paid.",
  ),
  bonus: withDescription(decimal, "The amount of extra investment income to apply."),
  interest: interestInput,
  yearsToStart: withDescription(
    z.int().default(0),
    "The whole years until the pension starts, over which the bonus earns interest. 0 is a pension in payment.",
  ),
  use: withDescription(use.default("INCREASE"), "Whether the bonus raises the pension or is paid in cash."),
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
