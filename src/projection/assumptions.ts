import { z } from "zod";
import type { ColumnCache } from "../actuarial/column-cache.js";
import { AUTOMATIC } from "../actuarial/entry.js";
import { requireInterest } from "../actuarial/interest.js";
import type { TableKind } from "../actuarial/table-content.js";
import type { TableSpec } from "../actuarial/view.js";
import { MAX_AGE, MAX_AMOUNT, requireBetween, requireUnused } from "../base/checks.js";
import type { Decimal } from "../base/decimal.js";
import { ONE, ZERO } from "../base/decimal.js";
import { decimal } from "../base/input.js";
import { badInput, blaming } from "../base/refusal.js";
import { curveRuleInput } from "../pricing/inputs.js";
import { requireReturns } from "../pricing/plan/illustration.js";
import { MAX_MORTALITY_FACTOR } from "../pricing/plan/lives.js";
import { viewFault } from "../pricing/plan/rules.js";
import { CURVE_ROLE, LAPSE_ROLE } from "../pricing/plan/terms.js";
import { about, choice, withDescription } from "../pricing/shape.js";

/** What a projection assumes, in place of what the product was priced on. */

const step = choice(
  "ProjectionStep",
  {
    MONTHLY: ["Monthly", "The projection moves a month at a time."],
    YEARLY: ["Yearly", "The projection moves a year at a time."],
  },
  "The length of one step of a projection.",
);
const claimTiming = choice(
  "ClaimTiming",
  {
    START: ["At the start", "Death benefits are paid at the start of the step of death."],
    MIDDLE: ["In the middle", "Death benefits are paid in the middle of the step of death."],
    END: ["At the end", "Death benefits are paid at the end of the step of death."],
    AS_PRICED: [
      "As priced",
      "Death benefits are paid when their covers say: at the moment of death, or at the end of the cover's period in which the death falls.",
    ],
  },
  "When a projection pays the death benefits of a step.",
);

const list = (description: string) => about(z.array(decimal).optional(), { description, oneForAll: true });

export const assumptionValuesSchema = about(
  z.object({
    mortalityFactor: withDescription(
      decimal.optional(),
      "The factor on each yearly rate of death: 0.8 is 80% of the table. Rates are capped at 1. With no factor, the tables apply as they are.",
    ),
    interest: withDescription(
      decimal.optional(),
      "The flat annual effective rate of interest, as a fraction. An assumption set has either this rate or a `curve`.",
    ),
    curveRule: withDescription(
      curveRuleInput.optional(),
      "How the set's yield curve is read between whole years. With no rule, LOG_LINEAR applies.",
    ),
    step: withDescription(
      step.default("MONTHLY"),
      "The length of a valuation's steps. A profit test always runs in years.",
    ),
    claimsAt: withDescription(
      claimTiming.default("MIDDLE"),
      "When a valuation pays the death benefits of a step. A profit test, and any plan with states, always pays them AS_PRICED.",
    ),
    acquisitionExpense: withDescription(
      decimal.optional(),
      "The expense of issuing one policy, in money. This expense is not inflated.",
    ),
    maintenanceExpense: withDescription(
      decimal.optional(),
      "The yearly expense of one policy in force, in money, before `expenseInflation`.",
    ),
    expenseInflation: withDescription(
      decimal.optional(),
      "The yearly growth of the maintenance expense from the valuation date, as a fraction.",
    ),
    initialCommission: withDescription(
      decimal.optional(),
      "The commission paid at issue, as a fraction of the first year's premiums.",
    ),
    commission: withDescription(
      z.array(decimal).optional(),
      "The commission on each premium in policy years 1, 2, …, as fractions. The last entry carries on.",
    ),
    returns: list(
      "The yearly returns that accounts are credited from, as fractions, by year from each valuation's own date. The last entry carries on. The assets behind a linked account earn these returns. For any other account the returns only decide the credit, and the assets earn the set's interest. With neither this list nor `monthlyReturns`, the returns are the set's forward rates.",
    ),
    monthlyReturns: list(
      "The returns that accounts are credited from, over each month from the valuation's date, as fractions, in place of `returns`. The last entry carries on.",
    ),
    fundExpense: list(
      "The yearly expense of managing an account in policy years 1, 2, …, as fractions of the account with its premium. The last entry carries on.",
    ),
  }),
  {
    typeHelp:
      "The rates, expenses and timing that a projection assumes. An expense or a commission that is null counts as 0.",
  },
);
export type AssumptionValues = z.output<typeof assumptionValuesSchema>;

/** A change to a set's rates. Factors multiply. */
export interface Shock {
  mortality?: number;
  /** Added to the yearly rate of death in the first 12 months. */
  catastrophe?: number;
  lapse?: number;
  mostLapseFall?: number;
  /** On incidences and on moves from `active` into a claim: in the first 12 months, and later. */
  incidence?: readonly [number, number];
  /** On moves back to `active`. */
  recovery?: number;
  expenses?: number;
  commissions?: number;
  /** These two are added. */
  inflation?: Decimal;
  interest?: Decimal;
}

type OverridableField =
  "mortalityFactor" | "acquisitionExpense" | "maintenanceExpense" | "initialCommission" | "commission";

export interface Assumptions extends AssumptionValues {
  /** By role, the `OWN_ROLES` included. */
  tables: Record<string, TableSpec>;
  shock?: Shock;
  /** For the rows of a book that meet all of `where`. */
  overrides?: (Pick<Assumptions, OverridableField | "tables"> & { where: { column: string; value: string }[] })[];
}

/** The role of the table by which policies lapse once their premiums have stopped. */
export const PAID_UP_LAPSE_ROLE = "paidUpLapse";

/** The tables that a set may hold for itself, whatever roles the products have. */
export const OWN_ROLES: ReadonlyMap<string, TableKind> = new Map([
  [LAPSE_ROLE, "LAPSE"],
  [PAID_UP_LAPSE_ROLE, "LAPSE"],
  [CURVE_ROLE, "YIELD"],
]);

export const monthsInStep = ({ step }: AssumptionValues): number => (step === "YEARLY" ? 12 : 1);

const MOST_COMMISSION = 3;

function checkTable(role: string, spec: TableSpec, cache: ColumnCache): void {
  const own = OWN_ROLES.get(role);
  const kinds = own ? [own] : ["MORTALITY", "INCIDENCE", "TRANSITION"];
  const { kind } = spec.content;
  const fault = kinds.includes(kind)
    ? viewFault(own === "LAPSE" ? LAPSE_ROLE : role, spec)
    : `It must be of kind ${kinds.join(" or ")}, not ${kind}.`;
  const field = own ? role : "tables";
  if (fault) throw badInput(field, `The table in the role "${role}" cannot be used. ${fault}`);
  if (kind === "MORTALITY") blaming(field, () => AUTOMATIC.ages(spec, cache));
}

/** These limits catch a percentage that was written for a fraction, such as 0.2 or 0.5. */
const MOST_FUND_EXPENSE = 0.05;
const MOST_MONTHLY_RETURN = 0.4;

function checkAccountAssumptions({ returns, monthlyReturns, fundExpense = [] }: AssumptionValues): void {
  if (returns) requireUnused("monthlyReturns", monthlyReturns, "A set with returns");
  if (returns) requireReturns("returns", returns);
  if (monthlyReturns) requireReturns("monthlyReturns", monthlyReturns, 12 * MAX_AGE);
  for (const [month, rate] of (monthlyReturns ?? []).entries())
    requireBetween(`monthlyReturns.${month}`, rate, -1, MOST_MONTHLY_RETURN);
  if (fundExpense.length > MAX_AGE) throw badInput("fundExpense", `fundExpense has at most ${MAX_AGE} years.`);
  for (const [year, share] of fundExpense.entries()) requireBetween(`fundExpense.${year}`, share, 0, MOST_FUND_EXPENSE);
}

export function checkAssumptions(assumptions: Assumptions, cache: ColumnCache): void {
  const { tables, interest, mortalityFactor = ONE, commission = [], expenseInflation } = assumptions;
  if (!interest === !tables[CURVE_ROLE]) throw badInput("interest", "Give exactly one of interest and curve.");
  if (interest) {
    requireInterest("interest", interest);
    requireUnused("curveRule", assumptions.curveRule, "A flat rate of interest");
  }
  if (expenseInflation) requireInterest("expenseInflation", expenseInflation);
  checkAccountAssumptions(assumptions);
  requireBetween("mortalityFactor", mortalityFactor, 0, MAX_MORTALITY_FACTOR);
  for (const name of ["acquisitionExpense", "maintenanceExpense"] as const)
    requireBetween(name, assumptions[name] ?? ZERO, 0, MAX_AMOUNT);
  if (commission.length > MAX_AGE) throw badInput("commission", `commission has at most ${MAX_AGE} years.`);
  requireBetween("initialCommission", assumptions.initialCommission ?? ZERO, 0, MOST_COMMISSION);
  for (const [year, share] of commission.entries()) requireBetween(`commission.${year}`, share, 0, MOST_COMMISSION);
  for (const [role, spec] of Object.entries(tables)) checkTable(role, spec, cache);
}
