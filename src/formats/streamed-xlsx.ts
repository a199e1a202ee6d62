import * as XLSX from "@e965/xlsx";
import { range } from "../base/lists.js";
import type { Sheet } from "./sheets.js";
import { markStale, noteFormula } from "./uncalculated.js";
import { cellText, DATE_FORMAT, withoutBlankEnd } from "./workbook-cells.js";
import { type Attributes, type XmlReader, xmlPart } from "./xml-part.js";
import { readParts, unreadSheet } from "./zip.js";

const MAX_ROWS = 2 ** 20;
/** Excel has these built in, so a file does not declare them. */
const EAST_ASIAN_DATE_FORMATS = [...range(27, 36), ...range(50, 58)];

/** What the cells of all sheets refer to. */
interface Book {
  sheets: { name: string; id: string | undefined }[];
  paths: Map<string | undefined, string>;
  strings: string[];
  /** The number format of each style. */
  formats: string[];
  date1904: boolean;
  /** It asks to be calculated when it is opened. */
  stale: boolean;
}

const unescaped = (text: string): string =>
  text.replace(/_x([0-9a-f]{4})_/gi, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)));

/** Gathers the text of <t> and <v>, but not the reading aids of Japanese text. */
class Texts {
  #text: string | undefined;
  #wanted = false;
  #phonetic = false;

  open(name: string): void {
    if (name === "rPh") this.#phonetic = true;
    this.#wanted = (name === "t" || name === "v") && !this.#phonetic;
  }

  add(text: string): void {
    if (this.#wanted) this.#text = (this.#text ?? "") + text;
  }

  close(name: string): void {
    if (name === "rPh") this.#phonetic = false;
    this.#wanted = false;
  }

  take(): string | undefined {
    const text = this.#text;
    this.#text = undefined;
    return text;
  }
}

function readBook(bytes: Uint8Array): Book {
  const book: Book = { sheets: [], paths: new Map(), strings: [], formats: [], date1904: false, stale: false };
  const codes: Record<string, string | undefined> = { ...XLSX.SSF.get_table() };
  for (const id of EAST_ASIAN_DATE_FORMATS) codes[id] = DATE_FORMAT;
  const texts = new Texts();
  let inCellStyles = false;
  const readers: Record<string, XmlReader> = {
    "xl/workbook.xml": {
      open(name, attributes) {
        if (name === "workbookPr") book.date1904 = attributes.date1904 === "1" || attributes.date1904 === "true";
        if (name === "calcPr") book.stale = ["1", "true"].includes(attributes.fullCalcOnLoad ?? "");
        const id = Object.entries(attributes).find(([key]) => key.endsWith(":id"))?.[1];
        if (name === "sheet") book.sheets.push({ name: unescaped(attributes.name ?? ""), id });
      },
    },
    "xl/_rels/workbook.xml.rels": {
      open: (_, { Id, Target = "" }) => book.paths.set(Id, Target.startsWith("/") ? Target.slice(1) : `xl/${Target}`),
    },
    "xl/sharedstrings.xml": {
      open: (name) => texts.open(name),
      text: (text) => texts.add(text),
      close: (name) => (name === "si" ? book.strings.push(unescaped(texts.take() ?? "")) : texts.close(name)),
    },
    "xl/styles.xml": {
      open(name, { numFmtId = "0", formatCode }) {
        if (name === "numFmt" && book.formats.length === 0) codes[numFmtId] = formatCode;
        if (name === "cellXfs") inCellStyles = true;
        if (name === "xf" && inCellStyles) book.formats.push(codes[numFmtId] ?? "General");
      },
      close(name) {
        if (name === "cellXfs") inCellStyles = false;
      },
    },
  };
  readParts(bytes, (path) => {
    const reader = Object.hasOwn(readers, path.toLowerCase()) && readers[path.toLowerCase()];
    return reader ? xmlPart(reader) : undefined;
  });
  return book;
}

function cellOf({ t, s }: Attributes, text: string | undefined, formula: boolean, book: Book): XLSX.CellObject {
  if (text === undefined) return { t: "z", f: formula && t !== "str" ? "=" : undefined };
  if (t === "e") return { t, w: text };
  if (t === "b") return { t, v: text === "1" || text === "true" };
  if (t === "d") return { t: "s", v: text.slice(0, 10) };
  if (t === "s") return { t, v: book.strings[Number(text)] };
  if (t === "str" || t === "inlineStr") return { t: "s", v: unescaped(text) };
  return { t: "n", v: Number.parseFloat(text), z: book.formats[Number(s ?? 0)] ?? "General" };
}

function sheetReader(rows: string[][], book: Book): XmlReader {
  const texts = new Texts();
  let cells: string[] = [];
  let cell: Attributes = {};
  let formula = false;
  const formulas = new Map<number, number[]>();
  return {
    open(name, attributes) {
      texts.open(name);
      if (name === "c") [cell, formula] = [attributes, false];
      else if (name === "f") formula = true;
      else if (name === "row") while (rows.length < Math.min(Number(attributes.r ?? 0), MAX_ROWS) - 1) rows.push([]);
    },
    text: (text) => texts.add(text),
    close(name) {
      texts.close(name);
      if (name === "c") {
        const column = cell.r ? Math.min(XLSX.utils.decode_cell(cell.r).c, 2 ** 14) : cells.length;
        while (cells.length < column) cells.push("");
        cells[column] = cellText(cellOf(cell, texts.take(), formula, book), book.date1904, rows.length, column);
        if (formula && book.stale) noteFormula(formulas, rows.length, column);
      } else if (name === "sheetData") markStale(rows, formulas);
      else if (name === "row") {
        rows.push(withoutBlankEnd(cells));
        cells = [];
      }
    },
  };
}

/** An xlsx file's cells as text, with no more in memory than that text. */
export function streamedXlsx(bytes: Uint8Array): Sheet[] {
  const book = readBook(bytes);
  const sheets = book.sheets.map(({ name, id }) => ({ name, path: book.paths.get(id), rows: [] as string[][] }));
  const unread = new Set(sheets);
  readParts(bytes, (path) => {
    const sheet = sheets.find((each) => each.path?.toLowerCase() === path.toLowerCase());
    if (sheet) unread.delete(sheet);
    return sheet && xmlPart(sheetReader(sheet.rows, book));
  });
  const [missing] = unread;
  if (missing) throw unreadSheet(missing.name);
  return sheets.map(({ name, rows }) => ({
    name,
    rows: rows.slice(0, rows.findLastIndex((row) => row.length > 0) + 1),
  }));
}
