import type { ColumnCache } from "../../actuarial/column-cache.js";
import { requireInterest } from "../../actuarial/interest.js";
import { type Ages, type Basis, commonAges, tableIn } from "../basis.js";
import { PREMIUM_MODES, requireOnlyLoadings } from "../loadings.js";
import type { ProductRules } from "../method.js";
import { activeLives } from "./columns.js";
import { type FundTerms, fundTermsSchema } from "./terms.js";
/** The entry ages of notes B to D, whose working columns start at `firstActiveAge`. */
export function memberAges(firstActiveAge: number, basis: Basis<FundTerms>, cache: ColumnCache): Ages {
  const { minAge, maxAge, retirementAge } = basis.terms;
  const limits = { minAge: Math.max(minAge, firstActiveAge), maxAge: Math.min(maxAge, retirementAge - 1) };
  return commonAges(limits, [cache.table(tableIn(basis, "mortality"))]);
}

export const fundRules: ProductRules<FundTerms> = {
  method: "FUND",
  description: "Henrotte's contribution fund.",
  defaultKey: "henrotte",
  terms: fundTermsSchema,
  roles: { mortality: "MORTALITY", invalidity: "INCIDENCE" },
  check({ terms, loadings }) {
    for (const [end, rate] of Object.entries(terms.interestLimits ?? {}))
      requireInterest(`interestLimits.${end}`, rate);
    for (const mode of PREMIUM_MODES)
      if (loadings) requireOnlyLoadings({ values: loadings[mode], field: "loadings" }, ["collection"]);
  },
  ages: (basis, cache) => memberAges(activeLives(basis, cache).minAge, basis, cache),
};
