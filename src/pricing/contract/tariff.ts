import type { ColumnCache } from "../../actuarial/column-cache.js";
import type { Commutation } from "../../actuarial/commutation.js";
import { requireInterest } from "../../actuarial/interest.js";
import { isSelect } from "../../actuarial/table-content.js";
import { selectedAt } from "../../actuarial/view.js";
import { MAX_AGE, requireUnused } from "../../base/checks.js";
import { at } from "../../base/lists.js";
import type { Numbers, Real } from "../../base/numbers.js";
import { badInput } from "../../base/refusal.js";
import { type Basis, tableIn } from "../basis.js";
import { perMille } from "../equivalence.js";
import { premiumMode } from "../loadings.js";
import { tariff } from "../rate-cells.js";
import {
  agesOf,
  type CellPricer,
  requireTerms,
  TARIFF_FIGURES,
  type Tariff,
  type Wanted,
  withNotices,
} from "../tariff.js";
import { checkDesign, contractLoadings, contractOf, contractRates } from "./contract.js";
import type { ContractTariffInput } from "./input.js";

/** `terms` are terms of cover; for WHOLE_LIFE they are premium terms. */
export function contractTariff(
  input: ContractTariffInput,
  basis: Basis<null>,
  cache: ColumnCache,
  wanted: Wanted = TARIFF_FIGURES,
): Tariff {
  const { kind, terms, interest, selectAtEntry } = input;
  const wholeLife = kind === "WHOLE_LIFE";
  checkDesign(input);
  requireInterest("interest", interest);
  requireTerms("terms", terms, wholeLife || kind === "DEFERRED_ANNUITY" ? 0 : 1);
  if (wholeLife) requireUnused("premiumTerm", input.premiumTerm, "A WHOLE_LIFE tariff, whose terms are premium terms,");
  const loadings = terms.map((term) => contractLoadings(input, basis.loadings, premiumMode(input.premiumTerm ?? term)));

  const spec = tableIn(basis, "table");
  if (selectAtEntry && (!isSelect(spec.content) || spec.view?.issueAge !== undefined)) {
    throw badInput("selectAtEntry", "selectAtEntry needs a select table, and a view with no issueAge.");
  }
  const table = cache.table(spec);
  const notices = new Set(selectAtEntry ? [] : table.notices);
  const ages = selectAtEntry ? agesOf(input, 0, MAX_AGE) : agesOf(input, table.minAge, table.lastAge);

  const pricer = <N extends Real<N>>(numbers: Numbers<N>): CellPricer<N> => {
    let row: { age: number; columns: Commutation<N> } | undefined;
    const columnsAt = (age: number): Commutation<N> => {
      if (row && (row.age === age || !selectAtEntry)) return row.columns;
      row = { age, columns: cache.columns(selectAtEntry ? selectedAt(spec, age) : spec, interest, numbers) };
      for (const notice of row.columns.table.notices) notices.add(notice);
      return row.columns;
    };
    return (age, term, column) => {
      const contract = wholeLife
        ? contractOf(input, columnsAt(age), age, undefined, term)
        : contractOf(input, columnsAt(age), age, term);
      const { net, gross } = contractRates(contract, at(loadings, column));
      const netPerMille = perMille(net);
      return { net: netPerMille, gross: gross === net ? netPerMille : perMille(gross) };
    };
  };
  const grid = tariff({ ages, terms, pricer, wanted }, cache);
  return withNotices(grid, [...notices]);
}
