import { MAX_AGE } from "../../base/checks.js";
import { range } from "../../base/lists.js";
import { badInput } from "../../base/refusal.js";
import type { Sheet } from "../sheets.js";
import { isFigure } from "../uncalculated.js";
import type { Row, Section } from "./layout.js";
import { filled, numberedRows } from "./layout.js";

/** A file of values alone, whose ages the caller gives. */

function isData(row: Row): boolean {
  const cells = filled(row);
  return cells.filter(isFigure).length * 2 > cells.length && !cells.every((cell) => /^(19|20)\d\d$/.test(cell));
}

export const holdsFigures = ({ rows }: Sheet): boolean => numberedRows(rows).filter(isData).length > 1;

/** Every row from the first figure to the last is an age, so that a blank one shows as a fault and moves no age. */
export function sectionFrom(firstAge: number, { rows: cells }: Sheet): Section[] {
  const all = numberedRows(cells);
  const [first, last] = [all.findIndex(isData), all.findLastIndex(isData)];
  if (first === -1) return [];
  if (firstAge + last - first > MAX_AGE)
    throw badInput(
      "firstAge",
      `The file has ${last - first + 1} rows, which from age ${firstAge} run past ${MAX_AGE}.`,
    );
  const width = Math.max(...all.slice(0, last + 1).map((row) => row.cells.length));
  const above = all.slice(0, first).filter((row) => filled(row).length > 0);
  const isTitle = (row: Row): boolean => filled(row).length === 1 && row !== above.at(-1);
  const rows = all.slice(first, last + 1).map(({ number, cells: own }, index) => ({
    number,
    cells: [...range(0, width - 1).map((column) => own[column] ?? ""), String(firstAge + index)],
  }));
  return [
    {
      indexColumn: width,
      byDuration: false,
      columns: range(0, width - 1),
      titles: above.filter(isTitle).flatMap(filled),
      headers: above.filter((row) => !isTitle(row)),
      rows,
      strays: [],
    },
  ];
}
