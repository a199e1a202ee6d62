import * as XLSX from "@e965/xlsx";
import { stringify } from "csv-stringify/sync";
import { Decimal } from "../base/decimal.js";

export type Figure = Decimal | number | string | null;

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
  const asText = (text: string): string => text.replace(/^[=+\-@\t\r]/, "'$&");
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

function figureCell(figure: Figure, exact: boolean): XLSX.CellObject | null {
  if (figure === null) return null;
  if (typeof figure === "string") return { t: "s", v: figure };
  const value = new Decimal(figure);
  if (Math.abs(value.e) > 300 || (exact && value.sd() > 15)) return { t: "s", v: value.toString() };
  // The digits go into the file as they are, and never through a float.
  return { t: "n", v: value.e < -7 ? value.toExponential() : value.toString() };
}

export function writeXlsx({ columns, rows, constants, notes, exact }: Report): Uint8Array {
  const header = [...columns, ...Object.keys(constants)];
  const sheet = XLSX.utils.aoa_to_sheet([
    header,
    ...rows.map((row) => [...row.map((figure) => figureCell(figure, exact)), ...Object.values(constants)]),
  ]);
  sheet["!cols"] = header.map(() => ({ wch: 16 }));
  const about = XLSX.utils.aoa_to_sheet(notes);
  about["!cols"] = [{ wch: 36 }, { wch: 100 }];

  const workbook = XLSX.utils.book_new();
  XLSX.utils.book_append_sheet(workbook, sheet, "Figures");
  XLSX.utils.book_append_sheet(workbook, about, "Sources");
  return new Uint8Array(XLSX.write(workbook, { type: "array", bookType: "xlsx", compression: true, bookSST: true }));
}
