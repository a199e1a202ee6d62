import type { ColumnCache } from "../actuarial/column-cache.js";
import { asNumber } from "../base/as-number.js";
import { statesInForce, yearsRunning } from "../policy/policy.js";
import { annuityDue, type Stream } from "../policy/stream.js";
import { kindsByRole } from "../pricing/method.js";
import { type PlanPolicy, policyOf } from "../pricing/plan/policy.js";
import { planRules } from "../pricing/plan/rules.js";
import { replacesTable } from "../pricing/plan/tables.js";
import { type Assumptions, monthsInStep } from "./assumptions.js";
import { type ChainMoves, chainMovesOf } from "./chain-moves.js";
import type { Contract } from "./contract.js";
import { cannotProject, onAssumedTables } from "./faults.js";
import { lapsesOf, type StepLapses } from "./lapses.js";
import { type DeathRates, deathRatesOf } from "./moves.js";
import { Steps } from "./steps.js";
import { type TableLimit, tableLimitsOf } from "./table-limits.js";
import { type Timetable, timetableOf } from "./timetable.js";

/** A contract on a set of assumptions, as arrays by step. Nothing in it depends on an amount or on the valuation date. */
export interface Model extends Timetable {
  contract: Contract;
  steps: Steps;
  /** The states in which something can still be paid to or by a life. */
  inForce: Stream;
  moves: DeathRates | ChainMoves;
  tableLimits: TableLimit[];
  lapses: StepLapses;
  /** The share of the premiums, by policy year. The last entry carries on. */
  commissions: readonly number[];
  /** The yearly share of an account, by policy year. The last entry carries on. */
  fundExpenses: readonly number[];
  /** A step's, for one policy before inflation. */
  maintenance: number;
  acquisition: number;
  /** In instalments. */
  initialCommission: number;
}

/** The set's tables take the place of the product's, role by role. */
function assumedPolicy({ input, basis, policy }: Contract, { tables }: Assumptions, cache: ColumnCache): PlanPolicy {
  const own = Object.entries(tables).filter(([role]) => replacesTable(basis, role));
  if (own.length === 0) return policy;
  const kinds = kindsByRole(planRules, basis.terms);
  for (const [role, { content }] of own) {
    const allowed = kinds.get(role) ?? [content.kind];
    if (!allowed.includes(content.kind))
      throw cannotProject("assumptions", `The role "${role}" needs a table of kind ${allowed.join(" or ")}.`);
    if (content.durationUnit && policy.chain && policy.chain.stepsPerYear !== 12 && content.kind !== "LAPSE")
      throw cannotProject(
        "assumptions",
        `The table in the role "${role}" counts months, and the plan's steps are longer.`,
      );
  }
  return policyOf(input, { ...basis, tables: { ...basis.tables, ...Object.fromEntries(own) } }, cache);
}

function laidOut(contract: Contract, assumptions: Assumptions, cache: ColumnCache): Model {
  const { commission = [], shock = {} } = assumptions;
  const { expenses = 1, commissions = 1 } = shock;
  const policy = assumedPolicy(contract, assumptions, cache);
  const { chain } = policy;
  const steps = new Steps(12 * yearsRunning(policy), monthsInStep(assumptions));
  return {
    contract,
    steps,
    inForce: annuityDue(statesInForce(policy), Number.POSITIVE_INFINITY, 1),
    moves: chain ? chainMovesOf(policy, chain, assumptions) : deathRatesOf(policy, steps, assumptions),
    tableLimits: tableLimitsOf(policy),
    lapses: lapsesOf(contract, steps, assumptions, cache),
    commissions: commission.length > 0 ? commission.map((share) => commissions * asNumber(share)) : [0],
    fundExpenses: assumptions.fundExpense?.map((share) => expenses * asNumber(share)) ?? [],
    maintenance: (expenses * asNumber(assumptions.maintenanceExpense) * steps.length) / 12,
    acquisition: expenses * asNumber(assumptions.acquisitionExpense),
    initialCommission: commissions * asNumber(assumptions.initialCommission) * policy.frequency,
    ...timetableOf(contract, policy, steps, !chain && assumptions.claimsAt !== "AS_PRICED"),
  };
}

export const modelOf = (contract: Contract, assumptions: Assumptions, cache: ColumnCache): Model =>
  onAssumedTables(assumptions, () => laidOut(contract, assumptions, cache));
