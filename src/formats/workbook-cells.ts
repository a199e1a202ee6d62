import * as XLSX from "@e965/xlsx";
import { Decimal } from "../base/decimal.js";
import { isAmbiguous, shifted } from "./numbers.js";
import { cleanCell } from "./text.js";
import { uncalculatedAt } from "./uncalculated.js";

export const DATE_FORMAT = "yyyy-mm-dd";
const SPREADSHEET_DIGITS = 15;
const SHORT_NUMBER = /^\d[\d.]{0,11}$/;

/** A float as its author typed it: 0.5792759999999999 is 0.579276, while a full-length quotient keeps its digits. */
function typedNumber(value: number): Decimal {
  const rounded = new Decimal(value.toPrecision(SPREADSHEET_DIGITS));
  return rounded.sd() <= SPREADSHEET_DIGITS - 3 ? rounded : new Decimal(String(value));
}

/** `row` and `column` count from 0. */
export function cellText(cell: XLSX.CellObject | undefined, date1904: boolean, row: number, column: number): string {
  if (cell?.t === "e") return cell.w ?? "#ERROR";
  if (cell?.v === undefined || cell.t === "z") return cell?.f ? uncalculatedAt(row, column) : "";
  if (cell.v instanceof Date) return cell.v.toISOString().slice(0, 10);
  if (typeof cell.v !== "number" || !Number.isFinite(cell.v)) return cleanCell(String(cell.v));

  const format = String(cell.z ?? (/^\d+[/:]\d+[/:]\d+$/.test(cell.w ?? "") ? DATE_FORMAT : ""));
  const date = format !== "General" && XLSX.SSF.is_date(format) && XLSX.SSF.parse_date_code(cell.v, { date1904 });
  if (date) return new Date(Date.UTC(date.y, date.m - 1, date.d)).toISOString().slice(0, 10);
  if (format.replace(/"[^"]*"|\\./g, "").includes("%")) return `${shifted(typedNumber(cell.v), 2)}%`;
  const text = SHORT_NUMBER.test(String(cell.v)) ? String(cell.v) : typedNumber(cell.v).toString();
  // A number cell has no thousands separator, and one more zero says so.
  return isAmbiguous(text) ? `${text}0` : text;
}

export const withoutBlankEnd = (cells: string[]): string[] => cells.slice(0, cells.findLastIndex(Boolean) + 1);
