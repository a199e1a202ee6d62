import type { Cell } from "../../actuarial/table-content.js";
import { groupBy } from "../../base/lists.js";
import type { Notice } from "../../base/notice.js";
import { askFor } from "../sheets.js";
import { plainWords } from "../text.js";
import type { RawTable } from "./candidate.js";
import type { LastDuration, SelectAges } from "./options.js";
import { LAST_DURATIONS, SELECT_AGES } from "./options.js";

/** From rows by attained age. Nobody entered before birth. */
const byIssueAge = (cells: readonly Cell[]): Cell[] =>
  cells
    .map((cell) =>
      cell.age === null || cell.duration === null ? cell : { ...cell, age: cell.age - cell.duration + 1 },
    )
    .filter(({ age }) => (age ?? 0) >= 0);

/** Selection wears off, so at one attained age mortality should not fall with duration. Counts where it does. */
function falls(cells: readonly Cell[]): number {
  const ultimateLast = (cell: Cell): number => cell.duration ?? Number.MAX_SAFE_INTEGER;
  return [...groupBy(cells, (cell) => (cell.age ?? 0) + (cell.duration ?? 1) - 1).values()].flatMap((sameAge) =>
    sameAge
      .sort((a, b) => ultimateLast(a) - ultimateLast(b))
      .filter((cell, index) => sameAge[index + 1]?.value.lt(cell.value)),
  ).length;
}

/** What the header over the ages, or the text around the table, says that select rows are keyed by. */
export function statedSelectAges(header: string, description: string): SelectAges | undefined {
  if (/\[ ?x ?[-−–] ?(t|\d+) ?\] ?\+/i.test(description)) return "ATTAINED";
  if (/\biss(ue)?\b|entry|select|\[x\]|entree|eintritt/i.test(plainWords(header))) return "ISSUE";
  return /\batt(ained)?\b/i.test(header) || /(by|keyed by|rows are) attained age/i.test(description)
    ? "ATTAINED"
    : undefined;
}

/**
 * The rows of a grid end in an ultimate rate. By issue age it is that of the age which follows the select period. It is
 * of the row's own age where it is mostly below the last select rate, although the select rates rise with duration.
 * The rates of sick or impaired lives fall with duration, so a lower ultimate rate says nothing about them.
 */
function withUltimateAges(cells: readonly Cell[], isLastDuration: boolean): Cell[] {
  const period = cells.reduce((longest, { duration }) => Math.max(longest, duration ?? 0), 0);
  const ratesAt = (wanted: number | null): Map<number | null, Cell["value"]> =>
    new Map(cells.filter(({ duration }) => duration === wanted).map(({ age, value }) => [age, value]));
  const mostlyFalls = (from: number, to: number | null): boolean => {
    const earlier = ratesAt(from);
    const later = [...ratesAt(to)].filter(([age]) => earlier.has(age));
    return later.filter(([age, value]) => earlier.get(age)?.gt(value)).length * 2 > later.length;
  };
  const ownAge = !isLastDuration && mostlyFalls(period, null) && !mostlyFalls(1, period);
  return cells.map((cell) => (cell.duration === null && !ownAge ? { ...cell, age: (cell.age ?? 0) + period } : cell));
}

/** A list of select rates may give its ultimate rates as one more duration. Returns the cells with those marked. */
export function withLastDuration(
  cells: readonly Cell[],
  chosen: LastDuration | undefined,
  mortality: boolean,
): Cell[] | undefined {
  const durations = new Set(cells.map(({ duration }) => duration));
  if (durations.has(null) || durations.size < 2 || chosen === "SELECT" || (!chosen && !mortality)) return undefined;
  if (!chosen)
    throw askFor(
      "lastDuration",
      "The select table has no ultimate rates, unless those of its last duration are the ultimate ones. If you know whether its ages are issue ages or attained ages, set selectAges too.",
      LAST_DURATIONS,
    );
  const last = Math.max(...[...durations].map(Number));
  return cells.map((cell) => (cell.duration === last ? { ...cell, duration: null } : cell));
}

/** By issue age and policy year, with each inference as a notice. */
export function selectCells(
  given: readonly Cell[],
  raw: RawTable & { ultimateIsLastDuration?: boolean },
  chosen: SelectAges | undefined,
  mortality: boolean,
  notices: Notice[],
): { cells: Cell[]; selectAges: SelectAges } {
  const as = (keyed: SelectAges): Cell[] => {
    if (keyed === "ATTAINED") return byIssueAge(given);
    return raw.ultimateInRows ? withUltimateAges(given, raw.ultimateIsLastDuration ?? false) : [...given];
  };
  const stated = chosen ?? raw.selectAges;
  const [issue, attained] = stated || !mortality ? [0, 0] : [falls(as("ISSUE")), falls(as("ATTAINED"))];
  const fits = issue > 0 && attained === 0 ? "ATTAINED" : undefined;
  if (!stated && !fits && raw.ultimateInRows && issue >= attained)
    throw askFor(
      "selectAges",
      "Neither the headers nor the rates show whether a row is of one issue age or of one attained age.",
      SELECT_AGES,
    );

  const selectAges = stated ?? fits ?? "ISSUE";
  if (!chosen && stated !== "ISSUE") {
    const why = stated ? "the file says so" : "only that reading has mortality rise with duration at every age";
    const how = selectAges === "ISSUE" ? "issue age" : `attained age, as ${why}. They are stored by issue age`;
    notices.push({
      code: `SELECT_BY_${selectAges}_AGE`,
      message: `The select rows were read as keyed by ${how}. Set selectAges to override this.`,
    });
  }
  return { cells: as(selectAges), selectAges };
}
