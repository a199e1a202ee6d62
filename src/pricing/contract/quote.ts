import type { ColumnCache } from "../../actuarial/column-cache.js";
import { cappedNotices } from "../../actuarial/life-table.js";
import { requireAmount, requireBetween } from "../../base/checks.js";
import { type Decimal, money } from "../../base/decimal.js";
import type { Basis } from "../basis.js";
import { tableFor } from "../basis.js";
import { grossFormula, traceLoadings } from "../equivalence.js";
import { type Loadings, premiumMode } from "../loadings.js";
import type { Trace } from "../trace.js";
import {
  benefits,
  type Contract,
  checkDesign,
  contractLoadings,
  contractOf,
  contractRates,
  coverYears,
  premiums,
} from "./contract.js";
import type { ContractInput } from "./input.js";

export interface ContractQuote {
  netPremium: Decimal;
  grossPremium: Decimal;
  instalment: Decimal;
}

export function describedContract(
  input: ContractInput,
  basis: Basis<null>,
  cache: ColumnCache,
): { contract: Contract; loadings: Loadings } {
  checkDesign(input);
  requireAmount("sumInsured", input.sumInsured);
  requireBetween("surrenderCharge", input.surrenderCharge, 0, 1);
  const contract = contractOf(
    input,
    cache.columns(tableFor(basis, "table", input.age, cache), input.interest),
    input.age,
    input.term,
  );
  return { contract, loadings: contractLoadings(input, basis.loadings, premiumMode(contract.premiumTerm)) };
}

export function contractPrice(
  input: ContractInput,
  basis: Basis<null>,
  cache: ColumnCache,
  trace: Trace,
): ContractQuote {
  const { contract, loadings } = describedContract(input, basis, cache);
  const { sumInsured } = input;
  const single = contract.premiumTerm === 0;
  const D = contract.columns.D(contract.age);
  const { table } = contract.columns;
  trace.pass([...table.notices, ...cappedNotices(table, input.age + Math.max(contract.term, contract.premiumTerm))]);

  traceLoadings(loadings, single, trace);
  if (input.kind === "DEFERRED_ANNUITY") trace.step("f", "Annuity payment loading", loadings.annuityPayment);
  trace.step("B", "Benefits for a sum of 1", benefits(contract, 0).div(D));
  trace.step("ä_cover", "Annuity over the term", coverYears(contract, 0).div(D), "(N_x − N_x+n) / D_x");
  if (!single)
    trace.step("ä", "Annuity over the premium term", premiums(contract, 0).div(D), "α(m)·ä_x:t − β(m)·(1 − tE_x)");
  const { net, gross } = contractRates(contract, loadings);
  trace.step("NP", "Net rate for a sum of 1", net, single ? "B" : "B / ä");
  trace.step(
    "GP",
    "Gross rate for a sum of 1",
    gross,
    grossFormula(single, input.kind === "DEFERRED_ANNUITY" ? "NP·(1 + f)" : "NP"),
  );
  if (!loadings.policyFee.isZero()) trace.step("fee", "Policy fee", loadings.policyFee);

  const netPremium = trace.step("P", "Net premium", net.times(sumInsured), "S · NP");
  const grossPremium = trace.step(
    "G",
    "Gross premium",
    gross.times(sumInsured).plus(loadings.policyFee),
    "S · GP + fee",
  );
  const instalment = trace.step("G/m", "Instalment", money(grossPremium.div(input.frequency)), "G / m, to the cent");
  if (single && input.kind !== "DEFERRED_ANNUITY" && instalment.gt(sumInsured)) {
    trace.notice("PREMIUM_ABOVE_SUM_INSURED", "The single premium is above the sum insured.");
  }
  return { netPremium, grossPremium, instalment };
}
