import type { ColumnCache } from "../../actuarial/column-cache.js";
import { type Decimal, ZERO } from "../../base/decimal.js";
import { range } from "../../base/lists.js";
import { instalmentsOf, yearsRunning } from "../../policy/policy.js";
import type { CoverEvent } from "../../policy/stream.js";
import { type Reading, reservesOf } from "./reserves.js";
import { beforeTax, type PricedPolicy } from "./values-in-force.js";

/** What one policy that is sold is expected to bring and to cost in a policy year, undiscounted. */
export interface PlanYear {
  year: number;
  premiums: Decimal;
  deathBenefits: Decimal;
  survivalBenefits: Decimal;
  annuityBenefits: Decimal;
  incidenceBenefits: Decimal;
  surrenders: Decimal;
  benefits: Decimal;
  expenses: Decimal;
  net: Decimal;
}

export function cashFlowsOf({ policy, priceIn }: PricedPolicy, cache: ColumnCache): PlanYear[] {
  const reserves = reservesOf(policy, cache);
  const instalments = reserves.values.of(instalmentsOf(policy));

  return range(1, yearsRunning(policy)).map((year) => {
    const read: Reading = (values) => values.expectedIn(year - 1);
    const paidOn = (...events: CoverEvent[]): Decimal =>
      reserves.future(read, ({ on }) => events.includes(on)).benefits;
    const future = reserves.future(read);
    const { benefits, surrenders, runningCosts } = future;
    const premiums = read(instalments)
      .times(policy.frequency)
      .times(beforeTax(priceIn(year - 1)));
    const expenses = runningCosts
      .plus(reserves.premiumCosts(future))
      .plus(year === 1 ? reserves.initialCostsPaid() : ZERO);
    return {
      year,
      premiums,
      deathBenefits: paidOn("DEATH"),
      survivalBenefits: paidOn("SURVIVAL"),
      annuityBenefits: paidOn("ANNUITY"),
      incidenceBenefits: paidOn("INCIDENCE", "ENTRY"),
      surrenders,
      benefits,
      expenses,
      net: premiums.minus(benefits).minus(expenses),
    };
  });
}
