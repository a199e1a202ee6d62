import { canCountMonths, type TableKind } from "../../actuarial/table-content.js";
import { at } from "../../base/lists.js";
import { type AgeLabel, readAge } from "../ages.js";
import { readDuration, timeUnitIn } from "../durations.js";
import type { Entry, RawTable } from "./candidate.js";
import type { SelectAges } from "./options.js";
import { statedSelectAges } from "./select-ages.js";
import type { Series, Whole } from "./series.js";
import { attainedColumn, isByTimeInState, readSeries } from "./series.js";

/** A select table with a column for each duration. */

const NUMBERED =
  /^(?:(?:dur(?:ation)?s?|policy years?|years?|yr|duree|dauer|duracion|[td])\.? ?=? ?)?(\d{1,2})(?:\.0+)?( ?\+| and over| or more)?$/;
const SYMBOL = /^(?:1,?000 ?)?q ?\(?(\[)?x(?: ?[-−] ?\d+)?\]?(?: ?\+ ?(\d{1,2}))?\)?$/;

/** A duration as the header counts it, or the ultimate rates. */
function durationOf(header: string): number | "ultimate" | undefined {
  const words = header
    .toLowerCase()
    .normalize("NFKD")
    .replace(/\p{M}|[_{}]/gu, "");
  if (/^ult/.test(words)) return "ultimate";
  if (/^select\b/.test(words)) return 0;
  const [symbol, bracket, later = 0] = SYMBOL.exec(words) ?? [];
  if (symbol) return bracket ? Number(later) : "ultimate";
  const [numbered, count, open] = NUMBERED.exec(words) ?? [];
  if (!numbered) return undefined;
  return open ? "ultimate" : Number(count);
}

/** Runs of columns that count up from 0 or 1, each with the ultimate column that ends it, if it has one. */
function runsIn(siblings: readonly Series[]): Series[][] {
  const runs: Series[][] = [];
  let last: ReturnType<typeof durationOf>;
  for (const series of siblings) {
    const duration = durationOf(series.path.at(-1) ?? "");
    if (typeof last === "number" && (duration === last + 1 || duration === "ultimate")) at(runs, -1).push(series);
    else if (duration === 0 || duration === 1) runs.push([series]);
    else {
      last = undefined;
      continue;
    }
    last = duration;
  }
  return runs.filter((run) => run.length > (endsInUltimate(run) ? 1 : 2));
}

const headerIn = ({ path }: Series): string => path.at(-1) ?? "";
const endsInUltimate = (run: readonly Series[]): boolean => durationOf(headerIn(at(run, -1))) === "ultimate";

function keyedBy(run: readonly Series[], raw: RawTable): SelectAges | undefined {
  const headers = run.map(headerIn).join(" | ");
  if (raw.selectAges === "ATTAINED" || statedSelectAges("", headers)) return "ATTAINED";
  if (attainedColumn(at(run, -1)) !== undefined || /x\]? ?\+ ?\d/.test(headers)) return "ISSUE";
  // Two lists, of select rates and of ultimate ones, each at the age of its row.
  if (run.length === 2 && !/\d/.test(headers)) return "ATTAINED";
  return raw.selectAges;
}

function readGrid(run: readonly Series[]): RawTable {
  const parts = run.map(readSeries);
  const [ultimate, whole] = [at(run, -1), at(parts, -1)];
  const message = `The column "${headerIn(ultimate)}" is the last, so it was read as the ultimate rates.`;
  return {
    ...whole,
    entries: [
      ...parts
        .slice(0, -1)
        .flatMap(({ entries }, index) => entries.map((entry) => ({ ...entry, duration: index + 1 }))),
      ...whole.entries,
    ],
    heading: [...new Set(parts.flatMap(({ heading }) => heading.split(" | ")))].join(" | "),
    selectAges: keyedBy(run, whole),
    ultimateInRows: attainedColumn(ultimate) === undefined,
    notices: [...whole.notices, ...(endsInUltimate(run) ? [] : [{ code: "LAST_DURATION_ULTIMATE", message }])],
  };
}

/** One table from columns that each hold one duration, or one entry age. `placed` gives a column's entries that place. */
function joinedColumns(members: readonly Series[], name: string, placed: (series: Series) => Partial<Entry>): Whole {
  const read = (): RawTable => {
    const parts = members.map((series) => ({ ...readSeries(series), place: placed(series) }));
    const { place: _place, ...first } = at(parts, 0);
    const entries = parts.flatMap(({ entries: own, place }) => own.map((entry) => ({ ...entry, ...place })));
    return { ...first, entries, selectAges: first.selectAges ?? "ISSUE" };
  };
  return { members, name, replacesMembers: true, read };
}

/** Lapses and transitions need no ultimate rates: the last duration carries on. */
function durationsAcross(siblings: readonly Series[]): Whole | undefined {
  const members = siblings.filter(
    (series) => !/^(19|20)\d\d$/.test(headerIn(series)) && readDuration(headerIn(series)),
  );
  const names = new Set(members.map(headerIn));
  if (members.length < 2 || names.size < members.length || members.length < siblings.length) return undefined;
  return joinedColumns(members, "by age and duration", (series) => {
    const label = readDuration(headerIn(series));
    return {
      duration: label?.from,
      durationTo: label?.to,
      timeUnit: label?.unit ?? timeUnitIn(series.path.at(-2) ?? ""),
    };
  });
}

const goesByTimeInState = ([first]: readonly Series[], kind: TableKind | undefined): boolean =>
  kind ? canCountMonths(kind) : isByTimeInState(first?.role ?? "unknown");

/** A table by duration with a column for each entry age. */
export function agesAcross(siblings: readonly Series[], kind: TableKind | undefined): Whole[] {
  const ageOf = (series: Series): AgeLabel | undefined => readAge(headerIn(series));
  const isGrid =
    siblings.length > 1 && siblings.every(ageOf) && new Set(siblings.map(headerIn)).size === siblings.length;
  return isGrid && goesByTimeInState(siblings, kind)
    ? [joinedColumns(siblings, "by age and duration", (series) => ({ age: ageOf(series) }))]
    : [];
}

export function selectGrids(siblings: readonly Series[], kind: TableKind | undefined): Whole[] {
  const grid = goesByTimeInState(siblings, kind) && durationsAcross(siblings);
  if (grid) return [grid];
  return runsIn(siblings).map((run) => ({
    members: run,
    name: "select and ultimate",
    replacesMembers: true,
    // Alone, a column of a grid by issue age would stand at the wrong ages.
    indivisible: endsInUltimate(run) && /\d/.test(run.map(headerIn).join()),
    read: () => readGrid(run),
  }));
}
