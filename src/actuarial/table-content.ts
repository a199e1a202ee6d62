import { finiteDecimal, MAX_AGE, requireOneOf } from "../base/checks.js";
import type { Decimal } from "../base/decimal.js";
import { at, describeSpans, groupBy, range } from "../base/lists.js";
import { badInput, type Problem, refuseProblems } from "../base/refusal.js";
import { isInterest } from "./interest.js";

export const TABLE_KINDS = [
  "MORTALITY",
  "INCIDENCE",
  "IMPROVEMENT",
  "LAPSE",
  "YIELD",
  "TRANSITION",
  "PREMIUM",
] as const;
export type TableKind = (typeof TABLE_KINDS)[number];

export const MEASURES = ["RATE", "MONTHLY_RATE", "SURVIVORS", "FORCE"] as const;
export type Measure = (typeof MEASURES)[number];

export const DURATION_UNITS = ["YEAR", "MONTH"] as const;
export type DurationUnit = (typeof DURATION_UNITS)[number];

/**
 * One value of a table, with null for each axis that the table does not use. In a select table, `age` is the issue age,
 * or the age on entering a state. Durations count from 1.
 */
export interface Cell {
  age: number | null;
  duration: number | null;
  year: number | null;
  value: Decimal;
}

/**
 * Everything about a table that can change a result: its kind, what its values measure, and its sorted cells.
 * `tableContent` makes one.
 */
export interface TableContent {
  kind: TableKind;
  measure: Measure;
  cells: Cell[];
  /** Absent where durations count years. It says when a rate applies: `measure` says whether the rate is yearly. */
  durationUnit?: "MONTH";
}

export const canCountMonths = (kind: TableKind): boolean => kind === "TRANSITION" || kind === "LAPSE";

const MEASURES_OF: Record<TableKind, readonly Measure[]> = {
  MORTALITY: MEASURES,
  INCIDENCE: ["RATE", "MONTHLY_RATE"],
  IMPROVEMENT: ["RATE", "FORCE"],
  LAPSE: ["RATE", "MONTHLY_RATE"],
  YIELD: ["RATE"],
  TRANSITION: ["RATE", "MONTHLY_RATE", "FORCE"],
  PREMIUM: ["RATE"],
};

const AXES_OF: Record<TableKind, readonly string[]> = {
  MORTALITY: ["age", "age and duration", "age and year"],
  INCIDENCE: ["age", "age and duration"],
  IMPROVEMENT: ["age", "age and year"],
  LAPSE: ["age", "duration", "age and duration"],
  YIELD: ["duration"],
  TRANSITION: ["age", "duration", "age and duration"],
  PREMIUM: ["age", "age and duration"],
};

export const AXES = ["age", "duration", "year"] as const;
export type Axis = (typeof AXES)[number];
const AXIS_RANGE: Record<Axis, [number, number]> = { age: [0, MAX_AGE], duration: [1, MAX_AGE], year: [1500, 2500] };

/** The cells of a table with one value for each age, starting at `minAge`. Pass the cells to `tableContent`. */
export const cellsByAge = (minAge: number, values: readonly Decimal[]): Cell[] =>
  values.map((value, index) => ({ age: minAge + index, duration: null, year: null, value }));

export function describeCell(cell: Omit<Cell, "value">): string {
  return AXES.filter((axis) => cell[axis] !== null)
    .map((axis) => `${axis} ${cell[axis]}`)
    .join(", ");
}

export function compareCells(a: Omit<Cell, "value">, b: Omit<Cell, "value">): number {
  const order = (axis: Axis): number => (a[axis] ?? -1) - (b[axis] ?? -1);
  return (
    Number(a.duration !== null) - Number(b.duration !== null) || order("age") || order("duration") || order("year")
  );
}

/** The single premium for an annuity of 1,000 a year is many times 1,000. */
const MOST_PREMIUM_RATE = 1e6;

/** What is wrong with one value, if anything. */
export function valueFault(kind: TableKind, measure: Measure, value: Decimal): string | undefined {
  if (kind === "IMPROVEMENT") return value.abs().gte(1) ? `${value} is not strictly between -1 and 1` : undefined;
  if (kind === "YIELD")
    return isInterest(value) ? undefined : `a spot rate is a fraction strictly between -0.5 and 1, not ${value}`;
  if (kind === "PREMIUM")
    return value.gt(0) && value.lte(MOST_PREMIUM_RATE)
      ? undefined
      : `a premium per 1,000 is above 0 and at most ${MOST_PREMIUM_RATE}, not ${value}. Leave out a cell that is not on offer`;
  if (measure === "SURVIVORS") return value.lt(0) ? `${value} survivors is negative` : undefined;
  const max = measure === "FORCE" ? 50 : 1;
  return value.lt(0) || value.gt(max) ? `the rate ${value} is outside [0, ${max}]` : undefined;
}

function cellFaults({ kind, measure, cells, durationUnit }: TableContent, cell: Cell, index: number): string[] {
  const faults = [valueFault(kind, measure, cell.value)];
  const axes = AXES.filter((axis) => cell[axis] !== null);
  if (!AXES_OF[kind].includes(axes.join(" and ")))
    faults.push(`a ${kind} table runs by ${AXES_OF[kind].join(", or by ")}`);
  for (const axis of axes) {
    const [min, maxYears] = AXIS_RANGE[axis];
    const max = axis === "duration" && durationUnit ? 12 * maxYears : maxYears;
    const position = cell[axis] ?? min;
    if (!Number.isInteger(position) || position < min || position > max)
      faults.push(`${axis} runs from ${min} to ${max}`);
  }
  const previous = cells[index - 1];
  if (previous && compareCells(previous, cell) === 0) faults.push("given twice");
  if (measure === "SURVIVORS") {
    if (cell.duration !== null) faults.push("a select table needs rates, not survivors");
    else if (cell.year !== null) faults.push("a generational table needs rates, not survivors");
    else if (!previous && cell.value.isZero()) faults.push("the first number of survivors must be above 0");
    else if (previous?.value.lt(cell.value)) faults.push(`survivors rise from ${previous.value} to ${cell.value}`);
  }
  return faults.filter((fault) => fault !== undefined);
}

function gapsAlong(axis: Axis, cells: readonly Cell[], within = ""): Problem[] {
  const held = new Set(cells.flatMap((cell) => cell[axis] ?? []));
  if (held.size === 0) return [];
  const missing = range(Math.min(...held), Math.max(...held)).filter((position) => !held.has(position));
  return missing.length === 0 ? [] : [{ message: `No value for ${within}${axis} ${describeSpans(missing)}.` }];
}

function shapeProblems({ kind, cells }: TableContent): Problem[] {
  const ultimate = cells.filter((cell) => cell.duration === null);
  // A rate card holds only the ages and terms that are on offer, so it may have gaps.
  if (kind === "PREMIUM")
    return [0, cells.length].includes(ultimate.length) ? [] : [{ message: "Give a term for every cell, or for none." }];
  const problems = gapsAlong("age", ultimate);
  const years = new Set(cells.map((cell) => cell.year));
  for (const [age, row] of groupBy(cells, (cell) => cell.age)) {
    const within = age === null ? "" : `age ${age}, `;
    problems.push(...gapsAlong("duration", row, within), ...gapsAlong("year", row, within));
    if (kind === "IMPROVEMENT" && row.length !== years.size) {
      problems.push({ message: `Age ${age} does not have the same years as the other ages.` });
    }
  }
  if (years.has(null) && years.size > 1) problems.push({ message: "Give a year for every cell, or for none." });
  if (kind === "MORTALITY" && ultimate.length === 0)
    problems.push({ message: "A select table needs its ultimate rates too." });
  if (kind === "TRANSITION" && new Set(cells.map(({ age }) => age === null)).size > 1)
    problems.push({ message: "Give an age for every cell, or for none." });
  if (kind === "YIELD" && at(cells, 0).duration !== 1)
    problems.push({ message: "A curve starts with the rate for a term of 1 year." });
  return problems;
}

/**
 * Makes a table from its cells, and is the only way to make one. The cells are sorted and checked. A refusal lists all
 * their faults at once, and names the input `field`.
 */
export function tableContent(
  kind: TableKind,
  measure: Measure,
  cells: readonly Cell[],
  field: string,
  durationUnit: DurationUnit = "YEAR",
): TableContent {
  requireOneOf("kind", kind, TABLE_KINDS);
  if (cells.length === 0) throw badInput(field, "A table needs at least one value.");
  if (!MEASURES_OF[kind].includes(measure)) {
    throw badInput(field, `A ${kind} table holds ${MEASURES_OF[kind].join(" or ")} values, not ${measure}.`);
  }
  if (durationUnit === "MONTH" && !canCountMonths(kind))
    throw badInput(
      "durationUnit",
      `Only a TRANSITION or LAPSE table can count months, and this one is of kind ${kind}.`,
    );
  if (durationUnit === "MONTH" && cells.every(({ duration }) => duration === null))
    throw badInput("durationUnit", "The table has no durations, so it cannot count months. Leave durationUnit out.");
  const content: TableContent = {
    kind,
    measure,
    cells: cells.map((cell) => ({ ...cell, value: finiteDecimal(field, cell.value) })).sort(compareCells),
    ...(durationUnit === "MONTH" && { durationUnit }),
  };
  refuseProblems(
    field,
    content.cells.flatMap((cell, index) =>
      cellFaults(content, cell, index).map((fault) => ({
        message: `At ${describeCell(cell) || "a cell"}: ${fault}.`,
        age: cell.age ?? undefined,
      })),
    ),
  );
  refuseProblems(field, shapeProblems(content));
  return content;
}

export const isSelect = ({ kind, cells }: TableContent): boolean =>
  kind !== "YIELD" && kind !== "PREMIUM" && at(cells, -1).duration !== null;

/** Null for a table with no durations. */
export const durationUnitOf = ({ cells, durationUnit }: TableContent): DurationUnit | null =>
  durationUnit ?? (at(cells, -1).duration === null ? null : "YEAR");

/** Mortality by age and calendar year. */
export const isGenerational = ({ kind, cells }: TableContent): boolean =>
  kind === "MORTALITY" && at(cells, 0).year !== null;

export interface CellChange extends Omit<Cell, "value"> {
  before: Decimal | null;
  after: Decimal | null;
}

/** The cells that differ, with null on the side that lacks one. */
export function changedCells(before: TableContent, after: TableContent): CellChange[] {
  const changes = new Map<string, CellChange>();
  for (const { value, ...place } of before.cells)
    changes.set(describeCell(place), { ...place, before: value, after: null });
  for (const { value, ...place } of after.cells) {
    const name = describeCell(place);
    const old = changes.get(name)?.before ?? null;
    if (old?.eq(value)) changes.delete(name);
    else changes.set(name, { ...place, before: old, after: value });
  }
  return [...changes.values()].sort(compareCells);
}
