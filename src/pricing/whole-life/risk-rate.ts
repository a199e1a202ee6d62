import { requireAmount, requireWhole } from "../../base/checks.js";
import { type Decimal, ONE } from "../../base/decimal.js";
import { badInput } from "../../base/refusal.js";
import { perMille } from "../equivalence.js";

export interface RiskRateInput {
  probability: Decimal;
  contracts: number;
  averageSum: Decimal;
  averageClaim: Decimal;
  confidence: Decimal;
}

/** Per mille. */
export interface RiskRate {
  base: Decimal;
  riskLoading: Decimal;
  net: Decimal;
}

/** The supervisor's method prescribes these rounded quantiles, so the normal distribution's own would be wrong here. */
const QUANTILES = new Map([
  ["0.84", "1"],
  ["0.9", "1.3"],
  ["0.95", "1.645"],
  ["0.98", "2"],
  ["0.9986", "3"],
]);
const UNKNOWN_SPREAD_OF_CLAIMS = "1.2";

/** Section III. */
export function riskRate({ probability: q, contracts, averageSum, averageClaim, confidence }: RiskRateInput): RiskRate {
  if (q.lte(0) || q.gte(ONE)) throw badInput("probability", `probability must lie strictly between 0 and 1, not ${q}.`);
  requireWhole("contracts", contracts, 1, 2 ** 31 - 1);
  requireAmount("averageSum", averageSum);
  requireAmount("averageClaim", averageClaim);
  if (averageClaim.gt(averageSum))
    throw badInput("averageClaim", `averageClaim must be at most averageSum, ${averageSum}.`);
  const quantile = QUANTILES.get(confidence.toString());
  if (!quantile)
    throw badInput("confidence", `confidence must be one of ${[...QUANTILES.keys()].join(", ")}, not ${confidence}.`);

  const base = perMille(averageClaim.div(averageSum).times(q));
  const riskLoading = base
    .times(UNKNOWN_SPREAD_OF_CLAIMS)
    .times(quantile)
    .times(ONE.minus(q).div(q.times(contracts)).sqrt());
  return { base, riskLoading, net: base.plus(riskLoading) };
}
