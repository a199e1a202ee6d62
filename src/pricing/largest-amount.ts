import { requireAmount } from "../base/checks.js";
import { Decimal } from "../base/decimal.js";
import { badInput, notPriceable } from "../base/refusal.js";

const CENT = new Decimal("0.01");
const MAX_CENTS = 10n ** 17n;

/**
 * The largest amount, to the cent, whose instalment does not exceed `budget`.
 * It bisects on the real instalment, so every rounding is the one that a quote makes.
 */
export function largestAmount(budget: Decimal, instalmentOf: (amount: Decimal) => Decimal): Decimal {
  requireAmount("instalment", budget);
  const amount = (cents: bigint): Decimal => CENT.times(cents.toString());
  const least = instalmentOf(CENT);
  if (least.gt(budget))
    throw notPriceable("instalment", `The smallest instalment of this contract is ${least.toFixed(2)}.`);
  if (instalmentOf(amount(MAX_CENTS)).lte(budget)) {
    throw badInput("instalment", `This instalment buys more than the largest amount, ${amount(MAX_CENTS)}.`);
  }

  let [affordable, tooMuch] = [1n, MAX_CENTS];
  while (tooMuch - affordable > 1n) {
    const middle = (affordable + tooMuch) / 2n;
    if (instalmentOf(amount(middle)).lte(budget)) affordable = middle;
    else tooMuch = middle;
  }
  return amount(affordable);
}
