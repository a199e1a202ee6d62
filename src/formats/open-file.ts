import { badInput } from "../base/refusal.js";
import { delimiterOf, textRows } from "./delimited.js";
import { decodeText, encodingOf } from "./encoding.js";
import { type FileLimits, requireFileSize } from "./sheets.js";
import { isWorkbook, workbookSheets } from "./workbook.js";

/** Its rows can be gone through more than once. Those of a text are split as they are needed. */
export interface OpenedSheet {
  name: string | null;
  rows: Iterable<string[]>;
}

export type OpenedFile = { encoding: string | null; delimiter: string | null } & (
  | { format: "workbook" | "delimited text" | "aligned text"; sheets: OpenedSheet[] }
  | { format: "XML"; xml: string }
);

/** Goes by the bytes, as a file's name often lies. */
export function openFile(bytes: Uint8Array, chosenEncoding: string | undefined, limits: FileLimits): OpenedFile {
  requireFileSize(bytes.length, limits);
  if (isWorkbook(bytes))
    return {
      format: "workbook",
      sheets: workbookSheets(bytes, limits.maxUnpackedBytes),
      encoding: null,
      delimiter: null,
    };

  const encoding = encodingOf(bytes, chosenEncoding);
  const text = decodeText(bytes, encoding);
  if (text.trim() === "") throw badInput("file", "The file is empty.");
  if (text.startsWith("%PDF") || text.slice(0, 2000).includes("\0")) {
    throw badInput("file", "The file is neither text nor a workbook. Save it as CSV, xlsx, xls, ods or XTbML.");
  }
  if (/^\s*<[?!a-z]/i.test(text)) return { format: "XML", xml: text.trimStart(), encoding, delimiter: null };
  const delimiter = delimiterOf(text);
  return {
    format: delimiter ? "delimited text" : "aligned text",
    sheets: [{ name: null, rows: textRows(text, delimiter) }],
    encoding,
    delimiter,
  };
}
