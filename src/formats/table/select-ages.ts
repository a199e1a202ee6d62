import type { Cell } from "../../actuarial/table-content.js";
import { groupBy } from "../../base/lists.js";
import type { SelectAges } from "./options.js";

/** The cells by issue age, where the file's rows were keyed as `keyed` says. */
export function byIssueAge(cells: readonly Cell[], keyed: SelectAges): Cell[] {
  if (keyed === "ISSUE") return [...cells];
  return cells.map((cell) =>
    cell.age === null || cell.duration === null ? cell : { ...cell, age: cell.age - cell.duration + 1 },
  );
}

/** Selection wears off, so at one attained age mortality should not fall with duration. Counts where it does. */
function falls(cells: readonly Cell[]): number {
  const ultimateLast = (cell: Cell): number => cell.duration ?? Number.MAX_SAFE_INTEGER;
  return [...groupBy(cells, (cell) => (cell.age ?? 0) + (cell.duration ?? 1) - 1).values()].flatMap((sameAge) =>
    sameAge
      .sort((a, b) => ultimateLast(a) - ultimateLast(b))
      .filter((cell, index) => sameAge[index + 1]?.value.lt(cell.value)),
  ).length;
}

/** By attained age where the description says so, or where only that reading makes sense of the rates. */
export function inferSelectAges(cells: readonly Cell[], description: string): SelectAges {
  if (/(by|keyed by|rows are) attained age/i.test(description)) return "ATTAINED";
  return falls(cells) > 0 && falls(byIssueAge(cells, "ATTAINED")) === 0 ? "ATTAINED" : "ISSUE";
}
