import { DAY_MS } from "../base/days.js";
import { Decimal } from "../base/decimal.js";
import { groupBy } from "../base/lists.js";
/** A workbook as plain data. */

export type Figure = Decimal | number | string | null;

/** A formula is stored with its value, for programs that do not calculate. */
export type Cell = Figure | { value: Figure; formula?: string; format?: string; isBold?: boolean; wraps?: boolean };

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
  /** A sheet to be read and printed: its frozen rows are bold, and it fits the width of a page. */
  isReport?: boolean;
  /** The workbook opens on this sheet, wherever the sheet stands. */
  opensFirst?: boolean;
}

/** A long text, which runs over several lines of its cell. */
export const wrapped = (text: string): Cell => ({ value: text, wraps: true });

/** The day that a spreadsheet numbers 0, which holds from March 1900 on. */
const DAY_ZERO = Date.UTC(1899, 11, 30);

/** A day that a spreadsheet knows for a date. */
export const dayCell = (day: string): Cell => ({ value: (Date.parse(day) - DAY_ZERO) / DAY_MS, format: "yyyy-mm-dd" });

export const moneyFormat = (places = 2): string => `#,##0${places > 0 ? `.${"0".repeat(places)}` : ""}`;

const NEGATIVE_NUMBER = /^-(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

/** So that no spreadsheet takes it for a formula. A plain negative number is none, and '=1 gets a second apostrophe so that it stays apart from =1. */
export const asText = (text: string): string =>
  NEGATIVE_NUMBER.test(text) ? text : text.replace(/^'*[=+\-@\t\r]/, "'$&");

/** Undoes `asText`. */
export const fromText = (cell: string): string => (/^'+[=+\-@]/.test(cell) ? cell.slice(1) : cell);

export const notesSheet = (notes: [string, string][]): Worksheet => ({
  name: "Sources",
  rows: notes,
  widths: [36, 100],
});

const MOST_PLACES = 6;

/** For each column, as many places as its figures have, within reason. Whole numbers may be years, so they are not grouped. */
export const formatsOf = (rows: readonly Figure[][]): string[] =>
  (rows[0] ?? []).map((_, column) => {
    const places = rows.reduce(
      (most, row) => Math.max(most, row[column] instanceof Decimal ? row[column].decimalPlaces() : 0),
      0,
    );
    return places === 0 ? "0" : moneyFormat(Math.min(MOST_PLACES, Math.max(2, places)));
  });

/** One figure of a tariff, with ages down and terms across. The rows start with the age and the term. */
export function gridSheet(name: string, rows: readonly Figure[][], column: number): Worksheet {
  const byAge = [...groupBy(rows, ([age]) => age).values()];
  const grid = byAge.map((own) => [own[0]?.[0] ?? null, ...own.map((row) => row[column] ?? null)]);
  const header = ["age", ...(byAge[0] ?? []).map(([, term]) => `term ${term}`)];
  return { name, rows: [header, ...grid], formats: formatsOf(grid), widths: [6, 14], frozenRows: 1, frozenColumns: 1 };
}
