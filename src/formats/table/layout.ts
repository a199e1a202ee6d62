import { at, range } from "../../base/lists.js";
import { readAge } from "../ages.js";
import { isBlank, isNumber } from "../numbers.js";
import { isAgeHeader, isDurationHeader } from "./vocabulary.js";

/** Finds where a sheet's tables stand: their column of ages, their rows, and the text above them. */

export interface Row {
  number: number;
  cells: string[];
}

/** Rows that run down one column of ages, under one header. */
export interface Section {
  indexColumn: number;
  /** The column counts policy years, not ages. */
  byDuration: boolean;
  /** The columns that belong to this column of ages. */
  columns: number[];
  titles: string[];
  headers: Row[];
  rows: Row[];
  /** Rows of figures that have no age. */
  strays: Row[];
}

const MAX_COLUMNS = 2000;
const MAX_STRAYS = 20;

export const cellIn = (row: Row, column: number): string => row.cells[column] ?? "";
const filled = (row: Row): string[] => row.cells.filter(Boolean);

/** A row of column numbers under the header, as statistical offices print it. */
function numbersTheColumns(row: Row): boolean {
  const cells = filled(row).map((cell) => cell.replace(/^\((.*)\)$/, "$1"));
  return cells.length > 2 && cells.every((cell, index) => cell === String(index + 1));
}

function headedBy(rows: readonly Row[], column: number, isHeader: (text: string) => boolean): boolean {
  const start = rows.slice(0, 200).findIndex((row) => isHeader(cellIn(row, column)) && filled(row).length > 1);
  if (start === -1) return false;
  const below = rows.slice(start + 1, start + 400).map((row) => cellIn(row, column));
  const ages = below.filter((cell) => readAge(cell)).length;
  return ages > 0 && ages >= below.filter((cell) => isNumber(cell) && !readAge(cell)).length;
}

function runsLikeAges(rows: readonly Row[], column: number): boolean {
  const ages = rows.slice(0, 400).flatMap((row) => readAge(cellIn(row, column))?.from ?? []);
  const steps = ages.slice(1).map((age, index) => age - at(ages, index));
  return steps.length > 0 && steps.filter((step) => [1, 4, 5, 10].includes(step)).length >= 0.6 * steps.length;
}

function indexColumns(rows: readonly Row[], all: readonly number[]): { columns: number[]; byDuration: boolean } {
  const named = all.filter((column) => headedBy(rows, column, isAgeHeader));
  if (named.length > 0) return { columns: named, byDuration: false };
  const durations = all.filter((column) => headedBy(rows, column, isDurationHeader));
  if (durations.length > 0) return { columns: durations, byDuration: true };

  const first = all.find((column) => runsLikeAges(rows, column));
  if (first === undefined) return { columns: [], byDuration: false };
  const repeatsFirst = (column: number): boolean =>
    rows.every((row) => !readAge(cellIn(row, first)) || cellIn(row, column) === cellIn(row, first));
  return { columns: all.filter(repeatsFirst), byDuration: false };
}

function sectionsAlong(
  rows: readonly Row[],
  place: Pick<Section, "indexColumn" | "byDuration" | "columns">,
): Section[] {
  const sections: Section[] = [];
  let above: Row[] = [];
  let strays: Row[] = [];
  let lastAge = Number.POSITIVE_INFINITY;
  const isTitle = (row: Row): boolean =>
    filled(row).length === 1 && !place.columns.some((column) => cellIn(row, column));

  for (const row of rows) {
    const age = numbersTheColumns(row) ? undefined : readAge(cellIn(row, place.indexColumn));
    if (!age) {
      const hasFigures = place.columns.some(
        (column) => isNumber(cellIn(row, column)) && !/^(\d{4}|\d{1,2})$/.test(cellIn(row, column)),
      );
      if (hasFigures) strays.push(row);
      else if (!numbersTheColumns(row)) above.push(row);
      continue;
    }
    const current = sections.at(-1);
    const repeated = (text: Row): boolean =>
      current?.headers.some((header) => filled(header).join() === filled(text).join()) ?? false;
    if (!current || (age.from <= lastAge && !above.every(repeated))) {
      const inherits = current && above.every((text) => filled(text).length === 1);
      sections.push({
        ...place,
        titles: above.filter((text) => filled(text).length === 1).flatMap(filled),
        headers: inherits ? current.headers : above.filter((text) => !isTitle(text)),
        rows: [],
        strays: [],
      });
    }
    at(sections, -1).rows.push(row);
    at(sections, -1).strays.push(...strays.slice(-MAX_STRAYS));
    [above, strays, lastAge] = [[], [], age.from];
  }
  sections.at(-1)?.strays.push(...strays.slice(0, MAX_STRAYS));
  return sections;
}

export function findSections(cells: readonly string[][]): Section[] {
  const rows = cells
    .map((row, index) => ({ number: index + 1, cells: row }))
    .filter((row) => row.cells.some((cell) => !isBlank(cell)));
  const width = rows.reduce((widest, row) => Math.max(widest, row.cells.length), 0);
  const all = range(0, Math.min(width, MAX_COLUMNS) - 1);
  const { columns: indexes, byDuration } = indexColumns(rows, all);

  return indexes.flatMap((indexColumn, order) => {
    const owned = (column: number): boolean =>
      (order === 0 || column > indexColumn) && column < (indexes[order + 1] ?? width);
    const columns = all.filter((column) => column !== indexColumn && owned(column));
    return columns.length === 0 ? [] : sectionsAlong(rows, { indexColumn, byDuration, columns });
  });
}

/** The headers over a column, from the top. A header stretches over the empty cells to its right, as a merged cell does. */
export function headerPath({ headers, indexColumn }: Section, column: number): string[] {
  let leftEdge = 0;
  return headers.flatMap((row, depth) => {
    const leftmost = depth === headers.length - 1 ? column : leftEdge;
    for (let source = column; source >= leftmost; source--) {
      const text = cellIn(row, source);
      if (!text) continue;
      if (source !== column && source === indexColumn && (isAgeHeader(text) || isDurationHeader(text))) break;
      leftEdge = source;
      return [text];
    }
    return [];
  });
}
