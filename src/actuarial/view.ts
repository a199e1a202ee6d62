import { MAX_AGE, requireBetween, required, requireUnused, requireWhole } from "../base/checks.js";
import { Decimal, ONE } from "../base/decimal.js";
import { range } from "../base/lists.js";
import { badInput } from "../base/refusal.js";
import { ImprovementScale } from "./improvement.js";
import { LifeTable, RADIX } from "./life-table.js";
import { type RateLine, rateLine, survivorTable } from "./rate-line.js";
import { isSelect, type TableContent } from "./table-content.js";

/** One line of mortality out of a table. The steps run in this order: select, blend, shift, improve, scale. */
export interface View {
  issueAge?: number;
  blend?: { content: TableContent; weight: Decimal };
  ageShift?: number;
  improvement?: TableContent;
  birthYear?: number;
  baseYear?: number;
  scale?: Decimal;
  /** One life's own, after all the rest: q · factor, plus `extra` at the ages before `extraUntil`. */
  rating?: { fromAge: number; factor: Decimal; extra: Decimal; extraUntil: number };
}

/** A table and a view of it. `id` names that content, so equal ids give equal rates. */
export interface TableSpec {
  id: string;
  content: TableContent;
  view?: View;
}

/** The same table, for a life selected at that age. */
export const selectedAt = (spec: TableSpec, issueAge: number): TableSpec => ({
  ...spec,
  id: `${spec.id}[${issueAge}]`,
  view: { ...spec.view, issueAge },
});

const closed = ({ minAge, rates, radix, notices }: RateLine): LifeTable =>
  LifeTable.fromRates(minAge, rates, radix, notices);

function requireDecrements(field: string, content: TableContent): void {
  if (content.kind !== "MORTALITY")
    throw badInput(
      field,
      `This needs a MORTALITY table, not one of kind ${content.kind}. Read its values from \`cells\`.`,
    );
}

function blended(first: LifeTable, second: LifeTable, weight: Decimal): RateLine {
  requireBetween("view.blend.weight", weight, 0, 1);
  const minAge = Math.max(first.minAge, second.minAge);
  if (minAge > Math.min(first.lastAge, second.lastAge))
    throw badInput("view.blend.table", "The two tables have no age in common.");
  const rates = range(minAge, Math.max(first.lastAge, second.lastAge)).map((age) =>
    first.q(age).plus(weight.times(second.q(age).minus(first.q(age)))),
  );
  return { minAge, rates, radix: RADIX, notices: [...first.notices, ...second.notices] };
}

function shifted(line: RateLine, ageShift: number): RateLine {
  const minAge = line.minAge - ageShift;
  const rates = line.rates.slice(Math.max(0, -minAge));
  if (rates.length === 0) throw badInput("view.ageShift", `An ageShift of ${ageShift} leaves no age of the table.`);
  return { ...line, minAge: Math.max(0, minAge), rates };
}

/** Changes each rate, capped at 1. A closing rate stays 1. */
function changed(line: RateLine, change: (q: Decimal, age: number) => Decimal): RateLine {
  const rates = line.rates.map((q, index) => (q.eq(ONE) ? q : Decimal.min(ONE, change(q, line.minAge + index))));
  return { ...line, rates };
}

function improved(line: RateLine, view: View): RateLine {
  if (!view.improvement) {
    for (const name of ["birthYear", "baseYear"] as const)
      requireUnused(`view.${name}`, view[name], "A view with no improvement");
    return line;
  }
  const birthYear = required("view.birthYear", view.birthYear, "An improvement");
  const baseYear = required("view.baseYear", view.baseYear, "An improvement");
  requireWhole("view.birthYear", birthYear, 1500, 2500);
  requireWhole("view.baseYear", baseYear, 1500, 2500);

  const scale = new ImprovementScale(view.improvement);
  const result = changed(line, (q, age) => q.times(scale.factor(age, baseYear, birthYear + age)));
  if (line.minAge >= scale.minAge && line.minAge + line.rates.length - 2 <= scale.maxAge) return result;
  const message = `The improvement scale covers ages ${scale.minAge} to ${scale.maxAge}. Other ages take the rates of the nearest one.`;
  return { ...result, notices: [...result.notices, { code: "IMPROVEMENT_EXTENDED", message }] };
}

/** It starts at the life's own age, as a rate of 1 at a younger one must not end it. */
function rated(line: RateLine, { fromAge, factor, extra, extraUntil }: NonNullable<View["rating"]>): RateLine {
  const own = { ...line, minAge: fromAge, rates: [...line.rates, ONE].slice(fromAge - line.minAge) };
  return changed(own, (q, age) => (age < extraUntil ? q.times(factor).plus(extra) : q.times(factor)));
}

/** The annual rates of any table of decrements, seen through a view. */
export function viewedRates(content: TableContent, view: View = {}): RateLine {
  const { ageShift = 0, blend, scale } = view;
  requireWhole("view.ageShift", ageShift, -MAX_AGE, MAX_AGE);
  const issueAge = view.issueAge === undefined ? undefined : view.issueAge + ageShift;

  let line = rateLine(content, issueAge);
  if (blend) {
    requireDecrements("view.blend.table", content);
    requireDecrements("view.blend.table", blend.content);
    line = blended(
      closed(line),
      closed(rateLine(blend.content, isSelect(blend.content) ? issueAge : undefined)),
      blend.weight,
    );
  }
  line = improved(shifted(line, ageShift), view);
  if (scale) {
    requireBetween("view.scale", scale, 0, 1000);
    line = changed(line, (q) => q.times(scale));
  }
  return view.rating ? rated(line, view.rating) : line;
}

export function lifeTable(content: TableContent, view: View = {}): LifeTable {
  requireDecrements("table", content);
  const asGiven = content.measure === "SURVIVORS" && Object.values(view).every((part) => part === undefined);
  return asGiven ? survivorTable(content) : closed(viewedRates(content, view));
}
