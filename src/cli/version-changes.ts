import { at } from "../base/lists.js";
import type { Change } from "../publishing/proposal/differences.js";

/** The lines in which a reviewer reads what a proposed version changes. */

/** A table by age alone is listed in full. */
const MOST_CELLS_LISTED = 200;

export const changeLine = ({ field, before, after }: Change): string =>
  before === after ? `${field}: ${after}` : `${field}: ${before ?? "none"} → ${after ?? "none"}`;

const isCell = ({ field }: Change): boolean => /^(age|duration|year) \d/.test(field);

const percent = (share: number): string => `${share > 0 ? "+" : ""}${(100 * share).toFixed(1)}%`;

function movedLines(cells: readonly Change[], verb: "rise" | "fall"): string[] {
  const moves = cells
    .map((cell) => ({ cell, share: (Number(cell.after) - Number(cell.before)) / Math.abs(Number(cell.before)) }))
    .filter(({ share }) => (verb === "rise" ? share > 0 : share < 0))
    .sort((a, b) => Math.abs(a.share) - Math.abs(b.share) || 0);
  if (moves.length === 0) return [];
  const [median, largest] = [at(moves, Math.floor(moves.length / 2)), at(moves, -1)];
  return [
    `Cells that ${verb}: ${moves.length}, by a median of ${percent(median.share)}. The most is ${percent(largest.share)}, at ${changeLine(largest.cell)}`,
  ];
}

function spanLines(cells: readonly Change[], what: string): string[] {
  if (cells.length === 0) return [];
  return [`Cells that are ${what}: ${cells.length}, from ${at(cells, 0).field} to ${at(cells, -1).field}`];
}

/** A table's differences, with a summary in place of its cells where they are many. */
export function tableChangeLines(differences: readonly Change[]): string[] {
  const cells = differences.filter(isCell);
  if (cells.length <= MOST_CELLS_LISTED) return differences.map(changeLine);
  const kept = cells.filter(({ before, after }) => before !== null && after !== null);
  const [added, removed] = [cells.filter(({ before }) => before === null), cells.filter(({ after }) => after === null)];
  return [
    ...differences.filter((change) => !isCell(change)).map(changeLine),
    ...movedLines(kept, "rise"),
    ...movedLines(kept, "fall"),
    ...spanLines(added, "new"),
    ...spanLines(removed, "gone"),
    `Use --all-cells to list all ${cells.length} cells.`,
  ];
}
