import type { ColumnCache } from "../../actuarial/column-cache.js";
import { flatDiscount } from "../../actuarial/discount.js";
import { requireAmount, requireBetween } from "../../base/checks.js";
import { statesOfLives, statesWhile } from "../../policy/states.js";
import { annuityDue, type Cover, levelCover } from "../../policy/stream.js";
import { type Basis, tableFor } from "../basis.js";
import { type Loadings, premiumMode } from "../loadings.js";
import { fundedParts, type LoadedPolicy } from "../reserving/funding.js";
import { type Contract, checkDesign, contractLoadings, contractOf } from "./contract.js";
import type { ContractInput } from "./input.js";

const FOR_LIFE = Number.POSITIVE_INFINITY;
const ALIVE = statesWhile("FIRST", 1);

function coversOf({ kind, atDeath = false, annuityFrequency = 1 }: ContractInput, term: number): Cover[] {
  const overTerm = annuityDue(ALIVE, term, 1);
  const death = levelCover("death", { ...overTerm, on: "DEATH", atDeath }, "TERM");
  const maturity = levelCover("maturity", { ...overTerm, on: "SURVIVAL", from: term - 1, arrears: true }, "TERM");
  const afterTerm = { ...annuityDue(ALIVE, FOR_LIFE, annuityFrequency), start: term, from: term };
  return {
    WHOLE_LIFE: [death],
    TERM: [death],
    ENDOWMENT: [death, maturity],
    PURE_ENDOWMENT: [maturity],
    DEFERRED_ANNUITY: [levelCover("annuity", afterTerm, "AFTER_TERM")],
  }[kind];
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

/** A standard contract as a policy, for its reserves and its workbook. */
export function contractPolicy(input: ContractInput, basis: Basis<null>, cache: ColumnCache): LoadedPolicy {
  const { kind, age, frequency, interest, sumInsured, surrenderCharge } = input;
  const { contract, loadings } = describedContract(input, basis, cache);
  const { columns, premiumTerm } = contract;
  const term = kind === "WHOLE_LIFE" ? FOR_LIFE : contract.term;
  const frame = {
    lives: [{ age, spec: tableFor(basis, "table", age, cache), table: columns.table }],
    states: statesOfLives(1),
    chain: undefined,
    lapses: undefined,
    discount: flatDiscount(columns.interest),
    interest,
    term,
    premiumTerm,
    frequency,
    premiums: annuityDue(ALIVE, Math.max(1, premiumTerm), frequency),
    administration: annuityDue(ALIVE, term, 1),
    surrenderCharges: [surrenderCharge],
    surrendersAnyCover: true,
    loadings,
  };
  return { ...frame, parts: fundedParts([{ rider: null, covers: coversOf(input, term), amount: sumInsured }], frame) };
}
