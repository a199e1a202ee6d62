import { stringify } from "csv-stringify/sync";
import { Decimal } from "../base/decimal.js";
import type { Cell, Figure, Worksheet } from "./worksheet.js";
import { asText, formatsOf, notesSheet } from "./worksheet.js";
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
  /** In a CSV, small values get an exponent. */
  scientific?: boolean;
  /** For a workbook: its cells in place of `rows` and `constants`, where they have formulas, and further sheets. */
  live?: Cell[][];
  sheets?: Worksheet[];
}

export function writeCsv({ columns, rows, constants, scientific }: Report): Uint8Array {
  // pandas counts leading zeros among the 17 digits that it reads.
  const numberText = (figure: Decimal | number | null): string =>
    scientific && figure instanceof Decimal && figure.e < -1 ? figure.toExponential() : (figure?.toString() ?? "");
  const texts = Object.values(constants).map(asText);
  const lines = [
    [...columns, ...Object.keys(constants)],
    ...rows.map((row) => [
      ...row.map((figure) => (typeof figure === "string" ? asText(figure) : numberText(figure))),
      ...texts,
    ]),
  ];
  return new TextEncoder().encode(stringify(lines, { record_delimiter: "windows" }));
}

export function writeXlsx({ columns, rows, constants, notes, exact, live, sheets = [] }: Report): Uint8Array {
  const header = [...columns, ...Object.keys(constants)];
  const figures = [header, ...(live ?? rows.map((row) => [...row, ...Object.values(constants)]))];
  const first = { name: "Figures", rows: figures, frozenRows: 1, frozenColumns: 1, exact, widths: [12, 20] };
  return writeWorkbook([{ ...first, formats: exact ? undefined : formatsOf(rows) }, notesSheet(notes), ...sheets]);
}
