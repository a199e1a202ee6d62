import type * as XLSX from "@e965/xlsx";
import type { Sheet } from "./sheets.js";
import { cellText } from "./workbook-cells.js";
import { type Attributes, type XmlReader, xmlPart } from "./xml-part.js";
import { readParts } from "./zip.js";

const MAX_ROWS = 2 ** 20;
const MAX_COLUMNS = 2 ** 14;

function cellOf(attributes: Attributes, text: string): XLSX.CellObject {
  const type = attributes["office:value-type"];
  if (attributes["calcext:value-type"] === "error") return { t: "e", w: text };
  if (type === "date") return { t: "s", v: attributes["office:date-value"]?.slice(0, 10) };
  if (type === "boolean") return { t: "b", v: attributes["office:boolean-value"] === "true" };
  if (type === "float" || type === "currency" || type === "percentage")
    return {
      t: "n",
      v: Number.parseFloat(attributes["office:value"] ?? ""),
      z: type === "percentage" || text.endsWith("%") ? "0%" : "General",
    };
  return type || text
    ? { t: "s", v: attributes["office:string-value"] ?? text }
    : { t: "z", f: attributes["table:formula"] };
}

/** A run of blanks often reaches to the sheet's edge, so it is filled in only once something follows it. */
class Runs<T> {
  readonly items: T[] = [];
  #blanks = 0;

  constructor(
    private readonly blank: T,
    private readonly most: number,
  ) {}

  /** The index of the item to come. */
  get next(): number {
    return this.items.length + this.#blanks;
  }

  add(item: T | undefined, times = "1"): void {
    if (item === undefined) {
      this.#blanks += Number(times);
      return;
    }
    if (!(this.items.length + this.#blanks + Number(times) <= this.most))
      throw new Error("it has more cells than a sheet can");
    for (; this.#blanks > 0; this.#blanks--) this.items.push(this.blank);
    for (let count = 0; count < Number(times); count++) this.items.push(item);
  }
}

/** An ods file's cells as text, with no more in memory than that text. */
export function streamedOds(bytes: Uint8Array): Sheet[] {
  const sheets: Sheet[] = [];
  let rows = new Runs<string[]>([], MAX_ROWS);
  let cells = new Runs("", MAX_COLUMNS);
  let [row, cell]: [Attributes, Attributes] = [{}, {}];
  let [text, inParagraph, inComment] = ["", false, false];
  const isCell = (name: string): boolean => name === "table-cell" || name === "covered-table-cell";

  const reader: XmlReader = {
    open(name, attributes) {
      if (isCell(name)) [cell, text] = [attributes, ""];
      else if (name === "p") inParagraph = true;
      else if (name === "table-row") [row, cells] = [attributes, new Runs("", MAX_COLUMNS)];
      else if (name === "annotation") inComment = true;
      else if (name === "table") {
        rows = new Runs<string[]>([], MAX_ROWS);
        sheets.push({ name: attributes["table:name"] ?? "", rows: rows.items });
      }
      if (text && !inComment && ["p", "s", "tab", "line-break"].includes(name)) text += " ";
    },
    text(more) {
      if (inParagraph && !inComment) text += more;
    },
    close(name) {
      if (isCell(name))
        cells.add(
          cellText(cellOf(cell, text), false, rows.next, cells.next) || undefined,
          cell["table:number-columns-repeated"],
        );
      else if (name === "p") inParagraph = false;
      else if (name === "table-row")
        rows.add(cells.items.length > 0 ? [...cells.items] : undefined, row["table:number-rows-repeated"]);
      else if (name === "annotation") inComment = false;
    },
  };
  readParts(bytes, (path) => (path === "content.xml" ? xmlPart(reader) : undefined));
  return sheets;
}
