import { badInput } from "../../base/refusal.js";
import { requireText } from "../../catalog/text.js";
import { DATE_ORDERS } from "../../formats/experience/dates.js";
import { DECIMAL_MARKS } from "../../formats/numbers.js";
import { requireFileSize } from "../../formats/sheets.js";
import type { FileName, Upload } from "../../jobs/upload.js";
import { builder, type Inputs, may, must } from "../builder.js";
import type { Call } from "../call.js";

/** What every input that brings a file has in common. */

export const DecimalMarkEnum = builder.enumType("DecimalMark", { values: DECIMAL_MARKS });

const DateOrderEnum = builder.enumType("DateOrder", { values: DATE_ORDERS });

export const dateOrderField = (t: Inputs) =>
  t.field({ type: DateOrderEnum, ...may("Settles dates such as 01/02/2020.") });

export const FileNameType = builder.objectRef<FileName>("SourceFile").implement({
  fields: (t) => ({ name: t.exposeString("name"), sha256: t.exposeString("sha256") }),
});

const ColumnFilter = builder.inputType("ColumnFilter", {
  description: "Keeps the rows whose `column` holds `value`.",
  fields: (t) => ({ column: t.string(must()), value: t.string(must()) }),
});

export const uploadFields = (t: Inputs) => ({
  fileName: t.string(must("Kept for the record. The format is told from the bytes.")),
  base64: t.string(may("The file's bytes. Give this or `file`.")),
  file: t.field({ type: "File" }),
});

export const fileFields = (t: Inputs) => ({
  ...uploadFields(t),
  sheet: t.string(may("A workbook's sheet, or the number of a table in an XTbML file.")),
  filter: t.field({ type: [ColumnFilter], ...may("For a file with years or sexes stacked.") }),
  encoding: t.string(may("Such as windows-1251, where a text's encoding is not told right.")),
  decimalMark: t.field({ type: DecimalMarkEnum, ...may("Settles numbers such as 1,234.") }),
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
