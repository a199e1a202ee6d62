import { stringify } from "csv-stringify/sync";
import type { Notice } from "../../base/notice.js";
import type { Version } from "../../catalog/versions/version.js";
import { nameOf } from "../../catalog/versions/version.js";
import { asText, type Worksheet } from "../../formats/worksheet.js";
import type { Call } from "../../graphql/call.js";
import { ENGINE } from "../../quotes/engine.js";
import type { Answer } from "./exchange.js";
export type Format = "csv" | "xlsx" | "xml" | "yaml" | "json";

const CONTENT_TYPES: Record<Format, string> = {
  csv: "text/csv; charset=utf-8",
  xlsx: "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
  xml: "application/xml; charset=utf-8",
  yaml: "application/yaml; charset=utf-8",
  json: "application/json; charset=utf-8",
};

/**
 * The versions behind a download, as text. The text has only keys and hashes, so no user's free text gets into a CSV.
 */
export async function versionsText(call: Call, versions: readonly Version[]): Promise<string> {
  const texts = versions.map(
    async (version) =>
      `${version.type} ${version.key} v${version.version} sha256:${version.hash}${(await call.source.withdrawal(version)) ? " WITHDRAWN" : ""}`,
  );
  return (await Promise.all(texts)).join(" + ");
}

export function sourceNotes(versions: readonly Version[], notices: readonly Notice[]): [string, string][] {
  return [
    ...versions.flatMap((version): [string, string][] => [
      [nameOf(version), version.title],
      ["SHA-256", version.hash],
      ["Source", version.source ?? ""],
    ]),
    ...notices.map(({ code, message }): [string, string] => [code, message]),
  ];
}

/**
 * Writes rows as CSV in which no cell is a formula. Quotes keep a spreadsheet that splits at semicolons or tabs from
 * starting a new cell within a user's text.
 */
export const textLines = (rows: readonly (readonly string[])[]): string =>
  stringify(
    rows.map((row) => row.map(asText)),
    { record_delimiter: "windows", quoted_match: /[;\t\r\n]/ },
  );

export const download = (name: string, format: Format, body: Answer["body"]): Answer => ({
  status: 200,
  body,
  headers: { "content-type": CONTENT_TYPES[format], "content-disposition": `attachment; filename="${name}.${format}"` },
});

export async function workbookDownload(call: Call, name: string, sheets: Worksheet[]): Promise<Answer> {
  const cells = sheets.reduce((total, { rows }) => total + rows.length * (rows.at(-1)?.length ?? 0), 0);
  return download(name, "xlsx", await call.run("writeWorkbook", 20_000 + 3 * cells, sheets));
}

/** The worksheet that lists what was asked for, and then each version with its hash. */
export function basisSheet(
  asked: readonly [string, string][],
  versions: readonly Version[],
  notices: readonly Notice[],
): Worksheet {
  const rows = [
    ["what", "value", "version", "SHA-256", "title"],
    ...asked,
    ...versions.map(({ type, key, version, hash, title }) => [type, key, version, hash, title]),
    ["Engine", ENGINE],
    ...notices.map(({ code, message }) => [code, message]),
  ];
  return { name: "Basis", rows, widths: [24, 32, 8, 68, 60], frozenRows: 1 };
}
