import type { ColumnCache } from "../actuarial/column-cache.js";
import type { Decimal } from "../base/decimal.js";
import type { Worksheet } from "../formats/worksheet.js";
import type { Basis } from "../pricing/basis.js";
import { chainCells, premiumPeriods } from "../pricing/plan/cost.js";
import { returnsOf } from "../pricing/plan/illustration.js";
import type { PlanInput } from "../pricing/plan/input.js";
import { policyOf } from "../pricing/plan/policy.js";
import { hasStates } from "../pricing/plan/states.js";
import { LAPSE_ROLE, type PlanTerms } from "../pricing/plan/terms.js";
import { liveAccount } from "./illustration.js";
import type { LivePolicy } from "./policy-sheets.js";
import { liveContract, livePlan } from "./policy-sheets.js";

const MAKERS: Record<
  string,
  (input: never, basis: never, cache: ColumnCache, returns?: readonly Decimal[]) => LivePolicy
> = {
  plan: livePlan,
  contract: liveContract,
};

const AGREEMENT = 1e-8;

/** So many take about as much memory as the largest workbook of a plan without states. */
const MOST_FORMULAS = 600_000;

/** A plan with states has a formula for each step, state and duration: in its chances, and in each stream's values. */
function formulasOfPlan({ term }: PlanInput, { terms, tables }: Basis<PlanTerms>): number {
  if (!hasStates(terms)) return 0;
  return (
    chainCells(terms, tables, term) *
    (1 + (terms.covers.length + 1 + premiumPeriods(terms, term)) * (tables[LAPSE_ROLE] ? 2 : 1))
  );
}

const withoutFormulas = (why: string): Worksheet[] => [{ name: "Premium", rows: [[why]], widths: [100] }];

/** The sheets are left out, with a word, where they would be too large, or where doubles cannot follow the decimals. */
export function liveSheets(
  method: string,
  input: unknown,
  basis: Basis<unknown>,
  grossPremium: Decimal,
  cache: ColumnCache,
  returns?: readonly Decimal[],
): Worksheet[] {
  const plan = method === "plan" ? policyOf(input as PlanInput, basis as Basis<PlanTerms>, cache) : undefined;
  if (plan?.account) return liveAccount(plan, plan.account, returnsOf(plan.basis.terms, returns));
  if (method === "plan" && formulasOfPlan(input as PlanInput, basis as Basis<PlanTerms>) > MOST_FORMULAS)
    return withoutFormulas(
      `This policy's states and durations need more than ${MOST_FORMULAS.toLocaleString("en")} formulas, so the workbook has none.`,
    );
  const live = MAKERS[method]?.(input as never, basis as never, cache, returns);
  if (!live) return [];
  const hasNumbers = live.sheets.every(({ rows }) =>
    rows.every((row) => row.every((cell) => !Number.isNaN(0 * Number(Object(cell).value ?? 0)))),
  );
  if (hasNumbers && grossPremium.minus(live.grossPremium.value).abs().lte(grossPremium.times(AGREEMENT)))
    return live.sheets;
  return withoutFormulas("A spreadsheet's 15 digits cannot follow this policy, so it has no formulas.");
}
