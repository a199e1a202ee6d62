import type { ColumnCache } from "../../actuarial/column-cache.js";
import { MAX_AMOUNT } from "../../base/checks.js";
import { Decimal, smallestUnit } from "../../base/decimal.js";
import { DECIMALS } from "../../base/numbers.js";
import { decimalValuer, valuerIn } from "../../policy/values.js";
import type { Basis } from "../basis.js";
import { largestWithin, requireBelowLargest, tooSmallBudget } from "../largest-amount.js";
import { currencyOf } from "./currency.js";
import type { PlanInput } from "./input.js";
import { partsOf } from "./parts.js";
import { policyOf } from "./policy.js";
import { priceAt, ratedOf } from "./premium.js";
import { amountsForRiders, riderOutsideLimits } from "./riders.js";
import type { PlanTerms } from "./terms.js";

/** The largest main amount that an instalment buys. A higher band may cost less, so each is searched by itself, from the highest down. */
export function affordableAmount(
  input: PlanInput,
  budget: Decimal,
  basis: Basis<PlanTerms>,
  cache: ColumnCache,
): Decimal {
  const { terms } = basis;
  const { places } = currencyOf(terms);
  const unit = smallestUnit(places);
  const policy = policyOf(input, basis, cache);
  const rated = ratedOf(policy, policy.chain ? decimalValuer(cache) : valuerIn(DECIMALS, cache));
  const instalmentOf = (amount: Decimal): Decimal =>
    priceAt(rated, partsOf({ ...input, amount }, terms), terms, DECIMALS).instalment;

  const most = terms.maxAmount ?? MAX_AMOUNT;
  const neverSold = riderOutsideLimits({ ...input, amount: most }, terms);
  if (neverSold) throw neverSold;
  const least = Decimal.max(terms.minAmount ?? unit, ...amountsForRiders(input, terms));
  const starts = [
    least,
    ...terms.bands.map(({ from }) => from).filter((from) => from.gt(least) && from.lte(most)),
  ].sort((a, b) => b.cmp(a));
  for (const [index, min] of starts.entries()) {
    const max = starts[index - 1]?.toDecimalPlaces(places, Decimal.ROUND_UP).minus(unit) ?? most;
    const amount = largestWithin({ min, max, places }, budget, instalmentOf);
    if (amount) return requireBelowLargest(amount);
  }
  throw tooSmallBudget(Decimal.min(...starts.map(instalmentOf)).toFixed(places));
}
