import { at } from "../../base/lists.js";
import type { Basis } from "../../pricing/basis.js";
import type { PlanTerms } from "../../pricing/plan/terms.js";

/** A portfolio is kept in batches. Each is JSON: for every column, its cells as plain text. Hashes depend on this form. */

export const ROWS_PER_BATCH = 10_000;

export type Columns = Record<string, string[]>;

export const STATUS_COLUMNS = ["status", "exitDate"];
export const STATE_COLUMNS = ["state", "stateSince"];

/** Beside the plan's answers. */
export const OWN_COLUMNS = [
  ...["id", "product", "productVersion", "count", "monthsInForce", "instalment"],
  ...STATUS_COLUMNS,
  "currency",
];

/** A plan may have a rating factor named status or currency. That column is then the plan's answer. */
export const isFactor = ({ factors }: PlanTerms, column: string): boolean =>
  factors.some(({ name }) => name === column);

export const columnOf = (columns: Columns, name: string): string[] | undefined =>
  Object.hasOwn(columns, name) ? columns[name] : undefined;

export const rowsIn = (columns: Columns): number => columns.id?.length ?? 0;

export const batchText = (columns: Columns): string =>
  JSON.stringify(Object.fromEntries(Object.entries(columns).sort(([a], [b]) => (a < b ? -1 : 1))));

/** "Months in force" and months_in_force are monthsInForce. */
export const looseName = (name: string): string => name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");

export const productName = (key: string, version: string | number): string => `${key} ${version}`;

export interface BookProduct extends Basis<PlanTerms> {
  key: string;
  version: number;
  effectiveFrom: string;
  /** Policies that started before this day were sold at the engine graunt/1's price, which paid leavers nothing. */
  repricedOn?: string;
}

/** The distinct versions among these, by `productName`. */
export const namesOf = (products: readonly BookProduct[]): string[] =>
  [...new Set(products)].map(({ key, version }) => productName(key, version));

/** Every product version that a book's rows name, by `productName`. */
export type Products = Record<string, BookProduct>;

/**
 * The first day of a row with `monthsInForce` depends on the valuation date. Its `productVersion` then lists every
 * version that could be in force on that day, in the order of their first days, with this between them.
 */
export const BETWEEN_VERSIONS = " ";

export const productsOfRow = (products: Products, { product, productVersion }: Columns, row: number): BookProduct[] =>
  (productVersion?.[row] ?? "")
    .split(BETWEEN_VERSIONS)
    .flatMap((version) => products[productName(product?.[row] ?? "", version)] ?? []);

/** The version in force on a policy's first day, or else the earliest. They are in the order of their first days. */
export function versionOn<T extends { effectiveFrom: string | null }>(versions: readonly T[], firstDay: string): T {
  let index = versions.length - 1;
  while (index > 0 && (at(versions, index).effectiveFrom ?? "") > firstDay) index--;
  return at(versions, index);
}

export const isDayColumn = (name: string): boolean =>
  /^(startDate|exitDate|stateSince|(second\.)?birthDate)$/.test(name);
