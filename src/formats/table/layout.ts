import { at, range } from "../../base/lists.js";
import type { AgeLabel } from "../ages.js";
import { isPartOfYear, readAge, readWordedAge } from "../ages.js";
import { readDuration } from "../durations.js";
import { isBlank, isNumber } from "../numbers.js";
import { isFigure } from "../uncalculated.js";
import {
  isAgeHeader,
  isDurationHeader,
  isElapsedTimeHeader,
  isNote,
  isSummary,
  isTermHeader,
  roleOf,
} from "./vocabulary.js";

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
  /** How far to the right its further panels stood. */
  panels?: number[];
}

const MAX_COLUMNS = 2000;
const MAX_STRAYS = 20;
/** Between the ages of two rows, in a full or an abridged table. */
export const USUAL_STEPS: readonly number[] = [1, 4, 5, 10];

export const cellIn = (row: Row, column: number): string => row.cells[column] ?? "";
export const filled = (row: Row): string[] => row.cells.filter(Boolean);

/** A row of column numbers under the header, as statistical offices print it. */
function numbersTheColumns(row: Row): boolean {
  const cells = filled(row).map((cell) => cell.replace(/^\((.*)\)$/, "$1"));
  return cells.length > 2 && cells.every((cell, index) => cell === String(index + 1));
}

function headedBy(rows: readonly Row[], column: number, isHeader: (text: string) => boolean): boolean {
  const start = rows.slice(0, 200).findIndex((row) => isHeader(cellIn(row, column)) && filled(row).length > 1);
  if (start === -1) return false;
  const below = rows.slice(start + 1, start + 400).map((row) => cellIn(row, column));
  const ages = below.filter((cell) => (isHeader === isAgeHeader ? readWordedAge(cell) : readDuration(cell))).length;
  return ages > 0 && ages >= below.filter((cell) => isNumber(cell) && !readAge(cell)).length;
}

function runsLikeAges(rows: readonly Row[], column: number): boolean {
  const ages = rows.slice(0, 400).flatMap((row) => readWordedAge(cellIn(row, column))?.from ?? []);
  const steps = ages.slice(1).map((age, index) => age - at(ages, index));
  return steps.length > 0 && steps.filter((step) => USUAL_STEPS.includes(step)).length >= 0.6 * steps.length;
}

/** Whether a column with no header of ages has the ages of `index` again, or carries on where those end. */
function followsAges(rows: readonly Row[], index: number, column: number): boolean {
  const aged = rows.filter((row) => readAge(cellIn(row, index)));
  if (aged.length > 0 && aged.every((row) => cellIn(row, column) === cellIn(row, index))) return true;
  const [last, next] = [aged.at(-1), aged[0]].map(
    (row, place) => row && readAge(cellIn(row, place === 0 ? index : column))?.from,
  );
  return column > index + 1 && last !== undefined && next === last + 1 && runsLikeAges(aged, column);
}

function indexColumns(rows: readonly Row[], all: readonly number[]): { columns: number[]; byDuration: boolean } {
  const named = all.filter((column) => headedBy(rows, column, isAgeHeader));
  const [first] = named;
  if (first !== undefined) {
    const unnamed = all.filter((column) => column < first - 1 && followsAges(rows, first, column));
    return { columns: [...unnamed, ...named], byDuration: false };
  }
  const durations = all.filter((column) =>
    headedBy(rows, column, (text) => isDurationHeader(text) || isTermHeader(text) || isElapsedTimeHeader(text)),
  );
  if (durations.length > 0) return { columns: durations, byDuration: true };
  // Bands such as 1-2 and 3+ under the bare word "Year" are policy years, as no calendar has them.
  const isBand = (row: Row, column: number): boolean => /^\d{1,2} ?([-–] ?\d{1,3}|\+)$/.test(cellIn(row, column));
  const banded = all.filter(
    (column) => headedBy(rows, column, (text) => /^years?$/i.test(text)) && rows.some((row) => isBand(row, column)),
  );
  if (banded.length > 0 && rows.some((row) => row.cells.some((cell) => ["lapse", "transition"].includes(roleOf(cell)))))
    return { columns: banded, byDuration: true };

  const columns: number[] = [];
  for (const column of all) {
    const previous = columns.at(-1);
    if (previous === undefined ? runsLikeAges(rows, column) : followsAges(rows, previous, column)) columns.push(column);
  }
  return { columns, byDuration: false };
}

/** Without the rows that split the first year into weeks and months, where the whole year follows. */
function wholeYears(rows: readonly Row[], column: number): readonly Row[] {
  const first = rows.findIndex((row) => isPartOfYear(cellIn(row, column)));
  const year =
    first === -1 ? -1 : rows.findIndex((row, index) => index > first && readAge(cellIn(row, column))?.from === 0);
  return year === -1 ? rows : [...rows.slice(0, first), ...wholeYears(rows.slice(year), column)];
}

/** Words that are not known make an age only in a row of figures, and next to a like age. */
function ageAt(
  rows: readonly Row[],
  index: number,
  { indexColumn, columns, byDuration }: Pick<Section, "indexColumn" | "columns" | "byDuration">,
): AgeLabel | undefined {
  const row = at(rows, index);
  const cell = cellIn(row, indexColumn);
  if (numbersTheColumns(row)) return undefined;
  const duration = byDuration ? readDuration(cell) : undefined;
  const isDuration = duration && (duration.unit || !/\p{L}/u.test(cell)) && !/^(19|20)\d\d$/.test(cell);
  const known = isDuration ? duration : readAge(cell);
  const age = known ?? (isSummary(cell) || roleOf(cell) !== "unknown" ? undefined : readWordedAge(cell));
  if (known || !age) return known;
  const isNear = (other: Row | undefined): boolean => {
    const distance = Math.abs((readWordedAge(other?.cells[indexColumn] ?? "")?.from ?? Number.NaN) - age.from);
    return USUAL_STEPS.includes(distance);
  };
  const hasFigures = columns.some(
    (column) => isFigure(cellIn(row, column)) && !/^(19|20)\d\d$/.test(cellIn(row, column)),
  );
  return hasFigures && (isNear(rows[index - 1]) || isNear(rows[index + 1])) ? age : undefined;
}

function sectionsAlong(
  rows: readonly Row[],
  place: Pick<Section, "indexColumn" | "byDuration" | "columns">,
): Section[] {
  const sections: Section[] = [];
  let above: Row[] = [];
  let strays: Row[] = [];
  let lastAge = Number.POSITIVE_INFINITY;
  // A lone text over a column of labels is a title, unless it is that column's own header.
  const isTitle = (row: Row): boolean => {
    const column = row.cells.findIndex(Boolean);
    const isOverLabels = column < place.indexColumn && row !== above.at(-1) && cellIn(row, column).includes(" ");
    return filled(row).length === 1 && (!place.columns.includes(column) || isOverLabels || isNote(cellIn(row, column)));
  };

  for (const [index, row] of rows.entries()) {
    const age = ageAt(rows, index, place);
    if (!age) {
      const hasFigures = place.columns.some(
        (column) => isFigure(cellIn(row, column)) && !/^(\d{4}\+?|\d{1,2})$/.test(cellIn(row, column)),
      );
      if (hasFigures && !isAgeHeader(cellIn(row, place.indexColumn))) strays.push(row);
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

export const numberedRows = (cells: readonly string[][]): Row[] =>
  cells.map((row, index) => ({ number: index + 1, cells: row }));

export function findSections(cells: readonly string[][]): Section[] {
  const rows = numberedRows(cells).filter((row) => row.cells.some((cell) => !isBlank(cell)));
  const width = rows.reduce((widest, row) => Math.max(widest, row.cells.length), 0);
  const all = range(0, Math.min(width, MAX_COLUMNS) - 1);
  const { columns: indexes, byDuration } = indexColumns(rows, all);

  return indexes.flatMap((indexColumn, order) => {
    const owned = (column: number): boolean =>
      (order === 0 || column > indexColumn) && column < (indexes[order + 1] ?? width);
    const columns = all.filter((column) => column !== indexColumn && owned(column));
    return columns.length === 0
      ? []
      : sectionsAlong(byDuration ? rows : wholeYears(rows, indexColumn), { indexColumn, byDuration, columns });
  });
}

/** Where a header such as qx starts that stands over several plain names, such as Men and Women. */
function measureOver(row: Row, names: Row, column: number): number | undefined {
  for (let source = column; cellIn(names, source) && roleOf(cellIn(names, source)) === "unknown"; source--) {
    if (isAgeHeader(cellIn(names, source))) break;
    if (cellIn(row, source)) return roleOf(cellIn(row, source)) === "unknown" ? undefined : source;
  }
  return undefined;
}

/** The headers over a column, from the top. A header stretches over the empty cells to its right, as a merged cell does. */
export function headerPath({ headers, indexColumn }: Section, column: number): string[] {
  let leftEdge = 0;
  return headers.flatMap((row, depth) => {
    const isLast = depth === headers.length - 1;
    // Separate titles above a merged header do not cut it in two.
    const isUnderTitle =
      !isLast &&
      headers.slice(0, depth).every((each) => ["unknown", "mortality"].includes(roleOf(cellIn(each, leftEdge))));
    const merged = isUnderTitle ? measureOver(row, at(headers, -1), column) : undefined;
    const leftmost = isLast ? column : Math.min(leftEdge, merged ?? leftEdge);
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
