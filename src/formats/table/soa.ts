import { XMLParser, XMLValidator } from "fast-xml-parser";
import { at } from "../../base/lists.js";
import type { Notice } from "../../base/notice.js";
import { badInput } from "../../base/refusal.js";
import { cleanCell } from "../text.js";
import type { Candidate, Entry } from "./candidate.js";
import { announcedRole } from "./series.js";
import { type ColumnRole, roleOf } from "./vocabulary.js";

/** XTbML and the SOA's CSV export: two spellings of one model. */

interface AxisDefinition {
  name: string;
  min: string;
  max: string;
}

interface SoaTable {
  description: string;
  scalingFactor: string;
  axes: AxisDefinition[];
  values: { row: number | null; place: string[]; text: string }[];
}

export interface SoaFile {
  name: string;
  contentType: string;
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
  cleanCell(String(typeof node === "object" ? (Object(node)["#text"] ?? "") : (node ?? "")));
const childText = (node: unknown, name: string): string => textOf(children(node, name)[0]);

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
  return { name: field("table name"), contentType: field("content type"), tables };
}

function axisOf({ name }: AxisDefinition): "age" | "duration" | "year" {
  if (/duration|policy year/i.test(name)) return "duration";
  if (/age/i.test(name)) return "age";
  if (/year/i.test(name)) return "year";
  throw badInput("file", `The table runs along "${name}". Only age, duration and year can be read.`);
}

function entriesOf({ axes, values }: SoaTable): Entry[] {
  const names = axes.length > 0 ? axes.map(axisOf) : ["age"];
  return values.map(({ row, place, text }) => {
    if (place.length === 0 || place.length > names.length || !place.every((position) => /^\d{1,4}$/.test(position))) {
      throw badInput(
        "file",
        `The value "${text}" stands at "${place.join(", ")}", which is no ${names.join(" and ")}.`,
      );
    }
    const along = (axis: string): number | null =>
      place[names.indexOf(axis)] === undefined ? null : Number(place[names.indexOf(axis)]);
    const age = along("age");
    return { row, age: age === null ? null : { from: age }, duration: along("duration"), year: along("year"), text };
  });
}

function rangeNotices({ axes: [axis], values }: SoaTable): Notice[] {
  const held = [...new Set(values.map(({ place }) => Number(place[0])))];
  const [min, max] = [Math.min(...held), Math.max(...held)];
  if (!axis?.min || (Number(axis.min) === min && Number(axis.max) === max)) return [];
  return [
    {
      code: "DECLARED_RANGE_WRONG",
      message: `The file declares ${axis.name} ${axis.min} to ${axis.max}, but its values run from ${min} to ${max}. The values were followed.`,
    },
  ];
}

function roleIn(file: SoaFile, { description }: SoaTable): ColumnRole {
  const announced = announcedRole([file.contentType]);
  if (announced !== "unknown") return announced;
  if (/incidence/i.test(description)) return "incidence";
  if (!/life table/i.test(file.contentType)) return "q";
  return roleOf(description) === "l" ? "l" : "unknown";
}

const isSelectPart = ({ axes, values }: SoaTable): boolean =>
  values.some(({ place }) => place.length === 2) && axes.some(({ name }) => /duration/i.test(name));
const isUltimatePart = ({ axes, values }: SoaTable): boolean =>
  /age/i.test(axes[0]?.name ?? "") && values.every(({ place }) => place.length === 1);

/** A select part and the ultimate part after it are one table. Its `sheet` is its number in the file. */
export function soaCandidates(file: SoaFile): (Candidate & { name: string })[] {
  const wholes: SoaTable[][] = [];
  for (const table of file.tables.filter(({ values }) => values.length > 0)) {
    const open = wholes.at(-1);
    if (open?.every(isSelectPart) && isUltimatePart(table)) open.push(table);
    else wholes.push([table]);
  }
  if (wholes.length === 0) throw badInput("file", "The file has no table with values.");

  return wholes.map((parts, index) => {
    const first = at(parts, 0);
    const name = String(index + 1);
    const read: Candidate["read"] = () => {
      const scalingFactor = Number(first.scalingFactor || 0);
      if (
        !Number.isInteger(scalingFactor) ||
        Math.abs(scalingFactor) > 12 ||
        parts.some((part) => part.scalingFactor !== first.scalingFactor)
      ) {
        throw badInput(
          "file",
          `The scaling factor must be one small whole number, not "${parts.map((part) => part.scalingFactor).join(", ")}".`,
        );
      }
      return {
        entries: parts.flatMap(entriesOf),
        heading: first.description,
        context: "",
        title: file.name || null,
        mark: first.values[0]?.row === null ? "POINT" : undefined,
        scalingFactor,
        keyedByIssueAge: /issue/i.test(first.axes[0]?.name ?? "") || undefined,
        problems: [],
        notices: parts.flatMap(rangeNotices),
      };
    };
    return {
      name,
      label: first.description || `${file.name}, table ${name}`,
      sheet: name,
      column: null,
      filter: [],
      role: roleIn(file, first),
      read,
    };
  });
}
