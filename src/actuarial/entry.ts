import { requireWhole } from "../base/checks.js";
import { at, spans } from "../base/lists.js";
import type { Notice } from "../base/notice.js";
import { badInput } from "../base/refusal.js";
import type { ColumnCache } from "./column-cache.js";
import { latestCohort } from "./generations.js";
import type { LifeTable } from "./life-table.js";
import { indexOf } from "./rate-line.js";
import { isGenerational, isSelect } from "./table-content.js";
import type { Entrant, OtherTable, TableSpec } from "./view.js";
import { hasSelectRates, isDated, setsPart, sidesOf } from "./view.js";

/** How a table is read for a life of a given age at entry. Every method and query goes through here. */

export interface Ages {
  min: number;
  max: number;
}

interface Traits {
  /** The view itself asks for the life's age. */
  follows: boolean;
  select: boolean;
  dated: boolean;
}

const traits = new WeakMap<TableSpec, Traits>();

function traitsOf(spec: TableSpec): Traits {
  let known = traits.get(spec);
  if (!known) {
    const follows = setsPart(spec, "selectAtEntry") || setsPart(spec, "entryYear");
    known = { follows, select: hasSelectRates(spec), dated: isDated(spec) };
    traits.set(spec, known);
  }
  return known;
}

/** Whether each age at entry has a line of its own. */
export const followsLife = (spec: TableSpec): boolean => spec.view !== undefined && traitsOf(spec).follows;

/** The id names only what the table depends on, so that lives who read the same rates share their columns. */
export function forLife(spec: TableSpec, entrant: Entrant): TableSpec {
  const { follows, select, dated } = traitsOf(spec);
  const selected = select && entrant.select ? "selected" : "";
  const age = follows || selected ? entrant.age : "";
  const time = dated ? [entrant.birthYear, entrant.calendarYear].join(" ").trimEnd() : "";
  if (age === "" && time === "") return spec;
  return { ...spec, id: `${spec.id}[${selected}${age}](${time})`, view: { ...spec.view, entrant } };
}

/** Any cohort will do for the ages that a table holds, if the table holds it from its first age. */
export function anyCohort(spec: TableSpec, age: number): number {
  const sides = sidesOf(spec);
  const latest = sides.flatMap(({ content }) => (isGenerational(content) ? latestCohort(content) : []));
  return latest.length > 0 ? Math.max(...latest) : Math.max(2000, ...sides.map(({ view }) => view.baseYear ?? 0)) - age;
}

/** The issue ages that all the select tables of a view have from their first policy year. */
function selectAges({ content, view = {} }: OtherTable, selecting: boolean): Ages[] {
  const selects = view.issueAge === undefined && (view.selectAtEntry ?? selecting);
  const { blend, splice, convertAges, ageShift = 0 } = view;
  const others = [blend, splice].filter((other) => other !== undefined);
  const alike = [content, ...others.flatMap((other) => (other.view ? [] : other.content))];
  const own = alike
    .filter((each) => selects && isSelect(each))
    .map((each) => {
      const fromFirstYear = [...indexOf(each).rows].flatMap(([age, row]) =>
        age !== null && row[0]?.duration === 1 ? age : [],
      );
      const longest = spans(fromFirstYear).sort((a, b) => b.to - b.from - (a.to - a.from))[0];
      if (!longest) throw badInput("tables", "The select table has no rates for a first policy year.");
      return {
        min: Math.max(0, longest.from + Number(convertAges === "LAST_TO_NEAREST") - ageShift),
        max: longest.to - Number(convertAges === "NEAREST_TO_LAST") - ageShift,
      };
    });
  return [...own, ...others.flatMap((other) => (other.view ? selectAges(other, selects) : []))];
}

export const agesInAll = (all: readonly Ages[]): Ages => ({
  min: Math.max(...all.map(({ min }) => min)),
  max: Math.min(...all.map(({ max }) => max)),
});

export const agesInAny = (all: readonly Ages[]): Ages => ({
  min: Math.min(...all.map(({ min }) => min)),
  max: Math.max(...all.map(({ max }) => max)),
});

/** Reads tables for lives: as their views say, or with `automatic` on select rates and cohorts unasked. */
export class Entry {
  constructor(private readonly automatic: boolean) {}

  spec(spec: TableSpec, age: number, birthYear?: number): TableSpec {
    if (this.automatic) return forLife(spec, { age, select: true, birthYear: birthYear ?? anyCohort(spec, age) });
    return followsLife(spec) ? forLife(spec, { age }) : spec;
  }

  /** The ages at which a life can enter. */
  ages(spec: TableSpec, cache: ColumnCache): Ages {
    const { follows, select } = traitsOf(spec);
    const spans = select && (follows || this.automatic) ? selectAgesOf(spec, this.automatic) : undefined;
    const first = cache.table(this.spec(spec, spans?.min ?? spec.view?.issueAge ?? 0));
    if (!spans) return { min: first.minAge, max: first.lastAge };
    return { min: Math.max(spans.min, first.minAge), max: Math.min(spans.max, first.reach) };
  }

  /** The table of a life of that age, or of the nearest age that can enter. */
  nearest(spec: TableSpec, age: number, cache: ColumnCache): LifeTable {
    const { min, max } = this.ages(spec, cache);
    return cache.table(this.spec(spec, Math.min(Math.max(age, min), max)));
  }
}

const knownSpans = [new WeakMap<TableSpec, Ages | undefined>(), new WeakMap<TableSpec, Ages | undefined>()];

function selectAgesOf(spec: TableSpec, automatic: boolean): Ages | undefined {
  const known = at(knownSpans, Number(automatic));
  if (!known.has(spec)) {
    const all = selectAges(spec, automatic);
    known.set(spec, all.length > 0 ? agesInAll(all) : undefined);
  }
  return known.get(spec);
}

export const AS_VIEWED: Entry = new Entry(false);
export const AUTOMATIC: Entry = new Entry(true);

/** For a life whose age is given in `field`. */
export function enteredAt(spec: TableSpec, age: number, field: string, cache: ColumnCache): TableSpec {
  if (!followsLife(spec)) return spec;
  const { min, max } = AS_VIEWED.ages(spec, cache);
  requireWhole(field, age, min, max, "the table's ages at entry");
  return AS_VIEWED.spec(spec, age);
}

/** For a tariff of several ages, whose lives cannot all be of one cohort or have entered at one age. */
export function oneLineNotices(spec: TableSpec): Notice[] {
  const notices = {
    birthYear: {
      code: "ONE_COHORT",
      message:
        "Every age is priced on the view's one birthYear, so each row is a sale in another year. For one year of sale, give entryYear.",
    },
    issueAge: {
      code: "ONE_ISSUE_AGE",
      message: "Every age is priced as a life that entered at the view's issueAge. For new lives, give selectAtEntry.",
    },
  };
  return (["birthYear", "issueAge"] as const).flatMap((part) => (setsPart(spec, part) ? notices[part] : []));
}
