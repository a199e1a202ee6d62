import type { Decimal } from "../base/decimal.js";
/** A workbook as plain data. */

export type Figure = Decimal | number | string | null;

/** A formula is stored with its value, for programs that do not calculate. */
export type Cell = Figure | { value: Figure; formula?: string; format?: string };

export interface Worksheet {
  name: string;
  rows: Cell[][];
  /** By column, in characters. The last carries on. */
  widths?: number[];
  /** By column, for numbers below the frozen rows. */
  formats?: (string | undefined)[];
  frozenRows?: number;
  frozenColumns?: number;
  /** A figure that a spreadsheet's 15 digits would change is written as text. */
  exact?: boolean;
}

export const moneyFormat = (places = 2): string => `#,##0${places > 0 ? `.${"0".repeat(places)}` : ""}`;

/** So that no spreadsheet takes it for a formula. */
export const asText = (text: string): string => text.replace(/^[=+\-@\t\r]/, "'$&");

export const notesSheet = (notes: [string, string][]): Worksheet => ({
  name: "Sources",
  rows: notes,
  widths: [36, 100],
});
