import type { Axis } from "../../actuarial/table-content.js";
import { at } from "../../base/lists.js";
import type { Notice } from "../../base/notice.js";
import { badInput } from "../../base/refusal.js";
import { type TimeUnit, timeUnitIn } from "../durations.js";
import { sheetsNamed } from "../sheets.js";
import { plainWords } from "../text.js";
import type { Candidate, Entry, RawTable } from "./candidate.js";
import { isOwnExport } from "./candidate.js";
import type { ImportOptions } from "./options.js";
import { statedSelectAges } from "./select-ages.js";
import type { AxisDefinition, SoaFile, SoaTable } from "./soa.js";
import type { ColumnRole } from "./vocabulary.js";
import { roleOf, saysBirthYear } from "./vocabulary.js";

/** The tables in a file of the Society's. */

const FIRST_YEAR = 1500;

function axisOf({ name }: AxisDefinition): Axis {
  if (/dur?ation|policy year|month|week/i.test(name)) return "duration";
  if (/age/i.test(name)) return "age";
  if (/year/i.test(name)) return "year";
  throw badInput("file", `The table runs by "${name}". Graunt holds tables by age, duration and calendar year alone.`);
}

function axesOf({ axes, values }: SoaTable, ofClaims: boolean): Axis[] {
  const names = axes.length > 0 ? axes.map(axisOf) : ["age" as const];
  const isYear = (axis: Axis): boolean => Number(values[0]?.place[names.indexOf(axis)]) >= FIRST_YEAR;
  if (!names.includes("year") || isYear("year")) return names;
  if (ofClaims) return names.map((name) => (name === "year" ? "duration" : name));
  // Some files have the two names the wrong way round.
  if (isYear("age")) return names.toReversed();
  throw badInput(
    "file",
    "The table runs by the years since a claim or a base year, and not by calendar years. Graunt cannot hold that.",
  );
}

const timeUnitOf = ({ axes }: SoaTable): TimeUnit | undefined => axes.map(({ name }) => timeUnitIn(name)).find(Boolean);

function entriesOf(table: SoaTable, ofClaims: boolean): Entry[] {
  const names = axesOf(table, ofClaims);
  if (new Set(names).size < names.length)
    throw badInput(
      "file",
      `The table runs by ${table.axes.map(({ name }) => `"${name}"`).join(" and ")}. Graunt holds one axis of each kind.`,
    );
  const timeUnit = names.includes("duration") ? timeUnitOf(table) : undefined;
  return table.values.map(({ row, place, text }) => {
    if (place.length === 0 || place.length > names.length || !place.every((position) => /^\d{1,4}$/.test(position))) {
      throw badInput(
        "file",
        `The value "${text}" stands at "${place.join(", ")}", which is no ${names.join(" and ")}.`,
      );
    }
    const along = (axis: Axis): number | null =>
      place[names.indexOf(axis)] === undefined ? null : Number(place[names.indexOf(axis)]);
    const age = along("age");
    return {
      row,
      age: age === null ? null : { from: age },
      duration: along("duration"),
      timeUnit,
      year: along("year"),
      text,
    };
  });
}

function firstAxisSpan({ values }: SoaTable): { min: number; max: number } {
  const held = [...new Set(values.map(({ place }) => Number(place[0])))];
  return { min: Math.min(...held), max: Math.max(...held) };
}

function rangeNotices(table: SoaTable): Notice[] {
  const [axis] = table.axes;
  const { min, max } = firstAxisSpan(table);
  if (!axis?.min || (Number(axis.min) === min && Number(axis.max) === max)) return [];
  const message = `The file declares ${axis.name} ${axis.min} to ${axis.max}, but its values run from ${min} to ${max}. The values were followed.`;
  return [{ code: "DECLARED_RANGE_WRONG", message }];
}

const CONTENT_ROLES: [RegExp, ColumnRole][] = [
  [/selection factor/i, "factors"],
  [/claim cost/i, "costs"],
  [/projection scale|improvement/i, "improvement"],
  [/claim termination|recovery/i, "transition"],
  [/termination|persistency|lapse/i, "lapse"],
  [/incidence|remarriage|\badb\b|accident/i, "incidence"],
  [/yield/i, "yield"],
  [/^premium rates$/i, "premium"],
  [/life table|generational/i, "unknown"],
  [/mortality|\bcso\b|group life|^$/i, "q"],
];

/** The content type decides. Only a group's file holds tables of two kinds under one. */
function roleIn({ contentType, name }: SoaFile, { description, values }: SoaTable): ColumnRole {
  const role = CONTENT_ROLES.find(([pattern]) => pattern.test(contentType))?.[1] ?? "other";
  if (role === "incidence" && /claim cost/i.test(name) && values.some(({ text }) => Number(text) > 1)) return "costs";
  if (/group life|^$/i.test(contentType) && /incidence/i.test(description)) return "incidence";
  return role === "unknown" && roleOf(description) === "l" ? "l" : role;
}

const isSelectPart = ({ axes, values }: SoaTable): boolean =>
  values.some(({ place }) => place.length === 2) && axes.some(({ name }) => /duration|month/i.test(name));
const isList = ({ axes, values }: SoaTable): boolean =>
  /age/i.test(axes[0]?.name ?? "") && values.every(({ place }) => place.length === 1);

/** A select part and the ultimate part after it have one number. */
function numbered({ tables }: SoaFile): SoaTable[][] {
  const all: SoaTable[][] = [];
  for (const table of tables.filter(({ values }) => values.length > 0)) {
    const open = all.at(-1);
    if (open?.every(isSelectPart) && isList(table)) open.push(table);
    else all.push([table]);
  }
  if (all.length === 0) throw badInput("file", "The file has no table with values.");
  return all;
}

/** A one-year select table, as a list of select rates and one of ultimate rates. */
function areTwoLists(first: SoaTable, second: SoaTable): boolean {
  const [duration, next] = [first, second].map(({ axes }) =>
    /duration/i.test(axes[1]?.name ?? "") ? axes[1] : undefined,
  );
  const declared = duration && next && duration.min === duration.max && Number(next.min) === Number(duration.min) + 1;
  const named =
    /\bselect\b/i.test(first.description) &&
    !/ultimate/i.test(first.description) &&
    /ultimate/i.test(second.description);
  return isList(first) && isList(second) && (declared || named);
}

const wordsOf = ({ description }: SoaTable): string[] =>
  plainWords(description.replace(/m(in|ax)imum.*/i, "")).match(/\p{L}+/gu) ?? [];

/** The next ages of the same table. Its description may have lost a word, but has none of its own. */
function carriesOn(first: SoaTable, next: SoaTable): boolean {
  const gap = firstAxisSpan(next).min - firstAxisSpan(first).max;
  const alike = (isList(first) && isList(next)) || (isSelectPart(first) && isSelectPart(next));
  const [a, b] = [wordsOf(first), wordsOf(next)];
  return alike && gap > 0 && gap <= 10 && (a.every((word) => b.includes(word)) || b.every((word) => a.includes(word)));
}

const TIME_UNITS: readonly (TimeUnit | undefined)[] = ["WEEK", "MONTH", "YEAR"];

/** A table of claims goes on from weeks to months to years, each in a part of its own. */
function goesOnInTime(first: SoaTable, next: SoaTable): boolean {
  const [before, after] = [first, next].map((part) => TIME_UNITS.indexOf(timeUnitOf(part)));
  const wordsBesideTime = (part: SoaTable): string =>
    wordsOf(part)
      .filter((word) => !/^(week|month|year)(s|ly)?$/.test(word))
      .join();
  return before !== -1 && Number(after) > Number(before) && wordsBesideTime(first) === wordsBesideTime(next);
}

function readParts(file: SoaFile, parts: readonly SoaTable[]): RawTable {
  const first = at(parts, 0);
  const scalingFactor = Number(first.scalingFactor || 0);
  if (
    !Number.isInteger(scalingFactor) ||
    Math.abs(scalingFactor) > 12 ||
    parts.some((part) => part.scalingFactor !== first.scalingFactor)
  ) {
    throw badInput(
      "file",
      `The scaling factor must be one small whole number, not "${parts.map((part) => part.scalingFactor).join(", ")}".`,
    );
  }
  const twoLists = parts[1] && areTwoLists(first, parts[1]);
  const ofClaims = roleIn(file, first) === "transition";
  const years = first.axes.find(({ name }) => /year/i.test(name))?.name ?? "";
  return {
    entries: parts.flatMap((part) =>
      entriesOf(part, ofClaims).map((entry) => (twoLists && part === first ? { ...entry, duration: 1 } : entry)),
    ),
    heading: first.description,
    context: isOwnExport({ heading: first.description }) ? "" : file.name,
    title: file.name || null,
    mark: first.values[0]?.row === null ? "POINT" : undefined,
    scalingFactor,
    selectAges:
      twoLists || (ofClaims && !first.axes.some(({ name }) => /attained/i.test(name)))
        ? "ISSUE"
        : statedSelectAges(first.axes[0]?.name ?? "", first.description),
    years: saysBirthYear(`${years} ${first.description}`) ? "BIRTH" : "CALENDAR",
    declaresAges: true,
    perPeriod: ofClaims && !isOwnExport({ heading: first.description }),
    about: file.about,
    problems: [],
    notices: parts.flatMap(rangeNotices),
  };
}

/** One year of a table by age and year. */
function oneYear(raw: RawTable, column: string): RawTable {
  const entries = raw.entries
    .filter(({ year }) => String(year) === column.trim())
    .map((entry) => ({ ...entry, year: null }));
  if (entries.length > 0) return { ...raw, entries };
  throw badInput(
    "column",
    "The tables of this file are picked by sheet, which is their number. column can only take one year of a table by year.",
  );
}

/** A table's `sheet` is its number in the file, or "1-2" for one in parts. A part can still be named alone. */
export function soaCandidates(file: SoaFile, { sheet, column }: Pick<ImportOptions, "sheet" | "column">): Candidate[] {
  const singles = numbered(file).map((parts, index) => ({ parts, name: String(index + 1) }));
  const wholes: typeof singles = [];
  for (const { parts, name } of singles) {
    const open = wholes.at(-1);
    const [last, next] = [open?.parts.at(-1), at(parts, 0)];
    if (
      open &&
      last &&
      (carriesOn(last, next) || goesOnInTime(last, next) || (open.parts.length === 1 && areTwoLists(last, next)))
    )
      wholes.splice(-1, 1, { parts: [...open.parts, ...parts], name: `${Number.parseInt(open.name, 10)}-${name}` });
    else wholes.push({ parts, name });
  }
  const all =
    sheet === undefined ? wholes : sheetsNamed([...singles, ...wholes.filter(({ name }) => name.includes("-"))], sheet);
  return all.map(({ parts, name }) => {
    const first = at(parts, 0);
    const label = first.description || `${file.name}, table ${name}`;
    const read = (): RawTable => {
      // Where a file holds several tables, its name tells none from the others.
      const raw = { ...readParts(file, parts), ...(wholes.length > 1 && { title: label }) };
      return column === undefined ? raw : oneYear(raw, column);
    };
    return { label, sheet: name, column: column ?? null, filter: [], role: roleIn(file, first), read };
  });
}
