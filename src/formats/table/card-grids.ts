import { at, groupBy } from "../../base/lists.js";
import { type TermLabel, termIn } from "./card-words.js";
import { readSeries, type Series, type Whole } from "./series.js";

/** A rate card with a column for each term. */

/** A note at the right of the title stands over the last terms, and names no class. */
const EDITION = /^(effective|valid|as (at|of)|dated?|version|edition|page|printed)\b|^\d+[-/.]\w+[-/.]\d+$/i;

/** The headers apart from the term, which tell one class of lives from another. */
function classOf({ path: all, section }: Series): string {
  const titles = section.headers.flatMap(({ cells }) => (cells.some((cell) => EDITION.test(cell)) ? cells : []));
  const path = all.filter((header) => !titles.includes(header));
  const place = path.findLastIndex(termIn);
  return path.map((header, index) => (index === place ? termIn(header)?.rest : header)).join("\n");
}

/** Cards that stand side by side under no header of their own show themselves by a term that comes again. */
function runsOf(members: readonly Series[]): Series[][] {
  const runs: Series[][] = [];
  const isSame = (a?: TermLabel, b?: TermLabel): boolean => a?.from === b?.from;
  for (const series of members) {
    const run = runs.at(-1);
    if (run && !isSame(at(run, 0).term, series.term)) run.push(series);
    else runs.push([series]);
  }
  return runs;
}

function cardOf(members: readonly Series[]): Whole {
  const read: Whole["read"] = () => {
    const parts = members.map(readSeries);
    const problems = new Map(parts.flatMap((part) => part.problems).map((each) => [each.message, each]));
    return { ...at(parts, 0), entries: parts.flatMap(({ entries }) => entries), problems: [...problems.values()] };
  };
  const { path } = at(members, 0);
  const name = [termIn(path.findLast(termIn) ?? "")?.rest, "by age and term"].filter(Boolean).join(", ");
  return { members, name, replacesMembers: true, read };
}

export const cardGrids = (all: readonly Series[]): Whole[] =>
  [
    ...groupBy(
      all.filter(({ term }) => term),
      ({ group }) => group,
    ).values(),
  ]
    .flatMap((siblings) => [...groupBy(siblings, classOf).values()].flatMap(runsOf))
    .filter((members) => members.length > 1)
    .map(cardOf);
