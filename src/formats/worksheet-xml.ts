import { Decimal } from "../base/decimal.js";
import { isPlainObject } from "../base/input.js";
import { at, range } from "../base/lists.js";
import { columnLetter } from "./sheets.js";
import type { Cell, Figure, Worksheet } from "./worksheet.js";

/** A worksheet in SpreadsheetML (ECMA-376), a row at a time. */

export const SPREADSHEET_NAMESPACE = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

export const escapeXml = (text: string): string => text.replace(/[&<>"]/g, (sign) => ENTITIES[sign] ?? sign);

/** A character that XML cannot hold is written as _xHHHH_, and so is the start of any text that looks like that. */
export const escapeText = (text: string): string =>
  escapeXml(text).replace(
    /_(?=x[\da-f]{4}_)|[^\t\n\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/giu,
    (sign) => `_x${sign.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}_`,
  );

export interface Style {
  format?: string;
  isBold?: boolean;
  wraps?: boolean;
  /** A header over numbers stands where they do. */
  isRight?: boolean;
}

/** The texts and styles of a workbook's cells. Each is stored once, and cells name it by its place. */
export interface SharedLists {
  texts: Map<string, number>;
  styles: Map<string, { place: number; style: Style }>;
}

function placeIn(list: Map<string, number>, item: string): number {
  const place = list.get(item) ?? list.size;
  list.set(item, place);
  return place;
}

/** Style 0 is the plain one, which needs no attribute. */
function styleXml(styles: SharedLists["styles"], style: Style): string {
  const { format = "", isBold, wraps, isRight } = style;
  const key = isBold || wraps || isRight ? `${!!isBold} ${!!wraps} ${!!isRight} ${format}` : format;
  if (!key) return "";
  const known = styles.get(key) ?? { place: styles.size + 1, style };
  styles.set(key, known);
  return ` s="${known.place}"`;
}

function cellXml(address: string, cell: Cell, exact: boolean, usual: Style, { texts, styles }: SharedLists): string {
  const {
    value,
    formula,
    format = usual.format,
    isBold = usual.isBold,
    wraps = usual.wraps,
  } = isPlainObject(cell) ? (cell as Exclude<Cell, Figure>) : { value: cell as Figure };
  if (value === null || value === undefined) return "";
  const formulaXml = formula ? `<f>${escapeXml(formula)}</f>` : "";
  const asText = (text: string): string =>
    formula
      ? `<c r="${address}" t="str">${formulaXml}<v>${escapeText(text)}</v></c>`
      : `<c r="${address}"${styleXml(styles, { isBold, wraps, isRight: usual.isRight })} t="s"><v>${placeIn(texts, text)}</v></c>`;
  const asNumber = (digits: string): string =>
    `<c r="${address}"${styleXml(styles, { format, isBold })}>${formulaXml}<v>${digits}</v></c>`;

  if (typeof value === "string") return asText(value);
  if (formula && typeof value === "number") return asNumber(String(value));
  const figure = new Decimal(value);
  if (!formula && (Math.abs(figure.e) > 300 || (exact && figure.sd() > 15))) return asText(figure.toString());
  // The digits go into the file as they are, and never through a float.
  return asNumber(figure.e < -7 ? figure.toExponential() : figure.toString());
}

function paneXml({ frozenRows = 0, frozenColumns = 0 }: Worksheet): string {
  if (frozenRows === 0) return "";
  const split = frozenColumns > 0 ? `xSplit="${frozenColumns}" activePane="bottomRight"` : 'activePane="bottomLeft"';
  return `<pane ySplit="${frozenRows}" ${split} topLeftCell="${columnLetter(frozenColumns)}${frozenRows + 1}" state="frozen"/>`;
}

/** A column's stored width includes 5 pixels of padding, at 6 pixels a character. */
const PADDING = 0.83;

const FIT_TO_PAGE = '<sheetPr><pageSetUpPr fitToPage="1"/></sheetPr>';
const PAGE_SETUP = '<pageSetup orientation="landscape" fitToHeight="0"/>';

function headerStyle({ rows, frozenRows = 0, isReport }: Worksheet, column: number): Style {
  if (!isReport) return {};
  const first = rows[frozenRows]?.[column];
  if (isPlainObject(first) && first.wraps) return { isBold: true, wraps: true };
  return { isBold: true, isRight: typeof (isPlainObject(first) ? first.value : first) !== "string" };
}

const POINTS_PER_LINE = 16;

/** A spreadsheet does not raise a row for its wrapped texts until they are edited. */
function heightXml(row: readonly Cell[], widths: readonly number[]): string {
  const linesOf = (cell: Cell, column: number): number =>
    isPlainObject(cell) && cell.wraps ? Math.ceil(String(cell.value).length / (widths[column] ?? at(widths, -1))) : 1;
  const lines = Math.max(1, ...row.map(linesOf));
  return lines > 1 ? ` ht="${lines * POINTS_PER_LINE}" customHeight="1"` : "";
}

export function* worksheetXml(sheet: Worksheet, lists: SharedLists): Generator<string> {
  const { rows, widths = [16], formats = [], frozenRows = 0, exact = false, isReport } = sheet;
  const letters = range(0, rows.reduce((most, { length }) => Math.max(most, length), 1) - 1).map(columnLetter);
  const extent = `A1:${at(letters, -1)}${Math.max(1, rows.length)}`;
  const columns = letters.map(
    (_, column) =>
      `<col min="${column + 1}" max="${column + 1}" width="${(widths[column] ?? at(widths, -1)) + PADDING}" customWidth="1"/>`,
  );
  yield `<worksheet xmlns="${SPREADSHEET_NAMESPACE}">${isReport ? FIT_TO_PAGE : ""}<dimension ref="${extent}"/>`;
  yield `<sheetViews><sheetView${sheet.opensFirst ? ' tabSelected="1"' : ""} workbookViewId="0">${paneXml(sheet)}</sheetView></sheetViews>`;
  yield `<cols>${columns.join("")}</cols><sheetData>`;
  for (const [index, row] of rows.entries()) {
    const cells = row.map((cell, column) =>
      cellXml(
        `${letters[column]}${index + 1}`,
        cell,
        exact,
        index < frozenRows ? headerStyle(sheet, column) : { format: formats[column] },
        lists,
      ),
    );
    yield `<row r="${index + 1}"${isReport ? heightXml(row, widths) : ""}>${cells.join("")}</row>`;
  }
  yield `</sheetData>${isReport ? PAGE_SETUP : ""}<ignoredErrors><ignoredError sqref="${extent}" numberStoredAsText="1"/></ignoredErrors></worksheet>`;
}
