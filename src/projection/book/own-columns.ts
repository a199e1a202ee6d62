import { isCurrency } from "../../pricing/plan/currency.js";
import type { PlanTerms } from "../../pricing/plan/terms.js";
import type { Columns } from "./rows.js";
import { isFactor } from "./rows.js";
import { isExit, POLICY_STATUSES } from "./status.js";

/** Checks the columns status, exitDate and currency as a book is imported. */

const isAnswer = (versions: readonly PlanTerms[], column: string): boolean =>
  versions.some((terms) => isFactor(terms, column));

export function statusFaults(columns: Columns, row: number, versions: readonly PlanTerms[], today: string): string[] {
  const [exitDate, startDate = ""] = [columns.exitDate?.[row], columns.startDate?.[row]];
  if (!exitDate) return [];
  if (exitDate < startDate) return ["Its exitDate is before its startDate."];
  const status = isAnswer(versions, "status") ? "" : (columns.status?.[row] ?? "");
  return isExit(status) || exitDate > today
    ? []
    : [`Its exitDate has passed, so its status must be one of ${POLICY_STATUSES.filter(isExit).join(", ")}.`];
}

/** Adds the row's currency to `found`. A row is valued in its product's currency, so it may name no other. */
export function currencyFaults(
  columns: Columns,
  row: number,
  versions: readonly PlanTerms[],
  found: Set<string>,
): string[] {
  const cell = columns.currency?.[row];
  if (!cell || isAnswer(versions, "currency")) return [];
  const code = cell.toUpperCase();
  if (!found.has(code) && !isCurrency(code))
    return [`currency must be an ISO 4217 code such as EUR, not "${cell.slice(0, 40)}".`];
  found.add(code);
  return versions.some(({ currency = code }) => currency === code)
    ? []
    : [`Its currency is ${code}, and its product is in ${versions[0]?.currency}.`];
}
