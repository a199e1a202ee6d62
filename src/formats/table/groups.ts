import { groupBy } from "../../base/lists.js";
import { readDuration } from "../durations.js";
import { isBlank } from "../numbers.js";
import { isFigure } from "../uncalculated.js";
import { cellIn, headerPath, type Row, type Section } from "./layout.js";
import { isCohortHeader, isSexHeader, isYearHeader } from "./vocabulary.js";

/** The rows of one table of a file in long form, and the values that set them apart. */
export interface Group {
  keys: { column: number; value: string }[];
  rows: Row[];
}

const SAMPLE_ROWS = 5000;

export function holdsNumbers(rows: readonly Row[], column: number): boolean {
  const cells = rows
    .slice(0, SAMPLE_ROWS)
    .map((row) => cellIn(row, column))
    .filter((cell) => !isBlank(cell));
  return cells.length > 0 && cells.filter(isFigure).length * 2 >= cells.length;
}

/** Whether a column labels rows, rather than measures something. */
export function holdsLabels(section: Section, column: number): boolean {
  const header = headerPath(section, column).at(-1) ?? "";
  if (isYearHeader(header) || isCohortHeader(header) || isSexHeader(header) || !holdsNumbers(section.rows, column))
    return true;
  const values = new Set(section.rows.map((row) => cellIn(row, column)));
  const isYear = (value: string): boolean => /^(1[5-9]|2[0-4])\d\d$/.test(value);
  return values.size * 3 <= section.rows.length && (column < section.indexColumn || [...values].every(isYear));
}

/** A label that is written once stands for the rows below it. */
function filledDown(rows: readonly Row[], column: number): string[] {
  let last = "";
  return rows.map((row) => {
    last = cellIn(row, column) || last;
    return last;
  });
}

/** Splits a section by the labels that explain why its ages repeat. `axes` are the columns that place a value. */
export function groupsOf(section: Section, labels: readonly number[], axes: readonly number[]): Group[] {
  const { rows } = section;
  const repeats = (ids: readonly string[]): number => ids.length - new Set(ids).size;
  // Each table may cut its durations into other bands.
  const bandStart = (cell: string): string => `${readDuration(cell)?.from} ${readDuration(cell)?.unit}`;
  let places = rows.map((row) =>
    axes.map((column) => (section.byDuration ? bandStart(cellIn(row, column)) : cellIn(row, column))).join("\n"),
  );
  const chosen: { column: number; values: string[] }[] = [];

  for (const column of labels) {
    if (repeats(places) === 0) break;
    const values = filledDown(rows, column);
    const split = places.map((place, index) => `${place}\n${values[index]}`);
    // A label sets whole tables apart. A flag that differs on one repeated age does not.
    const explains =
      repeats(places) - repeats(split) >= (section.byDuration ? 1 : Math.max(2, new Set(places).size / 2));
    if (!explains || new Set(values).size * 2 > rows.length) continue;
    chosen.push({ column, values });
    places = split;
  }
  const keyed = rows.map((row, index) => ({
    row,
    keys: chosen.map(({ column, values }) => ({ column, value: values[index] ?? "" })),
  }));
  return [...groupBy(keyed, ({ keys }) => keys.map(({ value }) => value).join("\n")).values()].map((members) => ({
    keys: members[0]?.keys ?? [],
    rows: members.map(({ row }) => row),
  }));
}
