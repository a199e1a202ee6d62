import { XMLBuilder } from "fast-xml-parser";
import {
  AXES,
  type Axis,
  type Cell,
  isGenerational,
  isSelect,
  type Measure,
  type TableContent,
  type TableKind,
} from "../../actuarial/table-content.js";
import { at, groupBy } from "../../base/lists.js";
import type { TableAbout } from "../../base/table-about.js";
import type { Report } from "../spreadsheet.js";

/** Both forms state all that the reader would otherwise infer, so a table comes back with the same hash. */

const VALUE_HEADERS: Record<TableKind, string> = {
  MORTALITY: "qx",
  INCIDENCE: "incidence",
  IMPROVEMENT: "improvement",
  LAPSE: "lapse",
  YIELD: "spot rate",
  TRANSITION: "transition",
  PREMIUM: "premium",
};
const UNIT_NAMES: Record<Measure, string> = {
  RATE: "fraction",
  MONTHLY_RATE: "monthly fraction",
  SURVIVORS: "lives",
  FORCE: "force",
};

const unitName = ({ kind, measure }: TableContent): string =>
  kind === "PREMIUM" ? "yearly per 1000" : UNIT_NAMES[measure];

const axesOf = (cells: readonly Cell[]): Axis[] => AXES.filter((axis) => cells.some((cell) => cell[axis] !== null));

function axisName(axis: Axis, content: TableContent): string {
  if (axis === "age" && isSelect(content)) return "issue age";
  if (axis === "duration" && content.kind === "PREMIUM") return "term";
  if (axis === "duration" && content.durationUnit) return "duration in months";
  return axis === "year" && isGenerational(content) ? "calendar year" : axis;
}

export function tableReport(content: TableContent): Pick<Report, "columns" | "rows" | "constants" | "exact"> {
  const { kind, measure, cells, durationUnit } = content;
  const axes = axesOf(cells);
  const columns = [
    ...axes.map((axis) => axisName(axis, content)),
    measure === "SURVIVORS" ? "lx" : VALUE_HEADERS[kind],
  ];
  const report = { constants: { unit: unitName(content) }, exact: true };
  if (!columns.includes("issue age") || cells.every(({ duration }) => duration !== null))
    return { ...report, columns, rows: cells.map((cell) => [...axes.map((axis) => cell[axis]), cell.value]) };
  // An ultimate rate belongs to no issue age.
  const rows = cells.map(({ age, duration, value, ...rest }) => [
    ...axes.map((axis) => ({ ...rest, duration, age: duration === null ? null : age })[axis]),
    value,
    age === null ? null : age + Math.floor(((duration ?? 1) - 1) / (durationUnit ? 12 : 1)),
  ]);
  return { ...report, columns: [...columns, "attained age"], rows };
}

const CONTENT_TYPES: Record<TableKind, string> = {
  MORTALITY: "Mortality",
  INCIDENCE: "Claim Incidence",
  IMPROVEMENT: "Projection Scale",
  LAPSE: "Termination Voluntary",
  YIELD: "Yield Curve",
  TRANSITION: "Claim Termination",
  PREMIUM: "Premium Rates",
};

function xmlTable(
  { cells, durationUnit }: TableContent,
  description: string,
  { country, countryCode }: TableAbout,
): object {
  const axes = axesOf(cells);
  const [outer, inner] = [at(axes, 0), at(axes, -1)];
  const line = (own: readonly Cell[]): object => ({
    Y: own.map((cell) => ({ "@_t": cell[inner], "#text": cell.value.toString() })),
  });
  const definitions = axes.map((axis) => {
    const name = axis === "duration" && durationUnit ? "Month" : axis.replace(/^./, (letter) => letter.toUpperCase());
    const positions = [...new Set(cells.map((cell) => cell[axis] ?? 0))].sort((a, b) => a - b);
    return {
      "@_id": name,
      ScaleType: axis === "age" ? { "@_tc": 3, "#text": "Age" } : { "@_tc": 2, "#text": "Ordinal Date" },
      AxisName: axis === "age" && inner === "duration" ? "Issue Age" : name,
      MinScaleValue: at(positions, 0),
      MaxScaleValue: at(positions, -1),
      Increment: positions.length > 1 ? at(positions, 1) - at(positions, 0) : 1,
    };
  });
  return {
    MetaData: {
      ScalingFactor: 0,
      DataType: { "@_tc": 2, "#text": "Floating Point" },
      Nation: { "@_tc": countryCode ?? 0, "#text": xmlText(country ?? "") },
      TableDescription: description,
      AxisDef: definitions,
    },
    Values: {
      Axis:
        axes.length === 1
          ? line(cells)
          : [...groupBy(cells, (cell) => cell[outer])].map(([t, own]) => ({ "@_t": t, Axis: line(own) })),
    },
  };
}

const xmlText = (text: string): string => text.replace(/(?![\t\n\r])\p{Cc}|[\ufffe\uffff]/gu, " ");

export interface ExportHeading extends TableAbout {
  title: string;
  source: string | null;
  versions: string;
}

export function writeXtbml(content: TableContent, about: ExportHeading): Uint8Array {
  const { kind, measure, cells } = content;
  const parts = [cells.filter((cell) => cell.duration !== null), cells.filter((cell) => cell.duration === null)].filter(
    (part) => part.length > 0,
  );
  const contentType = measure === "SURVIVORS" ? "Life Table" : CONTENT_TYPES[kind];
  const xml = new XMLBuilder({ ignoreAttributes: false, format: true }).build({
    "?xml": { "@_version": "1.0", "@_encoding": "utf-8" },
    XTbML: {
      ContentClassification: {
        TableIdentity: xmlText(about.identity ?? "0"),
        ProviderDomain: xmlText(about.providerDomain ?? ""),
        ProviderName: xmlText(about.provider ?? "Graunt"),
        TableReference: xmlText(about.source ?? ""),
        ContentType: contentType,
        TableName: xmlText(about.title),
        TableDescription: xmlText(about.title),
        Comments: about.versions,
        KeyWord: [contentType, about.country].flatMap((word) => (word ? xmlText(word) : [])),
      },
      Table: parts.map((part) =>
        xmlTable({ ...content, cells: part }, measure === "SURVIVORS" ? "lx in lives" : unitName(content), about),
      ),
    },
  });
  return new TextEncoder().encode(xml);
}
