import type { Basis } from "../../pricing/basis.js";
import type { PlanTerms } from "../../pricing/plan/terms.js";
/** A portfolio is kept in parts. Each is JSON: for every column, its cells as plain text. Hashes depend on this form. */

export const ROWS_PER_PART = 10_000;

export type Columns = Record<string, string[]>;

/** Beside the plan's answers. */
export const OWN_COLUMNS = ["id", "product", "productVersion", "count", "monthsInForce", "instalment"] as const;

export const columnOf = (columns: Columns, name: string): string[] | undefined =>
  Object.hasOwn(columns, name) ? columns[name] : undefined;

export const rowsIn = (columns: Columns): number => columns.id?.length ?? 0;

export const partText = (columns: Columns): string =>
  JSON.stringify(Object.fromEntries(Object.entries(columns).sort(([a], [b]) => (a < b ? -1 : 1))));

/** "Months in force" and months_in_force are monthsInForce. */
export const looseName = (name: string): string => name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");

export const productName = (key: string, version: string | number): string => `${key} ${version}`;

/** Every product that a book's rows name, by `productName`. */
export type Products = Record<string, Basis<PlanTerms>>;

export const isDayColumn = (name: string): boolean => /^(startDate|(second\.)?birthDate)$/.test(name);
