import { Decimal, difference, ONE, sum } from "../base/decimal.js";
import { at } from "../base/lists.js";

export interface Deviation {
  age: number;
  crude: Decimal;
  graduated: Decimal;
  deviation: Decimal;
  /** In standard errors. */
  standardised: Decimal | null;
}

export interface Fit {
  deviations: Deviation[];
  chiSquare: Decimal | null;
  degreesOfFreedom: Decimal;
  effectiveParameters: Decimal;
  positiveSigns: number;
  negativeSigns: number;
  runs: number;
  expectedRuns: Decimal;
}

/** How graduated rates sit among the crude ones. Ages with no weight do not count. */
export function fitOf(
  minAge: number,
  crude: readonly Decimal[],
  rates: readonly Decimal[],
  weights: readonly Decimal[],
  exposures: readonly Decimal[] | undefined,
  parameters: Decimal,
): Fit {
  const deviations = rates.flatMap((graduated, index) => {
    const exposure = exposures?.[index];
    if (at(weights, index).isZero()) return [];
    const deviation = difference(at(crude, index), graduated);
    const spread = graduated.times(ONE.minus(graduated));
    const standardised = exposure && spread.gt(0) ? deviation.times(exposure.div(spread).sqrt()) : null;
    return [{ age: minAge + index, crude: at(crude, index), graduated, deviation, standardised }];
  });
  const squares = deviations.flatMap(({ standardised }) => standardised?.pow(2) ?? []);
  const signs = deviations
    .filter(({ deviation }) => !deviation.isZero())
    .map(({ deviation }) => deviation.isPositive());
  const positiveSigns = signs.filter(Boolean).length;
  const negativeSigns = signs.length - positiveSigns;
  return {
    deviations,
    chiSquare: squares.length === deviations.length ? sum(squares) : null,
    degreesOfFreedom: difference(new Decimal(deviations.length), parameters),
    effectiveParameters: parameters,
    positiveSigns,
    negativeSigns,
    runs: signs.filter((sign, index) => sign !== signs[index - 1]).length,
    expectedRuns: new Decimal(2 * positiveSigns * negativeSigns + signs.length).div(Math.max(1, signs.length)),
  };
}
