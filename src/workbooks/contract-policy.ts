import type { ColumnCache } from "../actuarial/column-cache.js";
import type { Basis } from "../pricing/basis.js";
import { tableFor } from "../pricing/basis.js";
import type { ContractInput } from "../pricing/contract/input.js";
import { describedContract } from "../pricing/contract/quote.js";
import type { Policy } from "../pricing/plan/policy.js";
import { planTermsSchema } from "../pricing/plan/terms.js";
/** A standard contract is a plan's policy with these covers. */
export function contractAsPolicy(input: ContractInput, basis: Basis<null>, cache: ColumnCache): Policy {
  const { kind, age, frequency, interest, atDeath, annuityFrequency } = input;
  const { contract, loadings } = describedContract(input, basis, cache);
  const [death, maturity] = [
    { key: "death", pays: "DEATH", atDeath },
    { key: "maturity", pays: "SURVIVAL" },
  ];
  const covers = {
    WHOLE_LIFE: [death],
    TERM: [death],
    ENDOWMENT: [death, maturity],
    PURE_ENDOWMENT: [maturity],
    DEFERRED_ANNUITY: [{ key: "annuity", pays: "ANNUITY", period: "AFTER_TERM", frequency: annuityFrequency }],
  }[kind];
  const terms = planTermsSchema.parse({ interest, covers });
  return {
    basis: { terms, tables: {}, loadings: null },
    lives: [{ age, cohort: 0, spec: tableFor(basis, "table", age, cache), standard: contract.columns.table }],
    term: kind === "WHOLE_LIFE" ? Number.POSITIVE_INFINITY : contract.term,
    premiumTerm: contract.premiumTerm,
    frequency,
    valuedFrequency: frequency,
    loadings,
    parts: [{ rider: null, covers: terms.covers, amount: input.sumInsured }],
  };
}
