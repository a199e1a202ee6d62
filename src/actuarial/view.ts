import type { Decimal } from "../base/decimal.js";
import type { TableContent } from "./table-content.js";
import { isGenerational, isSelect } from "./table-content.js";

export const AGE_CONVERSIONS = ["NEAREST_TO_LAST", "LAST_TO_NEAREST"] as const;
export type AgeConversion = (typeof AGE_CONVERSIONS)[number];

/** The life that a table is read for. A view's own settings go before what this says. */
export interface Entrant {
  age: number;
  /** It takes select rates wherever a table has them. */
  select?: boolean;
  birthYear?: number;
  calendarYear?: number;
}

/** A second table in a view. With a view of its own, even an empty one, it joins after both sides are viewed. */
export interface OtherTable {
  content: TableContent;
  view?: View;
}

/**
 * Instructions that turn a table into one rate of death for each age, such as to pick a cohort, scale the rates or
 * blend two tables. docs/views.md gives the order of the steps.
 */
export interface View {
  issueAge?: number;
  /** False asks for the ultimate rates, even where a life would be selected. */
  selectAtEntry?: boolean;
  blend?: OtherTable & { weight: Decimal };
  splice?: OtherTable & { fromAge: number };
  convertAges?: AgeConversion;
  ageShift?: number;
  improvement?: TableContent;
  birthYear?: number;
  entryYear?: number;
  calendarYear?: number;
  baseYear?: number;
  scale?: Decimal;
  entrant?: Entrant;
  /** One life's own, after all the rest: q · factor, plus `extra` at the ages before `extraUntil`. */
  rating?: { fromAge: number; factor: Decimal; extra: Decimal; extraUntil: number };
}

/**
 * A table with an optional view, as a `Basis` or a `ColumnCache` takes it. `id` stands for the content and the view in
 * caches, so two specs with the same id must give the same rates.
 */
export interface TableSpec {
  id: string;
  content: TableContent;
  view?: View;
}

/** A table, then all that its view blends or splices in, each with its own view. */
export function sidesOf({ content, view = {} }: OtherTable): Required<OtherTable>[] {
  return [{ content, view }, ...[view.blend, view.splice].flatMap((other) => (other ? sidesOf(other) : []))];
}

/** Whether the rates depend on the calendar. */
export const isDated = (table: OtherTable): boolean =>
  sidesOf(table).some(({ content, view }) => view.improvement || isGenerational(content));

export const hasSelectRates = (table: OtherTable): boolean => sidesOf(table).some(({ content }) => isSelect(content));

/** Whether the view, or one within it, sets that part. */
export const setsPart = (table: OtherTable, part: keyof View): boolean =>
  sidesOf(table).some(({ view }) => view[part] !== undefined && view[part] !== false);

/** Changes the view and each one within it. `name` tells the result from every other change. */
export function changedViews(spec: TableSpec, name: string, change: (view: View) => View): TableSpec {
  const within = <Other extends OtherTable>(other: Other | undefined): Other | undefined =>
    other?.view ? { ...other, view: all(other.view) } : other;
  const all = (view: View): View => ({ ...change(view), blend: within(view.blend), splice: within(view.splice) });
  return { ...spec, id: `${spec.id}<${name}>`, view: all(spec.view ?? {}) };
}

const LINE_COST = 700;
const IMPROVEMENT_COST = 4000;

/** A rough count of the decimal operations that a view adds to reading its table. */
export const viewCost = (table: OtherTable): number =>
  table.view
    ? sidesOf(table).reduce((total, { view }) => total + LINE_COST + (view.improvement ? IMPROVEMENT_COST : 0), 0)
    : 0;
