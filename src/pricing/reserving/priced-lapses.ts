import type { SurrenderRules } from "../../policy/policy.js";
import { EXPENSES_PER_POLICY, isCharged, type Loadings } from "../loadings.js";

/**
 * A price or a reserve that allows for lapses holds their surrender values as a rate on the amount. These are the names of
 * the rules and loadings that make a surrender value depend on more than that.
 */
export function rulesAgainstLapses(surrender: SurrenderRules | undefined, loadings: Loadings | undefined): string[] {
  const isUsed = {
    "surrender.fee.min": isCharged(surrender?.fee?.min),
    "surrender.fee.max": !!surrender?.fee?.max,
    "surrender.minimumOfPremiums": surrender?.minimumOfPremiums?.some(isCharged),
    ...Object.fromEntries(EXPENSES_PER_POLICY.map((name) => [name, isCharged(loadings?.[name])])),
  };
  return Object.entries(isUsed).flatMap(([name, used]) => (used ? name : []));
}

export const againstLapses = (name: string): string =>
  `${name} cannot go with a table in the role lapse in a plan with surrender values. Price without lapses, and give the lapses in a set of assumptions.`;
