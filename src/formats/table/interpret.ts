import {
  type Cell,
  canCountMonths,
  type DurationUnit,
  type Measure,
  type TableContent,
  type TableKind,
  tableContent,
  valueFault,
} from "../../actuarial/table-content.js";
import { requireUnused } from "../../base/checks.js";
import type { Decimal } from "../../base/decimal.js";
import { ONE } from "../../base/decimal.js";
import { at } from "../../base/lists.js";
import type { Notice } from "../../base/notice.js";
import { badInput, type Problem, Refusal, refuseProblems } from "../../base/refusal.js";
import { type DecimalMark, shifted } from "../numbers.js";
import { askFor } from "../sheets.js";
import { expandBands, expandSelectRows, stepOf } from "./bands.js";
import type { Candidate, RawTable } from "./candidate.js";
import { cellsByMonth, inferDurationUnit, singleDurations, withWaitingPeriod } from "./duration-cells.js";
import { generationCells, longestYear } from "./generation-cells.js";
import { inferMeasure } from "./measure.js";
import type { Years } from "./options.js";
import {
  AGE_STEPS,
  type AgeSteps,
  type ImportOptions,
  type LastDuration,
  type SelectAges,
  UNITS,
  type Unit,
  type Value,
} from "./options.js";
import { selectCells, withLastDuration } from "./select-ages.js";
import { curveUnit, inferUnit, UNIT_PLACES, unitIn } from "./units.js";
import { decimalMarkOf, problemAt, readValues } from "./values.js";
import { type ColumnRole, saysAbridged, saysCentralAge } from "./vocabulary.js";

/** How a table was understood. Each part is the value of the option of its name. */
export interface Interpretation {
  kind: TableKind;
  measure: Measure;
  unit: Unit | null;
  decimalMark: DecimalMark;
  ageSteps: AgeSteps | null;
  selectAges: SelectAges | null;
  lastDuration?: LastDuration | null;
  durationUnit?: DurationUnit | null;
  years?: Years | null;
  firstAge?: number | null;
  closing: NonNullable<ImportOptions["closing"]> | null;
}

export const MAX_VALUES = 50_000;

export const KIND_OF: Partial<Record<ColumnRole, TableKind>> = {
  improvement: "IMPROVEMENT",
  lambda: "IMPROVEMENT",
  incidence: "INCIDENCE",
  lapse: "LAPSE",
  transition: "TRANSITION",
  yield: "YIELD",
  premium: "PREMIUM",
};

function inferAgeSteps(raw: RawTable, values: readonly Value[], measure: Measure, kind: TableKind): AgeSteps {
  const text = `${raw.heading} | ${raw.context}`;
  const banded = values.some(({ age }) => age?.to !== undefined);
  if (!banded && saysCentralAge(text)) return "CENTRAL";
  const infancyApart = values[0]?.age?.from === 0 && values[1]?.age?.from === 1;
  if (kind === "MORTALITY" && (banded || infancyApart || measure === "SURVIVORS" || saysAbridged(text)))
    return "ABRIDGED";
  if (banded) return "BAND_START";
  throw askFor(
    "ageSteps",
    "The ages go in steps. A value may be the probability over a whole band, the annual rate of a band that starts at its age, or that of a band around its age.",
    AGE_STEPS,
  );
}

const EXPANSIONS: Record<AgeSteps, string> = {
  ABRIDGED: "The table is abridged. It was expanded to single ages at a constant force within each band",
  BAND_START: "Each value was given to every age of the band that starts at its age",
  CENTRAL: "The ages are the centres of bands. Each value was given to every age of its band",
};

function requireSingleAges(values: readonly Value[]): void {
  if (values.some(({ age, year }) => year !== null && (age?.to ?? 0) > (age?.from ?? 0) + 1))
    throw badInput("file", "A generational table needs a rate for each single age. Pick one year of this one.");
}

function unitOf(
  raw: RawTable,
  values: readonly Value[],
  kind: TableKind,
  yearsInBand: number,
  notices: Notice[],
): Unit {
  const plain = values.filter((value) => !value.scaled);
  if (plain.length === 0) return "PROBABILITY";
  if (kind === "YIELD" && raw.scalingFactor === undefined) return curveUnit(plain, raw, notices);
  if (raw.scalingFactor === undefined) return inferUnit(plain, { ...raw, kind, yearsInBand }, notices);

  // In XTbML the scaling factor is the unit, whatever the description calls the source's figures.
  const unit = UNITS.find((each) => UNIT_PLACES[each] === raw.scalingFactor);
  if (!unit || (unit === "PROBABILITY" && plain.filter(({ value }) => value.gt(1)).length > 1)) {
    throw askFor("unit", `The scaling factor ${raw.scalingFactor} does not make these values probabilities.`, UNITS);
  }
  if (unit !== "PROBABILITY")
    notices.push({
      code: `UNIT_${unit}`,
      message: `The values were divided by 10^${raw.scalingFactor}, the file's scaling factor. Set unit to override this.`,
    });
  return unit;
}

/** A table of survivors may start with zeros, for the ages before its radix. */
function withoutLeadingZeros(values: readonly Value[], notices: Notice[]): Value[] {
  const begun = new Set<number | null>();
  const kept = values.filter(({ year, value }) => (value.isZero() ? begun.has(year) : begun.add(year)));
  if (kept.length === 0 || kept.length === values.length) return [...values];
  notices.push({ code: "LEADING_ZEROS", message: "The zeros before the first survivors were left out." });
  return kept;
}

function rangeProblems(values: readonly Value[], sheet: string | null, kind: TableKind, measure: Measure): Problem[] {
  const latest = new Map<number | null, Decimal>();
  return values.flatMap((each) => {
    const previous = latest.get(each.year);
    latest.set(each.year, each.value);
    const rise =
      measure === "SURVIVORS" && previous?.lt(each.value)
        ? `survivors rise from ${previous} to ${each.value}`
        : undefined;
    const fault = valueFault(kind, measure, each.value) ?? rise;
    return fault ? [problemAt(sheet, each, fault)] : [];
  });
}

function kindOf(raw: RawTable, { role }: Candidate): TableKind {
  if (
    !KIND_OF[role] &&
    raw.entries.length > 0 &&
    raw.entries.every(({ age, duration }) => age === null && duration !== null)
  )
    throw askFor("kind", "The table runs by duration alone, and does not say what its rates are of.", [
      "LAPSE",
      "TRANSITION",
      "YIELD",
    ]);
  return KIND_OF[role] ?? "MORTALITY";
}

/** Policies terminate by lapsing, and claims by recovery or death. */
function requireClearTermination({ heading, context, entries, declaresAges }: RawTable, kind: TableKind): void {
  const words = `${heading} | ${context}`;
  const isBare = /terminat/i.test(words) && !/laps|surrender|withdraw|polic|voluntary|employ/i.test(words);
  if (kind === "LAPSE" && isBare && !declaresAges && entries.some(({ duration }) => duration !== null))
    throw askFor("kind", "Rates of termination may be those of claims (TRANSITION) or of policies (LAPSE).", [
      "TRANSITION",
      "LAPSE",
    ]);
}

function countedFromOne(values: readonly Value[], kind: TableKind, notices: Notice[]): Value[] {
  if (kind === "YIELD") return values.filter(({ duration }) => duration !== 0);
  if (!values.some(({ duration }) => duration === 0)) return [...values];
  notices.push({ code: "DURATIONS_FROM_ZERO", message: "The file counts durations from 0. They are stored from 1." });
  return values.map((each) => (each.duration === null ? each : { ...each, duration: each.duration + 1 }));
}

/** A plan reads lapses and transitions at every entry age, so their bands of entry ages are spread. */
function withEveryEntryAge(
  cells: Cell[],
  values: readonly Value[],
  raw: RawTable,
  kind: TableKind,
  chosen: AgeSteps | undefined,
  notices: Notice[],
): Cell[] {
  const ages = [
    ...new Map(values.flatMap(({ age, duration }) => (age && duration !== null ? [[age.from, age]] : []))).values(),
  ];
  const isStated = chosen !== undefined || ages.some(({ to }) => to !== undefined);
  const isSingle =
    stepOf(ages) === 1 && ages.every(({ to }, index) => to === undefined || to === (ages[index + 1]?.from ?? to));
  if (isSingle || (kind !== "TRANSITION" && !isStated)) return cells;
  const steps = chosen ?? inferAgeSteps(raw, values, "RATE", kind);
  notices.push({
    code: "AGES_EXPANDED",
    message: "The rates of each band of entry ages were given to every age of the band.",
  });
  return expandSelectRows(cells, ages, steps);
}

export interface Interpreted {
  content: TableContent;
  how: Interpretation;
  notices: Notice[];
  /** Mortality as the file has it, for judging. Of a generational table, one year. */
  line: TableContent;
}

export function requireFewValues(count: number, { label }: Candidate): void {
  if (count > MAX_VALUES)
    throw badInput(
      "file",
      `"${label}" has ${count} values, which is more than any table has. If the file holds many tables, it needs a column that tells them apart.`,
    );
}

/** Each step takes its option, or infers it. */
export function interpret(
  found: RawTable,
  candidate: Candidate,
  options: ImportOptions,
  delimiter: string | null,
): Interpreted {
  const { sheet } = candidate;
  requireFewValues(found.entries.length, candidate);
  const raw = { ...found, entries: singleDurations(found.entries, MAX_VALUES) };
  const notices = [...raw.notices];
  const problems = [...raw.problems];
  const kind = options.kind ?? kindOf(raw, candidate);
  if (!options.kind && kind !== "MORTALITY")
    notices.push({
      code: "KIND_INFERRED",
      message: `The values were read as a table of kind ${kind}. Set kind to override this.`,
    });
  if (!options.kind) requireClearTermination(raw, kind);
  const durationUnit = inferDurationUnit(raw, kind, options.durationUnit);
  const measure = options.measure ?? inferMeasure(raw, candidate, kind, durationUnit, notices);
  const large =
    measure === "SURVIVORS" ||
    UNIT_PLACES[options.unit ?? unitIn(`${raw.heading} | ${raw.context}`) ?? "PROBABILITY"] > 3;
  const decimalMark = options.decimalMark ?? decimalMarkOf(raw, large, delimiter, notices);
  const { values: all, step } = readValues(raw, sheet, decimalMark, problems, notices);
  const given = measure === "SURVIVORS" ? withoutLeadingZeros(all, notices) : all;
  if (given.length === 0)
    refuseProblems("file", problems.length > 0 ? problems : [{ message: "The table has no values." }]);

  let ageSteps: AgeSteps | null = null;
  let unit: Unit | null = null;
  try {
    if (step > 1 && given.some(({ age, duration, year }) => age && duration === null && year === null))
      ageSteps = options.ageSteps ?? inferAgeSteps(raw, given, measure, kind);
    if (measure !== "SURVIVORS")
      unit = options.unit ?? unitOf(raw, given, kind, ageSteps === "ABRIDGED" ? step : 1, notices);
  } catch (error) {
    // A faulty cell may be why a question arose, so it is reported first.
    if (error instanceof Refusal) refuseProblems("file", problems);
    throw error;
  }
  if (options.unit && !unit) throw badInput("unit", "Survivors have no unit. Leave it out.");
  const scaled = given.map((each) =>
    unit && !each.scaled ? { ...each, value: shifted(each.value, -UNIT_PLACES[unit]) } : each,
  );
  refuseProblems(
    "file",
    [...problems, ...rangeProblems(scaled, sheet, kind, measure)].sort((a, b) => (a.row ?? 0) - (b.row ?? 0)),
  );

  const values = countedFromOne(scaled, kind, notices);
  if (kind === "MORTALITY") requireSingleAges(values);
  const byAge = (each: Value): boolean => each.duration === null && each.year === null;
  const placed = values.filter((each) => !ageSteps || !byAge(each));
  const isMixed =
    durationUnit === "MONTH" &&
    values.some(({ timeUnit, duration }) => (timeUnit ?? "MONTH") !== "MONTH" || (duration === null && raw.perPeriod));
  let cells: Cell[] = isMixed
    ? cellsByMonth(placed, measure)
    : placed.map(({ age, duration, year, value }) => ({ age: age?.from ?? null, duration, year, value }));
  if (isMixed)
    notices.push({
      code: "STORED_BY_MONTH",
      message: "The table is stored as yearly rates by month, at a constant force within each of the file's periods.",
    });
  if (canCountMonths(kind)) cells = withEveryEntryAge(cells, values, raw, kind, options.ageSteps, notices);
  requireFewValues(cells.length, candidate);
  if (kind === "TRANSITION" && durationUnit) cells = withWaitingPeriod(cells, raw, durationUnit, notices);
  if (ageSteps) {
    const expanded = expandBands(
      values.filter(byAge).flatMap(({ age, value }) => (age ? [{ age, value }] : [])),
      step,
      ageSteps,
      measure,
    );
    notices.push({
      code: "AGES_EXPANDED",
      message: `${EXPANSIONS[ageSteps]}, up to age ${at(expanded, -1).age}, where it ends. Set ageSteps to override this.`,
    });
    cells = [...cells, ...expanded];
  }

  const mortality = kind === "MORTALITY";
  const isSelect = cells.some((cell) => cell.age !== null && cell.duration !== null);
  const withUltimate = isSelect ? withLastDuration(cells, options.lastDuration, mortality) : undefined;
  if (durationUnit === "MONTH" && (withUltimate || options.selectAges === "ATTAINED"))
    throw badInput(
      withUltimate ? "lastDuration" : "selectAges",
      "A table by month is read by the age on entering, and its last month carries on.",
    );
  const select = isSelect
    ? selectCells(
        withUltimate ?? cells,
        withUltimate ? { ...raw, ultimateInRows: true, ultimateIsLastDuration: true } : raw,
        options.selectAges,
        mortality,
        notices,
      )
    : undefined;
  const dated =
    mortality && cells.some(({ year }) => year !== null)
      ? generationCells(cells, measure, raw, options.years, notices)
      : undefined;
  if (!dated) requireUnused("years", options.years, "A table that is not generational");

  const content = tableContent(
    kind,
    isMixed || (dated && measure === "SURVIVORS") ? "RATE" : measure,
    (select ?? dated)?.cells ?? cells,
    "file",
    durationUnit ?? undefined,
  );
  const last = content.cells.findLast((cell) => cell.duration === null);
  const open = mortality && measure !== "SURVIVORS" && measure !== "FORCE" && last?.value.lt(ONE);
  if (open && options.closing === "LAST_AGE")
    for (const cell of content.cells) if (cell.duration === null && cell.age === last?.age) cell.value = ONE;
  const how = { kind, measure, unit, decimalMark, ageSteps, selectAges: select?.selectAges ?? null };
  return {
    content,
    line: dated ? { kind, measure, cells: longestYear(cells).map((cell) => ({ ...cell, year: null })) } : content,
    how: {
      ...how,
      lastDuration: options.lastDuration,
      durationUnit: durationUnit === "MONTH" ? durationUnit : options.durationUnit,
      years: dated?.years,
      firstAge: options.firstAge,
      closing: open ? (options.closing ?? "NEXT_AGE") : null,
    },
    notices,
  };
}
