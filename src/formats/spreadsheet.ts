import { stringify } from "csv-stringify/sync";
import type { Figure } from "./worksheet.js";
import { asText, notesSheet } from "./worksheet.js";
import { writeWorkbook } from "./write-workbook.js";

/** One header row over figures, with the versions that they came from. */
export interface Report {
  columns: string[];
  rows: Figure[][];
  /** The same on every row, so that a CSV keeps one header and still says what it is. */
  constants: Record<string, string>;
  /** For a workbook's second sheet. These may be users' text. */
  notes: [string, string][];
  /** A figure that a spreadsheet's 15 digits would change is written as text. */
  exact: boolean;
}

export function writeCsv({ columns, rows, constants }: Report): Uint8Array {
  const texts = Object.values(constants).map(asText);
  const lines = [
    [...columns, ...Object.keys(constants)],
    ...rows.map((row) => [
      ...row.map((figure) => (typeof figure === "string" ? asText(figure) : (figure?.toString() ?? ""))),
      ...texts,
    ]),
  ];
  return new TextEncoder().encode(stringify(lines, { record_delimiter: "windows" }));
}

export function writeXlsx({ columns, rows, constants, notes, exact }: Report): Uint8Array {
  const figures = [
    [...columns, ...Object.keys(constants)],
    ...rows.map((row) => [...row, ...Object.values(constants)]),
  ];
  return writeWorkbook([{ name: "Figures", rows: figures, frozenRows: 1, exact }, notesSheet(notes)]);
}
