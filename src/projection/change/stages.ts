import type { TableSpec } from "../../actuarial/view.js";
import type { Assumptions } from "../assumptions.js";
import type { ChangeCause } from "./causes.js";

/** The way from the earlier assumptions to the new ones, a group at a time. The changes accumulate. */

const ORDER = ["MORTALITY_ASSUMPTIONS", "LAPSE_ASSUMPTIONS", "EXPENSE_ASSUMPTIONS", "OTHER_ASSUMPTIONS"] as const;

/** A field that is not named here is among the other assumptions. */
const CAUSE_OF_FIELD: Partial<Record<string, ChangeCause>> = {
  mortalityFactor: "MORTALITY_ASSUMPTIONS",
  acquisitionExpense: "EXPENSE_ASSUMPTIONS",
  maintenanceExpense: "EXPENSE_ASSUMPTIONS",
  expenseInflation: "EXPENSE_ASSUMPTIONS",
  initialCommission: "EXPENSE_ASSUMPTIONS",
  commission: "EXPENSE_ASSUMPTIONS",
  fundExpense: "EXPENSE_ASSUMPTIONS",
  returns: "INTEREST_RATES",
  monthlyReturns: "INTEREST_RATES",
  interest: "INTEREST_RATES",
  curveRule: "INTEREST_RATES",
} satisfies Partial<Record<keyof Assumptions, ChangeCause>>;

const CAUSE_OF_KIND: Partial<Record<string, ChangeCause>> = {
  MORTALITY: "MORTALITY_ASSUMPTIONS",
  LAPSE: "LAPSE_ASSUMPTIONS",
  YIELD: "INTEREST_RATES",
};

export interface Stage {
  cause: (typeof ORDER)[number];
  /** With this group and those before it from the new set. */
  assumptions: Assumptions;
  /** Whether the stage can change a value. */
  changes: boolean;
  hasNewExpenses: boolean;
}

/** `earlier` with each entry that `isTaken` picks as `later` has it, or without the entry where `later` has none. */
function taking<T>(
  earlier: Record<string, T>,
  later: Record<string, T>,
  isTaken: (name: string) => boolean,
): Record<string, T> {
  const kept = Object.entries(earlier).filter(([name]) => !isTaken(name));
  return Object.fromEntries([...kept, ...Object.entries(later).filter(([name]) => isTaken(name))]);
}

const fingerprint = ({ tables, ...values }: Assumptions): string =>
  [
    ...Object.entries(values).map(([name, value]) => (value === undefined ? "" : `${name} ${JSON.stringify(value)}`)),
    ...Object.entries(tables).map(([role, { id }]) => `${role} ${id}`),
  ]
    .sort()
    .join("");

export function stagesBetween(earlier: Assumptions, later: Assumptions): Stage[] {
  const kindOf = (role: string): string => ((later.tables[role] ?? earlier.tables[role]) as TableSpec).content.kind;
  let before = earlier;
  return ORDER.map((cause, place) => {
    const isOwn = (found: ChangeCause | undefined): boolean => (found ?? "OTHER_ASSUMPTIONS") === cause;
    const values = taking<unknown>({ ...before }, { ...later }, (name) => isOwn(CAUSE_OF_FIELD[name]));
    const tables = taking(before.tables, later.tables, (role) => isOwn(CAUSE_OF_KIND[kindOf(role)]));
    const assumptions = { ...values, tables } as Assumptions;
    // The earlier expenses have been inflated to the closing date, and the new ones start afresh there.
    const restarts = cause === "EXPENSE_ASSUMPTIONS" && earlier.expenseInflation !== undefined;
    const changes = restarts || fingerprint(assumptions) !== fingerprint(before);
    before = assumptions;
    return { cause, assumptions, changes, hasNewExpenses: place >= ORDER.indexOf("EXPENSE_ASSUMPTIONS") };
  });
}
