import { finiteDecimal, MAX_AGE, requireBetween, requireWhole } from "../base/checks.js";
import { type Decimal, ONE, shown } from "../base/decimal.js";
import { range } from "../base/lists.js";
import { badInput } from "../base/refusal.js";

/** The parameters of Makeham's law, by which the force of mortality at age x is a + b·c^x. Gompertz's law has a = 0. */
export interface Law {
  a: Decimal;
  b: Decimal;
  c: Decimal;
}

/**
 * The yearly rates of death that a law of mortality gives at each age from `minAge` to `maxAge`. The rate at `maxAge`
 * is 1.
 */
export function lawRates(law: Law, minAge: number, maxAge: number): Decimal[] {
  const [a, b, c] = [finiteDecimal("law.a", law.a), finiteDecimal("law.b", law.b), finiteDecimal("law.c", law.c)];
  requireWhole("minAge", minAge, 0, MAX_AGE);
  requireWhole("law.maxAge", maxAge, minAge, MAX_AGE);
  requireBetween("law.a", a, -1, 1);
  requireBetween("law.b", b, 0, 1);
  if (c.lte(ONE) || c.gt(2)) throw badInput("law.c", `law.c must be above 1 and at most 2, not ${c}.`);

  const growth = c.minus(ONE).div(c.ln());
  const rates = range(minAge, maxAge - 1).map((age) =>
    shown(
      ONE.minus(
        a
          .plus(b.times(c.pow(age)).times(growth))
          .neg()
          .exp(),
      ),
    ),
  );
  return [...rates, ONE];
}
