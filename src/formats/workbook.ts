import * as XLSX from "@e965/xlsx";
import * as codepages from "@e965/xlsx/dist/cpexcel";
import { badInput, Refusal } from "../base/refusal.js";
import type { Sheet } from "./sheets.js";
import { streamedOds } from "./streamed-ods.js";
import { streamedXlsx } from "./streamed-xlsx.js";
import { markStale, noteFormula } from "./uncalculated.js";
import { cellText, withoutBlankEnd } from "./workbook-cells.js";
import { unpackedSizes, unreadSheet } from "./zip.js";

XLSX.set_cptable(codepages);

/** SheetJS forgives more, but takes over ten times the memory of what it reads. A larger workbook is streamed. */
const STREAM_ABOVE_BYTES = 16 * 2 ** 20;

const startsWith = (bytes: Uint8Array, hex: string): boolean =>
  Buffer.from(bytes.subarray(0, hex.length / 2)).toString("hex") === hex;
const isZip = (bytes: Uint8Array): boolean => startsWith(bytes, "504b0304");
export const isWorkbook = (bytes: Uint8Array): boolean => isZip(bytes) || startsWith(bytes, "d0cf11e0");

/** SheetJS gives no format for Excel's built-in East Asian dates. Only a cell's printed text, which is slow to make, shows them. */
function readWorkbook(bytes: Uint8Array): XLSX.WorkBook {
  const options = { dense: true, cellNF: true, cellHTML: false, sheetStubs: isZip(bytes) };
  const workbook = XLSX.read(bytes, { ...options, cellText: false });
  const lacksFormat = Object.values(workbook.Sheets).some((sheet) =>
    sheet?.["!data"]?.some((cells) => cells?.some((cell) => cell?.t === "n" && cell.z === undefined)),
  );
  return lacksFormat ? XLSX.read(bytes, { ...options, cellText: true }) : workbook;
}

function wholeSheets(bytes: Uint8Array): Sheet[] {
  const workbook = readWorkbook(bytes);
  const date1904 = workbook.Workbook?.WBProps?.date1904 ?? false;
  const stale = ["1", "true"].includes(String(Object(workbook.Workbook).CalcPr?.fullCalcOnLoad));
  return workbook.SheetNames.map((name) => {
    const sheet = workbook.Sheets[name];
    if (!sheet && isZip(bytes)) throw unreadSheet(name);
    const data: (XLSX.CellObject[] | undefined)[] = sheet?.["!data"] ?? [];
    const formulas = new Map<number, number[]>();
    const textAt = (cell: XLSX.CellObject | undefined, row: number, column: number): string => {
      if (stale && cell?.f) noteFormula(formulas, row, column);
      return cellText(cell, date1904, row, column);
    };
    const rows = Array.from(data, (cells = [], row) =>
      withoutBlankEnd(Array.from(cells, (cell, column) => textAt(cell, row, column))),
    );
    markStale(rows, formulas);
    return { name, rows: rows.slice(0, rows.findLastIndex((row) => row.length > 0) + 1) };
  });
}

export function workbookSheets(bytes: Uint8Array, maxUnpackedBytes: number, streamAbove = STREAM_ABOVE_BYTES): Sheet[] {
  try {
    const sizes = isZip(bytes) ? unpackedSizes(bytes, maxUnpackedBytes) : new Map<string, number>();
    // SheetJS misses a percentage whose format stands on its column.
    if (sizes.has("content.xml")) return streamedOds(bytes);
    const large = [...sizes.values()].reduce((total, size) => total + size, 0) > streamAbove;
    if (large && sizes.has("xl/workbook.xml")) return streamedXlsx(bytes);
    return wholeSheets(bytes);
  } catch (error) {
    if (error instanceof Refusal) throw error;
    throw badInput(
      "file",
      `The workbook cannot be opened. It may be damaged, or protected by a password (${error instanceof Error ? error.message : error}).`,
    );
  }
}
