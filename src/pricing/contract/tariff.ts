import type { ColumnCache } from "../../actuarial/column-cache.js";
import { AS_VIEWED } from "../../actuarial/entry.js";
import { requireInterest } from "../../actuarial/interest.js";
import type { TableSpec } from "../../actuarial/view.js";
import { hasSelectRates, setsPart } from "../../actuarial/view.js";
import { MAX_AGE, requireUnused } from "../../base/checks.js";
import { ONE, ZERO } from "../../base/decimal.js";
import { at } from "../../base/lists.js";
import type { Numbers, Real } from "../../base/numbers.js";
import { badInput } from "../../base/refusal.js";
import { valuerIn } from "../../policy/values.js";
import { type Basis, tableIn } from "../basis.js";
import { perMille } from "../equivalence.js";
import {
  EXPENSES_PER_POLICY,
  furtherLoadingsIn,
  isCharged,
  type Loadings,
  premiumMode,
  refuseLoading,
} from "../loadings.js";
import { tariff } from "../rate-cells.js";
import { premiumRates } from "../reserving/premium-rates.js";
import { RowColumns } from "../row-columns.js";
import {
  agesOf,
  type CellPricer,
  requireTerms,
  TARIFF_FIGURES,
  type Tariff,
  type Wanted,
  withNotices,
} from "../tariff.js";
import { type Contract, checkDesign, contractLoadings, contractOf, contractRates } from "./contract.js";
import type { ContractTariffInput } from "./input.js";
import { contractPolicy } from "./policy.js";

function selected(spec: TableSpec): TableSpec {
  if (!hasSelectRates(spec) || spec.view?.issueAge !== undefined || spec.view?.selectAtEntry === false)
    throw badInput("selectAtEntry", "selectAtEntry needs a select table, and a view with no issueAge.");
  return { ...spec, id: `${spec.id}[at entry]`, view: { ...spec.view, selectAtEntry: true } };
}

/**
 * A grid of a standard contract's premium rates per 1,000, by entry age and term. The input's `terms` are years of
 * cover, except that they are premium terms for WHOLE_LIFE and deferrals for DEFERRED_ANNUITY.
 */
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
  for (const values of loadings)
    refuseLoading(
      { values, field: input.customLoadings ? "customLoadings" : "loadings" },
      EXPENSES_PER_POLICY.find((name) => isCharged(values[name])),
      "is money for each policy, which a rate per 1,000 cannot hold. Leave it out, or ask for a plan's tariff.",
    );
  const isCommuted = loadings.map((values) => furtherLoadingsIn(values).length === 0);

  const spec = selectAtEntry ? selected(tableIn(basis, "table")) : tableIn(basis, "table");
  const { min, max } = AS_VIEWED.ages(spec, cache);
  // Select tables often lack some issue ages. Those rows stay empty.
  const ages = setsPart(spec, "selectAtEntry") ? agesOf(input, 0, MAX_AGE) : agesOf(input, min, max);
  const rows = new RowColumns(spec, interest, cache);

  const pricer = <N extends Real<N>>(numbers: Numbers<N>): CellPricer<N> => {
    const columnsAt = rows.reader(numbers);
    const onPolicy = ({ age, term, premiumTerm }: Contract<N>): { net: N; gross: N } => {
      const own = {
        ...input,
        age,
        term: wholeLife ? undefined : term,
        premiumTerm,
        sumInsured: ONE,
        surrenderCharge: ZERO,
      };
      const policy = contractPolicy(own, { ...basis, tables: { table: spec } }, cache);
      const { net, gross } = at(premiumRates(policy, valuerIn(numbers, cache)(policy)), 0);
      return { net: at(net, 0), gross: at(gross, 0) };
    };
    return (age, term, column) => {
      const contract = wholeLife
        ? contractOf(input, columnsAt(age), age, undefined, term)
        : contractOf(input, columnsAt(age), age, term);
      const { net, gross } = isCommuted[column]
        ? contractRates(contract, loadings[column] as Loadings)
        : onPolicy(contract);
      const netPerMille = perMille(net);
      return { net: netPerMille, gross: gross === net ? netPerMille : perMille(gross) };
    };
  };
  const grid = tariff({ ages, terms, pricer, wanted }, cache);
  return withNotices(grid, rows.notices(ages));
}
