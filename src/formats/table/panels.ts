import { at } from "../../base/lists.js";
import { readWordedAge } from "../ages.js";
import type { Row, Section } from "./layout.js";
import { cellIn, headerPath, USUAL_STEPS } from "./layout.js";

/** A long table is printed in panels side by side, each with its own column of ages. */

const agesIn = ({ rows, indexColumn }: Section): number[] =>
  rows.flatMap((row) => readWordedAge(cellIn(row, indexColumn))?.from ?? []);

const used = (section: Section): number[] =>
  section.columns.filter((column) => column > section.indexColumn && section.rows.some((row) => cellIn(row, column)));

/** The same headers over other ages, in the same rows of the sheet. */
function carriesOn(first: Section, next: Section): boolean {
  const offset = next.indexColumn - first.indexColumn;
  const besides =
    at(next.rows, 0).number <= at(first.rows, -1).number && at(first.rows, 0).number <= at(next.rows, -1).number;
  if (offset <= 0 || !besides) return false;
  const held = new Set(agesIn(first));
  const ages = agesIn(next);
  if (ages.some((age) => held.has(age)) || !ages.some((age) => USUAL_STEPS.some((step) => held.has(age - step))))
    return false;
  const headers = (section: Section): string[] =>
    used(section).map((column) => JSON.stringify([column - section.indexColumn, headerPath(section, column)]));
  // The last panel may have notes beside it.
  const later = headers(next);
  return used(first).length > 0 && headers(first).every((header, index) => header === later[index]);
}

function joined(first: Section, next: Section): Section {
  const offset = next.indexColumn - first.indexColumn;
  const moved = (row: Row): Row => ({ ...row, cells: row.cells.slice(offset) });
  return {
    ...first,
    rows: [...first.rows, ...next.rows.map(moved)].sort((a, b) => a.number - b.number),
    strays: [...first.strays, ...next.strays.map(moved)],
    panels: [...(first.panels ?? []), offset],
  };
}

export function joinPanels(sections: readonly Section[]): Section[] {
  const wholes: Section[] = [];
  for (const section of sections) {
    const index =
      section.indexColumn === wholes[0]?.indexColumn ? -1 : wholes.findIndex((whole) => carriesOn(whole, section));
    if (index === -1) wholes.push(section);
    else wholes[index] = joined(at(wholes, index), section);
  }
  return wholes;
}
