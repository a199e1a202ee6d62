import { finiteDecimal, MAX_AGE, requireBetween, requireWhole } from "../base/checks.js";
import { type Decimal, ONE, shown } from "../base/decimal.js";
import { range } from "../base/lists.js";
import { badInput } from "../base/refusal.js";

/** Makeham's μ(x) = a + b·c^x. Gompertz's law has a = 0. */
export interface Law {
  a: Decimal;
  b: Decimal;
  c: Decimal;
}

/** q from `minAge` to `maxAge`, where it is 1. */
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
