import { requireBetween, requireWhole } from "../base/checks.js";
import { Decimal, ONE, sum, ZERO } from "../base/decimal.js";
import { normalQuantile, requireConfidence } from "../base/normal.js";
import { badInput } from "../base/refusal.js";
import type { RateAt } from "./blend.js";

/** The size and confidence of the paper's model portfolio. */
export const PAPER_SIZE = 200_000;
export const PAPER_CONFIDENCE: Decimal = new Decimal("0.99");

export interface PortfolioPart {
  rateAt: RateAt;
  minAge: number;
  lives: Decimal[];
}

/** Section 10.1: the margin that covers chance deviations of a portfolio of `size` lives with that confidence. */
export function deviationLoading(portfolio: readonly PortfolioPart[], size: number, confidence: Decimal): Decimal {
  requireWhole("size", size, 1, 2 ** 31 - 1);
  requireConfidence(confidence);
  const cells = portfolio.flatMap(({ rateAt, minAge, lives }, part) =>
    lives.map((count, index) => {
      const q = rateAt(minAge + index);
      if (!q) throw badInput(`portfolio.${part}.lives`, `The table has no rate at age ${minAge + index}.`);
      if (count.lt(ZERO))
        throw badInput(`portfolio.${part}.lives`, `The number of lives at age ${minAge + index} is negative.`);
      return { count, deaths: count.times(q), variance: count.times(q).times(ONE.minus(q)) };
    }),
  );
  const deaths = sum(cells.map((cell) => cell.deaths));
  if (deaths.isZero())
    throw badInput("portfolio", "The portfolio expects no deaths, so no margin can be a share of them.");
  const scale = new Decimal(size).div(sum(cells.map((cell) => cell.count)));
  return normalQuantile(confidence)
    .times(
      sum(cells.map((cell) => cell.variance))
        .times(scale)
        .sqrt(),
    )
    .div(deaths.times(scale));
}

export interface SafetyLoading {
  deviation: Decimal;
  level: Decimal;
  total: Decimal;
}

/** Sections 10.2 to 10.4: the margins add up, and compound with the deviation loading. */
export function safetyLoading(deviation: Decimal, margins: readonly Decimal[]): SafetyLoading {
  requireBetween("deviation", deviation, 0, 5);
  for (const margin of margins) requireBetween("margins", margin, 0, 5);
  const level = sum(margins);
  return { deviation, level, total: ONE.plus(deviation).times(ONE.plus(level)).minus(ONE) };
}

export const loadedRate = (q: Decimal, { total }: SafetyLoading): Decimal => Decimal.min(ONE, q.times(ONE.plus(total)));
