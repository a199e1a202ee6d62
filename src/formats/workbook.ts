import * as XLSX from "@e965/xlsx";
import * as codepages from "@e965/xlsx/dist/cpexcel";
import { badInput, Refusal } from "../base/refusal.js";
import type { Sheet } from "./sheets.js";
import { streamedOds } from "./streamed-ods.js";
import { streamedXlsx } from "./streamed-xlsx.js";
import { cellText, withoutBlankEnd } from "./workbook-cells.js";
import { unpackedSizes } from "./zip.js";

XLSX.set_cptable(codepages);

/** SheetJS forgives more, but takes over ten times the memory of what it reads. A larger workbook is streamed. */
const STREAM_ABOVE_BYTES = 16 * 2 ** 20;

const startsWith = (bytes: Uint8Array, hex: string): boolean =>
  Buffer.from(bytes.subarray(0, hex.length / 2)).toString("hex") === hex;
const isZip = (bytes: Uint8Array): boolean => startsWith(bytes, "504b0304");
export const isWorkbook = (bytes: Uint8Array): boolean => isZip(bytes) || startsWith(bytes, "d0cf11e0");

function wholeSheets(bytes: Uint8Array): Sheet[] {
  const workbook = XLSX.read(bytes, { dense: true, cellNF: true, cellText: false, cellHTML: false });
  const date1904 = workbook.Workbook?.WBProps?.date1904 ?? false;
  return workbook.SheetNames.map((name) => {
    const data: (XLSX.CellObject[] | undefined)[] = workbook.Sheets[name]?.["!data"] ?? [];
    const rows = Array.from(data, (row = []) => withoutBlankEnd(Array.from(row, (cell) => cellText(cell, date1904))));
    return { name, rows };
  });
}

export function workbookSheets(bytes: Uint8Array, maxUnpackedBytes: number, streamAbove = STREAM_ABOVE_BYTES): Sheet[] {
  try {
    const sizes = isZip(bytes) ? unpackedSizes(bytes, maxUnpackedBytes) : new Map<string, number>();
    if ([...sizes.values()].reduce((total, size) => total + size, 0) > streamAbove) {
      if (sizes.has("xl/workbook.xml")) return streamedXlsx(bytes);
      if (sizes.has("content.xml")) return streamedOds(bytes);
    }
    return wholeSheets(bytes);
  } catch (error) {
    if (error instanceof Refusal) throw error;
    throw badInput(
      "file",
      `The workbook cannot be opened. It may be damaged, or protected by a password (${error instanceof Error ? error.message : error}).`,
    );
  }
}
