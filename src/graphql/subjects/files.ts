import { badInput } from "../../base/refusal.js";
import { requireText } from "../../catalog/text.js";
import type { DECIMAL_MARKS } from "../../formats/numbers.js";
import type { DATE_ORDERS } from "../../formats/policies/dates.js";
import { requireFileSize } from "../../formats/sheets.js";
import type { FileName, Upload } from "../../jobs/upload.js";
import { builder, type Inputs, may, must } from "../builder.js";
import type { Call } from "../call.js";
import { described } from "./common.js";

/** What every input that brings a file has in common. */

export const DecimalMarkEnum = builder.enumType("DecimalMark", {
  description: "The character that marks the decimals in a file's numbers.",
  values: described<(typeof DECIMAL_MARKS)[number]>({
    POINT: "A point marks the decimals, so 1,234 is over a thousand.",
    COMMA: "A comma marks the decimals, so 1,234 lies between 1 and 2.",
  }),
});

const DateOrderEnum = builder.enumType("DateOrder", {
  description: "The order of the day and the month in a file's dates.",
  values: described<(typeof DATE_ORDERS)[number]>({
    DAY_FIRST: "The day comes first, so 01/02/2020 is 1 February.",
    MONTH_FIRST: "The month comes first, so 01/02/2020 is 2 January.",
  }),
});

const dateOrderField = (t: Inputs) =>
  t.field({
    type: DateOrderEnum,
    ...may(
      "Whether the day or the month comes first in dates such as 01/02/2020. Needed only where the file does not show the order.",
    ),
  });

const ValueMappingInput = builder.inputType("ValueMapping", {
  description: "Reads one word of a column as another, such as the status Claimed as DIED.",
  fields: (t) => ({
    column: t.string(must("The column's name, or its header in the file.")),
    from: t.string(must("The word as the file has it. Upper and lower case count as the same.")),
    to: t.string(must("The word to read in place of `from`.")),
  }),
});

/** What a book and a census both take. */
export const policyFileFields = (t: Inputs) => ({
  values: t.field({
    type: [ValueMappingInput],
    ...may("Words in the file's cells that are to be read as other words."),
  }),
  dateOrder: dateOrderField(t),
  dayOfYear: t.string(
    may(
      'The month and day of dates that give only a year, such as "07-01". A date with a year and a month takes only the day. Left out, Graunt asks where the file has such dates.',
    ),
  ),
});

export const FileNameType = builder.objectRef<FileName>("SourceFile").implement({
  description: "The name and hash of a file that data was read from.",
  fields: (t) => ({
    name: t.exposeString("name", { description: "The file's name, as the sender gave it." }),
    sha256: t.exposeString("sha256", { description: "The SHA-256 of the file's bytes, in hexadecimal." }),
  }),
});

export const ColumnFilter = builder.inputType("ColumnFilter", {
  description: "Keeps only the rows of a file or a portfolio whose `column` holds `value`.",
  fields: (t) => ({
    column: t.string(must("The header or the name of the column to look in.")),
    value: t.string(must("The value that a row must have in `column`.")),
  }),
});

export const uploadFields = (t: Inputs) => ({
  fileName: t.string(
    must(
      "The file's name, which is kept for the record. Graunt tells the format from the bytes, and not from the name.",
    ),
  ),
  base64: t.string(may("The file's bytes in base64, in place of `file`.")),
  file: t.field({ type: "File", description: "The file as an upload in a multipart request, in place of `base64`." }),
});

export const fileFields = (t: Inputs) => ({
  ...uploadFields(t),
  sheet: t.string(may("The name of the workbook's sheet to read, or the number of a table in an XTbML file.")),
  filter: t.field({
    type: [ColumnFilter],
    ...may(
      "The rows to keep, in a file that stacks several years or sexes, or that holds policies which are not wanted.",
    ),
  }),
  encoding: t.string(
    may("A text file's character encoding, such as windows-1251. Left out, Graunt detects the encoding."),
  ),
  decimalMark: t.field({
    type: DecimalMarkEnum,
    ...may("The decimal mark in numbers such as 1,234. Needed only where the file does not show the mark."),
  }),
});

export async function uploadOf(
  call: Call,
  { fileName, base64, file }: { fileName: string; base64?: string | null; file?: File | null },
): Promise<Upload> {
  requireText("fileName", fileName, 300);
  const limits = { maxFileBytes: call.limits.MAX_FILE_BYTES, maxUnpackedBytes: call.limits.MAX_UNPACKED_BYTES };
  if (file && base64 == null) {
    requireFileSize(file.size, limits);
    return { name: fileName, content: new Uint8Array(await file.arrayBuffer()), limits };
  }
  if (base64 == null || file) throw badInput("base64", "Give exactly one of base64 and file.");
  return { name: fileName, content: base64, limits };
}
