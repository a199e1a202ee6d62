import { decodeXML } from "entities";
import { XMLParser, XMLValidator } from "fast-xml-parser";
import { at } from "../../base/lists.js";
import { badInput } from "../../base/refusal.js";
import { shortened } from "../../base/shortened.js";
import type { TableAbout } from "../../base/table-about.js";
import { cleanCell } from "../text.js";

/** XTbML and the SOA's CSV export: two spellings of one model. */

export interface AxisDefinition {
  name: string;
  min: string;
  max: string;
}

export interface SoaTable {
  description: string;
  scalingFactor: string;
  axes: AxisDefinition[];
  values: { row: number | null; place: string[]; text: string }[];
}

export interface SoaFile {
  name: string;
  contentType: string;
  about: TableAbout;
  tables: SoaTable[];
}

const parser = new XMLParser({
  ignoreAttributes: false,
  parseTagValue: false,
  processEntities: false,
  removeNSPrefix: true,
});
const children = (node: unknown, name: string): unknown[] => [Object(node)[name] ?? []].flat();
const textOf = (node: unknown): string =>
  cleanCell(decodeXML(String(typeof node === "object" ? (Object(node)["#text"] ?? "") : (node ?? ""))));
const childText = (node: unknown, name: string): string => textOf(children(node, name)[0]);

const LONGEST_TEXT = 2000;

const aboutOf = (given: TableAbout): TableAbout =>
  Object.fromEntries(
    Object.entries(given).flatMap(([name, text]) =>
      text && text !== "0" ? [[name, shortened(text, LONGEST_TEXT)]] : [],
    ),
  );

function xmlValues(node: unknown, place: readonly string[]): SoaTable["values"] {
  const placed = (child: unknown): string[] => [...place, ...children(child, "@_t").map(textOf)];
  return [
    ...children(node, "Y").map((cell) => ({ row: null, place: placed(cell), text: textOf(cell) })),
    ...children(node, "Axis").flatMap((axis) => xmlValues(axis, placed(axis))),
  ];
}

export function parseXtbml(xml: string): SoaFile {
  if (/<!ENTITY/i.test(xml))
    throw badInput(
      "file",
      "The XML declares entities. They are not expanded, and XTbML needs none: remove the DOCTYPE.",
    );
  const verdict = XMLValidator.validate(xml);
  if (verdict !== true) throw badInput("file", `The XML is malformed at line ${verdict.err.line}: ${verdict.err.msg}`);
  let document: unknown;
  try {
    document = parser.parse(xml);
  } catch (error) {
    throw badInput("file", `The XML cannot be read: ${error instanceof Error ? error.message : error}`);
  }
  const [root] = children(document, "XTbML");
  if (!root) throw badInput("file", "The file is XML, but not XTbML. Save it as CSV, xlsx, xls, ods or XTbML.");

  const [classification] = children(root, "ContentClassification");
  const [nation] = children(children(children(root, "Table")[0], "MetaData")[0], "Nation");
  const tables = children(root, "Table").map((table) => {
    const [meta] = children(table, "MetaData");
    return {
      description: childText(meta, "TableDescription") || childText(classification, "TableDescription"),
      scalingFactor: childText(meta, "ScalingFactor"),
      axes: children(meta, "AxisDef").map((axis) => ({
        name: childText(axis, "AxisName") || childText(axis, "@_id"),
        min: childText(axis, "MinScaleValue"),
        max: childText(axis, "MaxScaleValue"),
      })),
      values: xmlValues(children(table, "Values")[0], []),
    };
  });
  return {
    name: childText(classification, "TableName"),
    contentType: childText(classification, "ContentType"),
    about: aboutOf({
      provider: childText(classification, "ProviderName"),
      providerDomain: childText(classification, "ProviderDomain"),
      country: textOf(nation),
      countryCode: childText(nation, "@_tc"),
      identity: childText(classification, "TableIdentity"),
      citation: childText(classification, "TableReference"),
    }),
    tables,
  };
}

/** Undefined where the rows are not the SOA's export. */
export function parseSoaRows(rows: readonly string[][]): SoaFile | undefined {
  const isGridHeader = (row: readonly string[]): boolean => row.some((cell) => /^row ?\\ ?column$/i.test(cell));
  if (!rows.some(isGridHeader)) return undefined;

  const tables: SoaTable[] = [];
  const fields = new Map<string, string[]>();
  const field = (name: string, index = 0): string => fields.get(name)?.[index] ?? "";
  let columns: string[] | undefined;
  const indent = rows.find(isGridHeader)?.findIndex(Boolean);
  for (const [index, row] of rows.entries()) {
    const [first = "", ...rest] = row.slice(indent);
    if (isGridHeader(row)) {
      columns = rest;
      const axes = (fields.get("axisname") ?? fields.get("id") ?? ["Age"]).map((name, axis) => ({
        name,
        min: field("minscalevalue", axis),
        max: field("maxscalevalue", axis),
      }));
      tables.push({
        description: field("table description"),
        scalingFactor: field("scaling factor"),
        axes,
        values: [],
      });
    } else if (/:$|^table #/i.test(first)) {
      columns = undefined;
      fields.set(first.replace(/^.*->|:$/g, "").toLowerCase(), rest.filter(Boolean));
    } else if (columns && first && (rest.some(Boolean) || /^\d+$/.test(first))) {
      const table = at(tables, -1);
      const twoAxes = table.axes.length > 1 && columns.filter(Boolean).length > 1;
      for (const [column, name] of columns.entries()) {
        if (name)
          table.values.push({ row: index + 1, place: twoAxes ? [first, name] : [first], text: rest[column] ?? "" });
      }
    }
  }
  const about = aboutOf({
    provider: field("provider name"),
    providerDomain: field("provider domain"),
    country: field("nation"),
    identity: field("table identity"),
    citation: field("table reference"),
  });
  return { name: field("table name"), contentType: field("content type"), about, tables };
}
