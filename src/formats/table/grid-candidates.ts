import type { TableKind } from "../../actuarial/table-content.js";
import { badInput } from "../../base/refusal.js";
import { type ColumnFilter, columnLetter, type Sheet } from "../sheets.js";
import { sameText } from "../text.js";
import type { Candidate } from "./candidate.js";
import { cellIn, type Section } from "./layout.js";
import { findSeries, headerOf, readSeries, type Series } from "./series.js";
import { type ColumnRole, ROLES, roleOf } from "./vocabulary.js";

export interface Selection {
  column?: string;
  filter: ColumnFilter[];
  kind?: TableKind;
}

/** The filter column that picks among stacked blocks. */
const BLOCK = "block";

const isLetterOf = (name: string, column: number): boolean =>
  name.replace(/^\$/, "").toUpperCase() === columnLetter(column);

function matchesFilter({ section, group, block }: Series, { column: name, value }: ColumnFilter): boolean {
  const column =
    section.columns.find((each) => sameText(headerOf(section, each), name)) ??
    section.columns.find((each) => isLetterOf(name, each));
  if (column === undefined) return name === BLOCK && block !== null && sameText(block, value);
  const key = group.keys.find((each) => each.column === column);
  return key ? sameText(key.value, value) : group.rows.every((row) => sameText(cellIn(row, column), value));
}

/** By a header exactly as printed, then by a letter, then by a header in any case. */
function inColumn(all: readonly Series[], name: string): Series[] {
  const tests = [
    ({ path }: Series) => path.includes(name.trim()),
    ({ column }: Series) => name === name.toUpperCase() && isLetterOf(name, column),
    ({ path }: Series) => [...path, path.join(", "), path.join(" ")].some((header) => sameText(header, name)),
  ];
  return tests.map((test) => all.filter(test)).find((found) => found.length > 0) ?? [];
}

const ROLES_OF: Record<TableKind, readonly ColumnRole[]> = {
  MORTALITY: ["q", "mortality", "l", "L", "unknown"],
  IMPROVEMENT: ["improvement", "lambda", "unknown", "mortality"],
  INCIDENCE: ["incidence", "unknown", "q"],
  LAPSE: ["lapse", "unknown", "q"],
  YIELD: ["yield", "unknown"],
};

/** In each sheet, the columns of the best role alone: q before l, and l before a column with no telling name. */
function preferred(all: readonly Series[], roles: readonly ColumnRole[]): Series[] {
  const best = new Map<Sheet, number>();
  const rank = ({ role }: Series): number => roles.indexOf(role === "lambda" ? "improvement" : role);
  for (const series of all)
    if (rank(series) >= 0) best.set(series.sheet, Math.min(best.get(series.sheet) ?? roles.length, rank(series)));
  return all.filter((series) => rank(series) === best.get(series.sheet));
}

function columnName(section: Section, column: number, siblings: readonly Series[]): string {
  const header = headerOf(section, column);
  const letter = columnLetter(column);
  const heads = (name: string): boolean =>
    siblings.some((other) => other.column !== column && other.path.includes(name));
  if (header && !heads(header)) return header;
  return heads(letter) ? `$${letter}` : letter;
}

function candidateOf(
  series: Series,
  rivals: readonly Series[],
  siblings: readonly Series[],
  manySheets: boolean,
): Candidate {
  const { sheet, section, block, group, column, path, role } = series;
  const neighbours = rivals.filter((other) => other.column !== column);
  const naming = path.findLast((header) => roleOf(header) !== "unknown") ?? path.at(-1);
  const telling = path.filter(
    (header) => header === naming || neighbours.some((other) => !other.path.includes(header)),
  );
  const twin = neighbours.some((other) => other.path.join() === path.join());
  const parts = [
    manySheets && sheet.name,
    block,
    ...group.keys.map(({ value }) => value),
    ...telling,
    (twin || path.length === 0) && `column ${columnLetter(column)}`,
  ];
  const filter = group.keys.map((key) => ({
    column: headerOf(section, key.column) || columnLetter(key.column),
    value: key.value,
  }));
  return {
    label: parts.filter(Boolean).join(", "),
    sheet: sheet.name,
    column: columnName(section, column, siblings),
    filter: block === null ? filter : [{ column: BLOCK, value: block }, ...filter],
    role,
    read: () => readSeries(series),
  };
}

const listed = (names: readonly string[]): string =>
  [...new Set(names)]
    .slice(0, 30)
    .map((name) => `"${name}"`)
    .join(", ");
const columnsIn = (all: readonly Series[]): string =>
  listed(all.map(({ path, column }) => path.at(-1) ?? columnLetter(column)));

/** The tables of the sheets that fit the selection, and the headers of the columns that were passed over. */
export function gridCandidates(
  sheets: readonly Sheet[],
  manySheets: boolean,
  { column, filter, kind }: Selection,
): { candidates: Candidate[]; passedOver: string } {
  const all = sheets.flatMap((sheet) => findSeries(sheet, kind));
  if (all.length === 0)
    throw badInput(
      "file",
      "No table was found. A table needs a column of ages, and beside it a column of rates or survivors.",
    );

  const filtered = all.filter((series) => filter.every((each) => matchesFilter(series, each)));
  if (filtered.length === 0) {
    const known = listed(
      all.flatMap(({ section, group, block }) => [
        ...(block ? [`${BLOCK}=${block}`] : []),
        ...group.keys.map((key) => `${headerOf(section, key.column)}=${key.value}`),
      ]),
    );
    throw badInput(
      "filter",
      `No table has ${filter.map((each) => `${each.column}=${each.value}`).join(" and ")}. ${known ? `The file has ${known}.` : "The file has no rows to choose among."}`,
    );
  }
  const named = column === undefined ? filtered : inColumn(filtered, column);
  if (named.length === 0)
    throw badInput("column", `There is no column of values "${column}". The file has ${columnsIn(filtered)}.`);

  const best = preferred(named, kind ? ROLES_OF[kind] : ROLES.filter((role) => role !== "other"));
  const chosen = best.length === 0 && column !== undefined ? named : best;
  if (chosen.length === 0)
    throw badInput(
      "column",
      `None of the columns ${columnsIn(named)} holds rates or survivors. To read one all the same, set column and measure.`,
    );

  // One series of each column is enough to name the columns of a sheet, however many years are stacked in it.
  const perColumn = (series: readonly Series[], sheet: Sheet): Series[] => [
    ...new Map(
      series.filter((each) => each.sheet === sheet).map((each) => [`${each.column} ${each.path}`, each]),
    ).values(),
  ];
  const candidates = sheets.flatMap((sheet) => {
    const [rivals, siblings] = [perColumn(column === undefined ? chosen : all, sheet), perColumn(all, sheet)];
    return chosen
      .filter((series) => series.sheet === sheet)
      .map((series) => candidateOf(series, rivals, siblings, manySheets));
  });
  return {
    candidates,
    passedOver: columnsIn(named.filter((series) => !chosen.includes(series) && series.role !== "other")),
  };
}
