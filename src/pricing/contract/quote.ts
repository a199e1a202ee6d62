import type { ColumnCache } from "../../actuarial/column-cache.js";
import { cappedNotices } from "../../actuarial/life-table.js";
import { type Decimal, money, sum } from "../../base/decimal.js";
import { at } from "../../base/lists.js";
import { DECIMALS } from "../../base/numbers.js";
import { valuerIn } from "../../policy/values.js";
import type { Basis } from "../basis.js";
import { grossFormula, traceLoadings } from "../equivalence.js";
import { EXPENSES_PER_POLICY, furtherLoadingsIn, isCharged, type Loadings } from "../loadings.js";
import { premiumRates } from "../reserving/premium-rates.js";
import type { Trace } from "../trace.js";
import { benefits, type Contract, contractRates, coverYears, premiums } from "./contract.js";
import type { ContractInput } from "./input.js";
import { contractPolicy, describedContract } from "./policy.js";

export interface ContractQuote {
  netPremium: Decimal;
  grossPremium: Decimal;
  instalment: Decimal;
}

/** The gross premium before the fee, where the loadings go beyond what the commutation formula holds. */
function loadedPremium(
  input: ContractInput,
  basis: Basis<null>,
  cache: ColumnCache,
  trace: Trace,
): Omit<ContractQuote, "instalment"> {
  const policy = contractPolicy(input, basis, cache);
  const rates = premiumRates(policy, valuerIn(DECIMALS, cache)(policy), undefined, trace);
  const total = (kind: "net" | "gross"): Decimal =>
    sum(rates.map((own, part) => at(own[kind], 0).times(at(policy.parts, part).amount)));
  return { netPremium: total("net"), grossPremium: total("gross") };
}

/** The same from the commutation columns. */
function commutedPremium(
  input: ContractInput,
  contract: Contract,
  loadings: Loadings,
  trace: Trace,
): Omit<ContractQuote, "instalment"> {
  const single = contract.premiumTerm === 0;
  const D = contract.columns.D(contract.age);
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
  return { netPremium: net.times(input.sumInsured), grossPremium: gross.times(input.sumInsured) };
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
  const { table } = contract.columns;
  trace.pass([...table.notices, ...cappedNotices(table, input.age + Math.max(contract.term, contract.premiumTerm))]);

  traceLoadings(loadings, single, trace);
  if (input.kind === "DEFERRED_ANNUITY") trace.step("f", "Annuity payment loading", loadings.annuityPayment);
  const priced =
    furtherLoadingsIn(loadings).length > 0
      ? loadedPremium(input, basis, cache, trace)
      : commutedPremium(input, contract, loadings, trace);
  if (!loadings.policyFee.isZero()) trace.step("fee", "Policy fee", loadings.policyFee);

  const netPremium = trace.step("P", "Net premium", priced.netPremium, "S · NP");
  const grossPremium = trace.step(
    "G",
    "Gross premium",
    priced.grossPremium.plus(loadings.policyFee),
    EXPENSES_PER_POLICY.some((name) => isCharged(loadings[name]))
      ? "S · GP + GP of the expenses for each policy + fee"
      : "S · GP + fee",
  );
  const instalment = trace.step("G/m", "Instalment", money(grossPremium.div(input.frequency)), "G / m, to the cent");
  if (single && input.kind !== "DEFERRED_ANNUITY" && instalment.gt(sumInsured)) {
    trace.notice("PREMIUM_ABOVE_SUM_INSURED", "The single premium is above the sum insured.");
  }
  return { netPremium, grossPremium, instalment };
}
