import type { ColumnCache } from "../../actuarial/column-cache.js";
import type { Commutation } from "../../actuarial/commutation.js";
import { requireInterest } from "../../actuarial/interest.js";
import { isSelect } from "../../actuarial/table-content.js";
import { MAX_AGE, requireUnused } from "../../base/checks.js";
import { at } from "../../base/lists.js";
import { distinctNotices, type Notice } from "../../base/notice.js";
import { badInput } from "../../base/refusal.js";
import { type Basis, tableIn } from "../basis.js";
import { perMille } from "../equivalence.js";
import { premiumMode } from "../loadings.js";
import { agesOf, requireTerms, type Tariff, tariff } from "../tariff.js";
import { checkDesign, contractLoadings, contractOf, contractRates } from "./contract.js";
import type { ContractTariffInput } from "./input.js";

/** `terms` are terms of cover; for WHOLE_LIFE they are premium terms. */
export function contractTariff(input: ContractTariffInput, basis: Basis<null>, cache: ColumnCache): Tariff {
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
  const shared = cache.columns(spec, interest);
  const notices: Notice[] = selectAtEntry ? [] : [...shared.table.notices];
  const columnsAt = (issueAge: number): Commutation => {
    if (!selectAtEntry) return shared;
    const columns = cache.columns(
      { ...spec, id: `${spec.id}[${issueAge}]`, view: { ...spec.view, issueAge } },
      interest,
    );
    notices.push(...columns.table.notices);
    return columns;
  };

  const ages = selectAtEntry ? agesOf(input, 0, MAX_AGE) : agesOf(input, shared.table.minAge, shared.table.lastAge);
  const grid = tariff(
    ages,
    terms,
    (age, term, column) => {
      const contract = wholeLife
        ? contractOf(input, columnsAt(age), age, undefined, term)
        : contractOf(input, columnsAt(age), age, term);
      const { net, gross } = contractRates(contract, at(loadings, column));
      const netPerMille = perMille(net);
      return { net: netPerMille, gross: gross === net ? netPerMille : perMille(gross) };
    },
    [],
  );
  return { ...grid, notices: [...distinctNotices(notices), ...grid.notices] };
}
