import { at } from "../base/lists.js";
import { badInput } from "../base/refusal.js";
import { isNumber } from "./numbers.js";
import type { Sheet } from "./sheets.js";
import { columnLetter } from "./sheets.js";

/** Formulas that no spreadsheet has worked out. A program that writes them stores nothing, or a 0. */

const MARK = "#FORMULA NEVER CALCULATED IN ";

export const isUncalculated = (cell: string): boolean => cell.startsWith(MARK);

/** A number, or what would be one. */
export const isFigure = (cell: string): boolean => isNumber(cell) || isUncalculated(cell);

export const uncalculatedAt = (row: number, column: number): string => `${MARK}${columnLetter(column)}${row + 1}`;

export const addressOf = (cell: string): string => cell.slice(MARK.length);

export const REMEDY = "Open the workbook in a spreadsheet, and save it again";

/**
 * For a workbook that asks to be calculated when it is opened. Its stored results may still be true ones, unless all
 * the formulas of a column give 0 or one and the same value, or those of most columns do.
 * `formulas` has their rows, by column.
 */
export function markStale(rows: string[][], formulas: ReadonlyMap<number, readonly number[]>): void {
  const isStale = ([column, own]: [number, readonly number[]]): boolean => {
    const values = new Set(own.map((row) => rows[row]?.[column] ?? ""));
    const [value = ""] = values;
    return values.size === 1 && isNumber(value) && (own.length > 2 || /^0%?$/.test(value));
  };
  const stale = [...formulas].filter(isStale);
  for (const [column, own] of stale.length * 2 > formulas.size ? formulas : stale)
    for (const row of own) if (isNumber(rows[row]?.[column] ?? "")) at(rows, row)[column] = uncalculatedAt(row, column);
}

export function noteFormula(formulas: Map<number, number[]>, row: number, column: number): void {
  const own = formulas.get(column) ?? [];
  own.push(row);
  formulas.set(column, own);
}

const CELLS_NAMED = 10;

/** For sheets in which nothing could be read. */
export function requireCalculated(sheets: readonly Sheet[]): void {
  for (const { name, rows } of sheets) {
    const cells = rows.flatMap((row) => row.filter(isUncalculated)).map(addressOf);
    const more = cells.length > CELLS_NAMED ? ` and ${cells.length - CELLS_NAMED} more` : "";
    if (cells.length > 0)
      throw badInput(
        "file",
        `On sheet "${name}", the formulas in ${cells.slice(0, CELLS_NAMED).join(", ")}${more} were never calculated. ${REMEDY}.`,
      );
  }
}
