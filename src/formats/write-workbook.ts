import * as XLSX from "@e965/xlsx";
import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import { Decimal } from "../base/decimal.js";
import { isPlainObject } from "../base/input.js";
import { at, range } from "../base/lists.js";
import type { Cell, Figure, Worksheet } from "./worksheet.js";

function cellObject(cell: Cell, exact: boolean, columnFormat: string | undefined): XLSX.CellObject | null {
  const {
    value: figure,
    formula: f,
    format: z = columnFormat,
  } = isPlainObject(cell) ? (cell as Exclude<Cell, Figure>) : { value: cell as Figure };
  if (figure === null) return null;
  if (typeof figure === "string") return { t: "s", v: figure, ...(f && { f }) };
  const value = new Decimal(figure);
  if (!f && (Math.abs(value.e) > 300 || (exact && value.sd() > 15))) return { t: "s", v: value.toString() };
  // The digits go into the file as they are, and never through a float.
  return { t: "n", v: value.e < -7 ? value.toExponential() : value.toString(), ...(f && { f }), ...(z && { z }) };
}

/** SheetJS writes no panes. */
function withPane(xml: string, { frozenRows = 0, frozenColumns = 0 }: Worksheet): string {
  if (frozenRows === 0) return xml;
  const corner = XLSX.utils.encode_cell({ r: frozenRows, c: frozenColumns });
  const split = frozenColumns > 0 ? `xSplit="${frozenColumns}" activePane="bottomRight"` : 'activePane="bottomLeft"';
  return xml.replace(
    /<sheetView ([^>]*)\/>/,
    `<sheetView $1><pane ySplit="${frozenRows}" ${split} topLeftCell="${corner}" state="frozen"/></sheetView>`,
  );
}

export function writeWorkbook(sheets: readonly Worksheet[]): Uint8Array {
  const workbook = XLSX.utils.book_new();
  for (const { name, rows, widths = [16], formats = [], frozenRows = 0, exact = false } of sheets) {
    const sheet = XLSX.utils.aoa_to_sheet(
      rows.map((row, index) =>
        row.map((cell, column) => cellObject(cell, exact, index < frozenRows ? undefined : formats[column])),
      ),
    );
    const width = rows.reduce((most, { length }) => Math.max(most, length), 0);
    sheet["!cols"] = range(0, width - 1).map((column) => ({ wch: widths[column] ?? at(widths, -1) }));
    XLSX.utils.book_append_sheet(workbook, sheet, name);
  }
  const files = unzipSync(new Uint8Array(XLSX.write(workbook, { type: "array", bookType: "xlsx", bookSST: true })));
  for (const [index, sheet] of sheets.entries()) {
    const path = `xl/worksheets/sheet${index + 1}.xml`;
    files[path] = strToU8(withPane(strFromU8(files[path] as Uint8Array), sheet));
  }
  // A fixed time, so that the same figures have the same bytes and the same ETag.
  return zipSync(files, { mtime: "2000-01-01T12:00:00" });
}
