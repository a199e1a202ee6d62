import type { TableKind } from "../../actuarial/table-content.js";
import { at } from "../../base/lists.js";
import type { Refusal } from "../../base/refusal.js";
import { badInput } from "../../base/refusal.js";
import { type ColumnFilter, columnLetter, type Sheet } from "../sheets.js";
import { sameText } from "../text.js";
import { requireCalculated } from "../uncalculated.js";
import type { Candidate } from "./candidate.js";
import { cardGrids } from "./card-grids.js";
import { cellIn, type Section } from "./layout.js";
import type { Whole } from "./series.js";
import { findSeries, headerOf, readSeries, type Series } from "./series.js";
import { holdsFigures } from "./unaged.js";
import { type ColumnRole, isNotHeld, roleOf, TABLE_ROLES } from "./vocabulary.js";
import { findWholes } from "./wholes.js";

export interface Selection {
  column?: string;
  filter: ColumnFilter[];
  kind?: TableKind;
  firstAge?: number;
}

/** A series, or a whole that stands in the place of its first member. */
type Found = Series & { whole?: Whole };

const ALL = "all";

/** A whole is picked by the range of its columns, or by "all" in place of a year. */
function asFound(whole: Whole): Found {
  const first = at(whole.members, 0);
  const keys = first.group.keys.map((key) => (key.column === whole.stackedBy ? { ...key, value: ALL } : key));
  const path = first.path.filter((header) => whole.members.every((member) => member.path.includes(header)));
  return { ...first, whole, path, group: { ...first.group, keys } };
}

const rangeOf = ({ whole }: Found): string | undefined =>
  whole && whole.stackedBy === undefined
    ? [0, -1].map((end) => columnLetter(at(whole.members, end).column)).join(":")
    : undefined;

/** The filter column that picks among stacked blocks. */
export const BLOCK = "block";

const isLetterOf = (name: string, column: number): boolean =>
  name.replace(/^\$/, "").toUpperCase() === columnLetter(column);

export function matchesFilter({ section, group, block }: Series, { column: name, value }: ColumnFilter): boolean {
  const column =
    section.columns.find((each) => sameText(headerOf(section, each), name)) ??
    section.columns.find((each) => isLetterOf(name, each));
  if (column === undefined) return name === BLOCK && block !== null && sameText(block, value);
  const key = group.keys.find((each) => each.column === column);
  return key ? sameText(key.value, value) : group.rows.every((row) => sameText(cellIn(row, column), value));
}

/** By a header exactly as printed, then by a letter, then by a header in any case. */
export function inColumn<Each extends Found>(all: readonly Each[], name: string): Each[] {
  const tests = [
    (each: Found) => each.path.includes(name.trim()) || rangeOf(each) === name,
    (each: Found) =>
      name === name.toUpperCase() &&
      !rangeOf(each) &&
      [0, ...(each.section.panels ?? [])].some((offset) => isLetterOf(name, each.column + offset)),
    ({ path }: Found) => [...path, path.join(", "), path.join(" ")].some((header) => sameText(header, name)),
  ];
  return tests.map((test) => all.filter(test)).find((found) => found.length > 0) ?? [];
}

/** Those that the column names, or with none all that can stand by themselves. */
function picked(all: readonly Found[], column: string | undefined): Found[] {
  const named = column === undefined ? all : inColumn(all, column);
  const replaced = new Set(named.flatMap(({ whole }) => (whole?.replacesMembers ? whole.members : [])));
  const standIns = new Map(
    all.flatMap((each) => (each.whole?.indivisible ? each.whole.members.map((member) => [member, each] as const) : [])),
  );
  return [...new Set(named.filter((each) => !replaced.has(each)).map((each) => standIns.get(each) ?? each))];
}

const ROLES_OF: Record<TableKind, readonly ColumnRole[]> = {
  MORTALITY: ["q", "mortality", "l", "L", "m", "unknown"],
  IMPROVEMENT: ["improvement", "lambda", "unknown", "mortality"],
  INCIDENCE: ["incidence", "transition", "unknown", "q"],
  LAPSE: ["lapse", "unknown", "q"],
  YIELD: ["yield", "unknown"],
  TRANSITION: ["transition", "lapse", "incidence", "unknown", "q"],
  PREMIUM: ["premium"],
};

const OTHER_RATES: readonly ColumnRole[] = ["incidence", "lapse", "transition", "premium"];

/** In each sheet, the columns of the best role alone: q before l, and l before a column with no telling name. */
function preferred(all: readonly Found[], roles: readonly ColumnRole[]): Found[] {
  const best = new Map<Sheet, number>();
  const rank = ({ role, section }: Series): number => {
    if (roles !== TABLE_ROLES) return roles.indexOf(role === "lambda" ? "improvement" : role);
    // A column with no telling name is no likelier to be wanted than rates of another decrement. With no ages, it is less so.
    if (role === "unknown" && section.byDuration) return roles.length;
    return roles.indexOf(OTHER_RATES.includes(role) ? "unknown" : role === "lambda" ? "improvement" : role);
  };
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
  series: Found,
  rivals: readonly Series[],
  siblings: readonly Series[],
  manySheets: boolean,
): Candidate {
  const { sheet, section, block, group, column, path, role, byTitle, whole } = series;
  const neighbours = rivals.filter((other) => other.column !== column);
  const naming = path.findLast((header) => roleOf(header) !== "unknown") ?? path.at(-1);
  const telling = path.filter(
    (header) => header === naming || neighbours.some((other) => !other.path.includes(header)),
  );
  const twin = neighbours.some((other) => other.path.join() === path.join());
  const parts = [
    manySheets && sheet.name,
    block,
    ...group.keys.flatMap((key) => (key.column === whole?.stackedBy ? [] : key.value)),
    ...telling,
    whole?.name,
    (twin || (path.length === 0 && !whole)) && `column ${columnLetter(column)}`,
  ];
  const filter = group.keys.map((key) => ({
    column: headerOf(section, key.column) || columnLetter(key.column),
    value: key.value,
  }));
  return {
    label: parts.filter(Boolean).join(", "),
    sheet: sheet.name,
    column: rangeOf(series) ?? columnName(section, column, siblings),
    filter: block === null ? filter : [{ column: BLOCK, value: block }, ...filter],
    role,
    byTitle,
    hasTerms: series.hasTerms,
    read: whole?.read ?? (() => readSeries(series)),
  };
}

const listed = (names: readonly string[]): string =>
  [...new Set(names)]
    .slice(0, 30)
    .map((name) => `"${name}"`)
    .join(", ");
const columnsIn = (all: readonly Series[]): string =>
  listed(all.map(({ path, column }) => path.at(-1) ?? columnLetter(column)));

function noTable(sheets: readonly Sheet[]): Refusal {
  requireCalculated(sheets);
  const message = "No table was found. A table needs a column of ages, and beside it a column of rates or survivors.";
  return sheets.some(holdsFigures)
    ? badInput("firstAge", `${message} If the file has values alone, set firstAge to the age of its first row.`)
    : badInput("file", message);
}

/** The tables of the sheets that fit the selection, and the headers of the columns that were passed over. */
export function gridCandidates(
  sheets: readonly Sheet[],
  manySheets: boolean,
  { column, filter, kind, firstAge }: Selection,
): { candidates: Candidate[]; passedOver: string } {
  const single = sheets.flatMap((sheet) => findSeries(sheet, { kind, firstAge }));
  if (single.length === 0) throw noTable(sheets);
  const others = single.filter(({ role }) => role !== "premium");
  const all = [...[...findWholes(others, kind), ...cardGrids(single)].map(asFound), ...single];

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
  const named = picked(filtered, column);
  if (named.length === 0)
    throw badInput("column", `There is no column of values "${column}". The file has ${columnsIn(filtered)}.`);

  const best = preferred(named, kind ? ROLES_OF[kind] : TABLE_ROLES);
  // What cannot be held is refused by its name, further on.
  const chosen = best.length > 0 ? best : named.filter(({ role }) => column !== undefined || isNotHeld(role));
  const members = new Set(chosen.flatMap(({ whole }) => whole?.members ?? []));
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
    const [rivals, siblings] = [perColumn(column === undefined ? chosen : single, sheet), perColumn(single, sheet)];
    return chosen
      .filter((series) => series.sheet === sheet)
      .map((series) => ({ ...candidateOf(series, rivals, siblings, manySheets), part: members.has(series) }));
  });
  return {
    candidates,
    passedOver: columnsIn(
      named.filter(
        (series) => !chosen.includes(series) && !["other", "counts", "m"].includes(series.role) && !series.whole,
      ),
    ),
  };
}
