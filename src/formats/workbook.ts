import * as XLSX from "@e965/xlsx";
import * as codepages from "@e965/xlsx/dist/cpexcel";
import { Unzip, UnzipInflate } from "fflate";
import { Decimal } from "../base/decimal.js";
import { badInput, limitExceeded, Refusal } from "../base/refusal.js";
import { isAmbiguous, shifted } from "./numbers.js";
import type { Sheet } from "./sheets.js";
import { cleanCell } from "./text.js";

XLSX.set_cptable(codepages);

const CHUNK_BYTES = 16 * 1024;
const SPREADSHEET_DIGITS = 15;

const startsWith = (bytes: Uint8Array, hex: string): boolean =>
  Buffer.from(bytes.subarray(0, hex.length / 2)).toString("hex") === hex;
const isZip = (bytes: Uint8Array): boolean => startsWith(bytes, "504b0304");
export const isWorkbook = (bytes: Uint8Array): boolean => isZip(bytes) || startsWith(bytes, "d0cf11e0");

/** Counts what really comes out, as the sizes that a zip declares may be false. */
function requireUnpacksWithin(bytes: Uint8Array, limit: number): void {
  let unpacked = 0;
  const unzip = new Unzip((file) => {
    file.ondata = (_error, chunk) => {
      unpacked += chunk?.length ?? 0;
    };
    file.start();
  });
  unzip.register(UnzipInflate);
  for (let start = 0; start < bytes.length; start += CHUNK_BYTES) {
    unzip.push(bytes.subarray(start, start + CHUNK_BYTES), start + CHUNK_BYTES >= bytes.length);
    if (unpacked > limit)
      throw limitExceeded("MAX_UNPACKED_BYTES", `The workbook unpacks to more than ${limit} bytes`, "file");
  }
}

/** A float as its author typed it: 0.5792759999999999 is 0.579276, while a full-length quotient keeps its digits. */
function typedNumber(value: number): Decimal {
  const rounded = new Decimal(value.toPrecision(SPREADSHEET_DIGITS));
  return rounded.sd() <= SPREADSHEET_DIGITS - 3 ? rounded : new Decimal(String(value));
}

function cellText(cell: XLSX.CellObject | undefined, date1904: boolean): string {
  if (cell?.t === "e") return cell.w ?? "#ERROR";
  if (cell?.v === undefined) return cell?.f ? "#FORMULA WITH NO VALUE" : "";
  if (cell.v instanceof Date) return cell.v.toISOString().slice(0, 10);
  if (typeof cell.v !== "number" || !Number.isFinite(cell.v)) return cleanCell(String(cell.v));

  const format = String(cell.z ?? "");
  const date = XLSX.SSF.is_date(format) && XLSX.SSF.parse_date_code(cell.v, { date1904 });
  if (date) return new Date(Date.UTC(date.y, date.m - 1, date.d)).toISOString().slice(0, 10);
  if (format.replace(/"[^"]*"|\\./g, "").includes("%")) return `${shifted(typedNumber(cell.v), 2)}%`;
  const text = typedNumber(cell.v).toString();
  // A number cell has no thousands separator, and one more zero says so.
  return isAmbiguous(text) ? `${text}0` : text;
}

export function workbookSheets(bytes: Uint8Array, maxUnpackedBytes: number): Sheet[] {
  let workbook: XLSX.WorkBook;
  try {
    if (isZip(bytes)) requireUnpacksWithin(bytes, maxUnpackedBytes);
    workbook = XLSX.read(bytes, { dense: true, cellNF: true, cellText: false, cellHTML: false });
  } catch (error) {
    if (error instanceof Refusal) throw error;
    throw badInput(
      "file",
      `The workbook cannot be opened. It may be damaged, or protected by a password (${error instanceof Error ? error.message : error}).`,
    );
  }
  const date1904 = workbook.Workbook?.WBProps?.date1904 ?? false;
  return workbook.SheetNames.map((name) => {
    const data: (XLSX.CellObject[] | undefined)[] = workbook.Sheets[name]?.["!data"] ?? [];
    const rows = Array.from(data, (row = []) => {
      const cells = Array.from(row, (cell) => cellText(cell, date1904));
      return cells.slice(0, cells.findLastIndex(Boolean) + 1);
    });
    return { name, rows };
  });
}
