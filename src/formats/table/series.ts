import { canCountMonths, type TableKind } from "../../actuarial/table-content.js";
import { at } from "../../base/lists.js";
import type { Notice } from "../../base/notice.js";
import type { Problem } from "../../base/refusal.js";
import { badInput } from "../../base/refusal.js";
import { readWordedAge } from "../ages.js";
import { readDuration, type TimeUnit, timeUnitIn } from "../durations.js";
import { isBlank, provenMark } from "../numbers.js";
import { columnLetter, placeOf, type Sheet } from "../sheets.js";
import { isFigure } from "../uncalculated.js";
import type { Entry, RawTable } from "./candidate.js";
import { namesPremiums, saysTerm, type TermLabel, termIn } from "./card-words.js";
import { type Group, groupsOf, holdsLabels, holdsNumbers } from "./groups.js";
import { cellIn, filled, findSections, headerPath, type Row, type Section } from "./layout.js";
import { joinPanels } from "./panels.js";
import { statedSelectAges } from "./select-ages.js";
import { tidyRows } from "./tidy-rows.js";
import { sectionFrom } from "./unaged.js";
import {
  announcedRole,
  type ColumnRole,
  isAgeHeader,
  isDurationHeader,
  isElapsedTimeHeader,
  isIndicatorHeader,
  isSummary,
  isTermHeader,
  isUnitHeader,
  isYearHeader,
  roleOf,
} from "./vocabulary.js";

/** One run of values in a sheet: a column of a group of a section. */
export interface Series {
  sheet: Sheet;
  section: Section;
  /** Set where several sections are stacked. */
  block: string | null;
  group: Group;
  column: number;
  path: string[];
  role: ColumnRole;
  byTitle: boolean;
  /** The columns that hold a further axis, or those that the years are spread over. */
  durationColumn?: number;
  yearColumn?: number;
  yearsAcross?: number[];
  /** Of a rate card: the term that the column's header names, and the titles at the top of its sheet. */
  term?: TermLabel;
  outerTitles?: string[];
  /** The columns are headed like the terms of a rate card, though nothing calls them premiums. */
  hasTerms?: boolean;
}

/** Several series that are one table. */
export interface Whole {
  members: readonly Series[];
  name: string;
  /** Its members are no tables by themselves, so they are read only when they are named. */
  replacesMembers?: boolean;
  /** Not even then: the name of any member picks it all. */
  indivisible?: boolean;
  /** Where its members are stacked: the column of their years. */
  stackedBy?: number;
  read(): RawTable;
}

export const headerOf = (section: Section, column: number): string => headerPath(section, column).at(-1) ?? "";

function firstRole(texts: readonly string[]): ColumnRole {
  return texts.map(roleOf).find((role) => role !== "unknown") ?? "unknown";
}

/** A curve runs by term, and the rows of its parameters are no headers. */
function asCurve(section: Section): Section {
  const headers = section.headers.filter((row) => section.columns.some((column) => /\p{L}/u.test(cellIn(row, column))));
  const first = at(section.rows, 0).number;
  return { ...section, byDuration: true, headers, strays: section.strays.filter(({ number }) => number > first) };
}

function announcedIn(sheet: Sheet, { titles, byDuration, headers, indexColumn }: Section): ColumnRole {
  const role = announcedRole([...titles, sheet.name ?? ""]);
  // In aligned text, a title with a date beside it looks like a row of headers.
  const above = announcedRole(
    headers
      .slice(0, -1)
      .flatMap((row) => [filled(row).join(" "), ...(filled(row).length === 2 ? filled(row).slice(0, 1) : [])]),
  );
  if (role === "unknown" && (above === "m" || above === "counts")) return above;
  return role === "unknown" && byDuration && headers.some((row) => isTermHeader(cellIn(row, indexColumn)))
    ? "yield"
    : role;
}

export const isByTimeInState = (role: ColumnRole): boolean => role === "lapse" || role === "transition";

/** Lapses and recoveries whose rows count from 0 or 1 go by duration, whatever that column is called. */
function countsFromEntry(section: Section, announced: ColumnRole, kind: TableKind | undefined): boolean {
  const roles = [announced, ...section.columns.map((column) => firstRole(headerPath(section, column).toReversed()))];
  const fits = kind
    ? canCountMonths(kind)
    : roles.some(isByTimeInState) && !roles.some((role) => ["q", "l", "m", "mortality"].includes(role));
  const isElapsed = timeUnitIn(headerOf(section, section.indexColumn)) !== undefined;
  return fits && (isElapsed || (readDuration(cellIn(at(section.rows, 0), section.indexColumn))?.from ?? 2) <= 1);
}

/** Select durations start at 0 or 1. Terms start later, or are called terms. */
function isHeadedByTerms({ headers, columns, byDuration }: Section): boolean {
  const last = headers.at(-1);
  if (!last || byDuration) return false;
  const texts = columns.map((column) => cellIn(last, column));
  const terms = texts.flatMap((text) => termIn(text) ?? []).filter(({ rest }) => rest === "");
  if (terms.length > 0 && headers.some(({ cells }) => cells.some(saysTerm))) return true;
  return terms.length > 1 && terms.every(({ from }) => from > 1);
}

function seriesOf(
  sheet: Sheet,
  found: Section,
  block: string | null,
  kind: TableKind | undefined,
  outerTitles: string[],
): Series[] {
  const announced = announcedIn(sheet, found);
  const byAge = found.headers.some((row) => isAgeHeader(cellIn(row, found.indexColumn)));
  const isCurve = kind
    ? kind === "YIELD"
    : !byAge && [announced, ...found.columns.map((column) => roleOf(headerOf(found, column)))].includes("yield");
  const section = isCurve
    ? asCurve(found)
    : { ...found, byDuration: found.byDuration || (!byAge && countsFromEntry(found, announced, kind)) };
  const { columns, indexColumn, rows, headers } = section;
  const paths = new Map(columns.map((column) => [column, headerPath(section, column)]));
  const header = (column: number): string => paths.get(column)?.at(-1) ?? "";
  const improvement = kind
    ? kind === "IMPROVEMENT"
    : announced === "improvement" ||
      (columns.every((column) => !["q", "l"].includes(roleOf(header(column)))) &&
        columns.some((column) => ["improvement", "lambda"].includes(roleOf(header(column)))));

  const titles = [...section.titles, ...outerTitles, ...headerPath(section, indexColumn)];
  const isPremium = (column: number): boolean => {
    const path = paths.get(column) ?? [];
    const named = firstRole(path);
    if (named !== "unknown" && named !== "incidence" && !path.some((text) => /premium/i.test(text))) return false;
    return kind ? kind === "PREMIUM" : namesPremiums(section.byDuration ? [] : path, titles, announced !== "unknown");
  };
  const premiums = new Set(columns.filter(isPremium));
  const termOf = (column: number): TermLabel | undefined =>
    premiums.has(column) ? termIn(paths.get(column)?.findLast(termIn) ?? "") : undefined;
  const hasTermsInRows = (text: string): boolean => premiums.size > 0 && isTermHeader(text) && !/\d/.test(text);

  const durationColumn = section.byDuration
    ? undefined
    : columns.find((column) =>
        [isDurationHeader, isElapsedTimeHeader, hasTermsInRows].some((fits) => fits(header(column))),
      );
  const ownGenerations = ["calendar year", "unit"].every((name) => columns.some((column) => header(column) === name));
  const yearColumn = improvement || ownGenerations ? columns.find((column) => isYearHeader(header(column))) : undefined;
  const axes = [indexColumn, durationColumn, yearColumn].filter((column) => column !== undefined);
  const others = columns.filter((column) => !axes.includes(column));
  const labels = others
    .filter((column) => roleOf(header(column)) === "unknown" || !holdsNumbers(rows, column))
    .filter((column) => !termOf(column) && holdsLabels(section, column));
  // A column with no header, left of the ages, is a row count. A column named q is a table even where it holds mostly text.
  const values = others.filter(
    (column) =>
      (!labels.includes(column) || roleOf(header(column)) === "q") &&
      (column > indexColumn || headers.length === 0 || header(column)),
  );

  const across = values.filter((column) => /^\d{4}\+?$/.test(header(column)));
  const yearsAcross = improvement && across.length > 1 ? across : undefined;
  const hasTerms = isHeadedByTerms(section);
  return groupsOf(section, labels, axes).flatMap((group) => {
    const present = values.filter((column) => group.rows.some((row) => !isBlank(cellIn(row, column))));
    return (yearsAcross?.slice(0, 1) ?? present).map((column) => {
      const path = paths.get(column) ?? [];
      const indicators = labels
        .filter((label) => isIndicatorHeader(header(label)))
        .map((label) => cellIn(at(group.rows, 0), label));
      const named = firstRole([...path.toReversed(), ...group.keys.map(({ value }) => value), ...indicators]);
      const byTitle = announced !== "unknown" && (named === "unknown" || named === "mortality");
      return {
        sheet,
        section,
        block,
        group,
        column,
        path,
        role: premiums.has(column) ? "premium" : byTitle ? announced : named,
        byTitle,
        hasTerms,
        term: durationColumn === undefined ? termOf(column) : undefined,
        outerTitles,
        durationColumn,
        yearColumn,
        yearsAcross,
      };
    });
  });
}

export function findSeries(sheet: Sheet, { kind, firstAge }: { kind?: TableKind; firstAge?: number }): Series[] {
  const rows = tidyRows(sheet.rows, kind);
  const found = joinPanels(findSections(rows));
  if (firstAge !== undefined && found.length > 0)
    throw badInput(
      "firstAge",
      `Column ${columnLetter(at(found, 0).indexColumn)} has the ages already. Leave firstAge out.`,
    );
  const sections = firstAge === undefined ? found : sectionFrom(firstAge, { ...sheet, rows: [...rows] });
  const outerTitles = [...(sections[0]?.titles ?? []), sheet.name ?? ""];
  return sections.flatMap((section) => {
    const stacked = sections.filter((other) => other.indexColumn === section.indexColumn);
    if (stacked.length === 1) return seriesOf(sheet, section, null, kind, outerTitles);
    const name = section.titles.findLast((title) =>
      stacked.every((other) => other === section || !other.titles.includes(title)),
    );
    return seriesOf(sheet, section, name ?? `block ${stacked.indexOf(section) + 1}`, kind, outerTitles);
  });
}

/** The column of attained ages that stands beside a column of ultimate rates. */
export function attainedColumn({ section, column, path }: Series): number | undefined {
  if (!/^ult|\+|^\d+$/i.test(path.at(-1) ?? "")) return undefined;
  const isAttained = (each: number): boolean =>
    each !== section.indexColumn && /^att|^x ?\+ ?\d+$/i.test(headerOf(section, each));
  return [column + 1, column - 1].find(isAttained);
}

function entriesOf(series: Series, problems: Problem[]): Entry[] {
  const { sheet, section, group, column, durationColumn, yearColumn, yearsAcross, term } = series;
  const ageColumn = (term ? undefined : attainedColumn(series)) ?? section.indexColumn;
  const position = (row: Row, axisColumn: number | undefined): number | null => {
    const text = axisColumn === undefined ? "" : cellIn(row, axisColumn);
    if (isBlank(text) || /^ult/i.test(text)) return null;
    if (/^\d{1,4}([.,]0+)?$/.test(text)) return Number.parseInt(text, 10);
    problems.push({
      message: `${placeOf(sheet.name, row.number)}: "${text}" is not a duration or a year.`,
      row: row.number,
    });
    return null;
  };
  const timeColumn = section.byDuration ? section.indexColumn : durationColumn;
  const headedUnit: TimeUnit | undefined =
    timeColumn === undefined ? undefined : timeUnitIn(headerOf(section, timeColumn));
  const durationAt = (row: Row): Pick<Entry, "duration" | "durationTo" | "timeUnit"> => {
    if (term) return { duration: term.from, durationTo: term.to };
    const label = timeColumn === undefined ? undefined : readDuration(cellIn(row, timeColumn));
    if (!label) return { duration: position(row, timeColumn) };
    return { duration: label.from, durationTo: label.to, timeUnit: label.unit ?? headedUnit };
  };
  return group.rows.flatMap((row) => {
    const age = section.byDuration ? null : (readWordedAge(cellIn(row, ageColumn)) ?? null);
    if (!age && !section.byDuration && isBlank(cellIn(row, column))) return [];
    const place = { row: row.number, age, ...durationAt(row) };
    if (!yearsAcross) return [{ ...place, year: position(row, yearColumn), text: cellIn(row, column) }];
    return yearsAcross.map((each) => ({
      ...place,
      year: Number.parseInt(headerOf(section, each), 10),
      text: cellIn(row, each),
    }));
  });
}

/** A figure with no age is a mistyped row where it touches the table, and a footnote where it stands apart. */
function judgeStrays({ sheet, section, column }: Series, problems: Problem[], notices: Notice[]): void {
  const [first, last] = [at(section.rows, 0).number, at(section.rows, -1).number];
  for (const row of section.strays.filter((stray) => isFigure(cellIn(stray, column)))) {
    const label = cellIn(row, section.indexColumn);
    const where = `${placeOf(sheet.name, row.number)} has the figure ${cellIn(row, column)}, but ${label ? `"${label}" is not an age` : "no age"}`;
    if (row.number >= first - 1 && row.number <= last + 1 && !row.cells.some(isSummary)) {
      problems.push({ message: `${where}.`, sheet: sheet.name ?? undefined, row: row.number });
    } else notices.push({ code: "ROW_SKIPPED", message: `${where}, so it was left out.` });
  }
}

/** Figures beyond the last header mean that an unquoted comma or a space has cut a number in two. */
function findSplitNumbers({ sheet, section, group }: Series, problems: Problem[]): void {
  const width = Math.max(...section.headers.map((row) => row.cells.length));
  if (sheet.name !== null || section.headers.length === 0) return;
  for (const row of group.rows.filter(({ cells }) =>
    cells.slice(width, section.indexColumn >= width ? section.indexColumn : undefined).some((cell) => /^\d/.test(cell)),
  )) {
    problems.push({
      message: `Row ${row.number} has more cells than the header. A separator may stand inside a number: put such numbers in quotes.`,
      row: row.number,
    });
  }
}

export function readSeries(series: Series): RawTable {
  const { section, group, path } = series;
  const problems: Problem[] = [];
  const notices: Notice[] = [];
  judgeStrays(series, problems, notices);
  findSplitNumbers(series, problems);
  // A title with a date beside it, or a note in the corner, stands among the headers.
  const headerNotes = (row: Row): string[] => row.cells.slice(0, section.indexColumn + 1);
  const units = section.columns
    .filter((column) => isUnitHeader(headerOf(section, column)))
    .map((column) => cellIn(at(group.rows, 0), column));
  return {
    entries: entriesOf(series, problems),
    heading: [...path, ...group.keys.map(({ value }) => value), ...units].join(" | "),
    context: section.titles.join(" | "),
    outerContext: [...section.headers.flatMap(headerNotes), ...(series.outerTitles ?? [])].join(" | "),
    title: null,
    selectAges: statedSelectAges(
      headerPath(section, section.indexColumn).join(" "),
      [...section.titles, ...path].join(" | "),
    ),
    mark: provenMark(group.rows.slice(0, 200).flatMap((row) => row.cells)),
    problems,
    notices,
  };
}
