import type { ColumnCache } from "../../actuarial/column-cache.js";
import { annualRate, indexOf, type RateLine } from "../../actuarial/rate-line.js";
import { isSelect } from "../../actuarial/table-content.js";
import { selectedAt, type TableSpec, viewedRates } from "../../actuarial/view.js";
import { MAX_AGE } from "../../base/checks.js";
import { Decimal, ONE } from "../../base/decimal.js";
import { at, spans } from "../../base/lists.js";
import { badInput } from "../../base/refusal.js";
import type { Ages } from "../basis.js";
import { hasTerm, type PlanTerms } from "./terms.js";
/** How a plan reads its tables for one life. Nobody has to ask for select rates, or for the life's cohort. */

export function ownSpec(spec: TableSpec, age: number, cohort: number): TableSpec {
  const selected = isSelect(spec.content) ? selectedAt(spec, age) : spec;
  return spec.view?.improvement
    ? { ...selected, id: `${selected.id}(${cohort})`, view: { ...selected.view, birthYear: cohort } }
    : selected;
}

/** Any cohort will do for the ages that a table holds. */
export const anyCohort = (spec: TableSpec, age: number): number => (spec.view?.baseYear ?? 2000) - age;

/** The ages at which a life can enter on this table. */
export function entryAges(spec: TableSpec, cache: ColumnCache): Ages {
  if (!isSelect(spec.content)) {
    const { minAge, lastAge } = cache.table(ownSpec(spec, 0, anyCohort(spec, 0)));
    return { min: minAge, max: lastAge };
  }
  return cache.remember(`entry ages ${spec.id}`, () => {
    const fromFirstYear = [...indexOf(spec.content).rows].flatMap(([age, row]) =>
      age !== null && row[0]?.duration === 1 ? age : [],
    );
    const shift = spec.view?.ageShift ?? 0;
    const longest = spans(fromFirstYear).sort((a, b) => b.to - b.from - (a.to - a.from))[0];
    if (!longest) throw badInput("tables", "The select table has no rates for a first policy year.");
    return { min: Math.max(0, longest.from - shift), max: longest.to - shift };
  });
}

/** The entry ages that the terms allow on these tables. */
export function allowedAges(terms: PlanTerms, held: Ages): Ages {
  const latest = (terms.maxEndAge ?? MAX_AGE + 1) - (hasTerm(terms) ? (terms.minTerm ?? 1) : 0);
  return { min: Math.max(held.min, terms.minAge ?? 0), max: Math.min(held.max, terms.maxAge ?? MAX_AGE, latest) };
}

/** The longest term of a life of that age, with that many years left in its table. */
export const longestTerm = (
  { maxTerm = MAX_AGE, maxEndAge = MAX_AGE + 1 }: PlanTerms,
  age: number,
  yearsLeft: number,
): number => Math.min(maxTerm, maxEndAge - age, yearsLeft);

/** Rates by attained age, with none of a life table's closing. */
export function ownRates(spec: TableSpec, age: number, cohort: number, cache: ColumnCache): RateLine {
  const own = ownSpec(spec, age, cohort);
  return cache.remember(`rates ${own.id}`, () => viewedRates(own.content, own.view));
}

/** The share that leaves at anniversary 1, 2, …. The last carries on. */
export function lapseRates(spec: TableSpec, age: number, cache: ColumnCache): Decimal[] {
  const { content, view } = spec;
  if (at(content.cells, 0).age !== null) {
    const { minAge, rates } = ownRates(spec, age, 0, cache);
    if (age < minAge) throw badInput("age", `The table of lapses has no rate for the first year at age ${age}.`);
    return rates.slice(Math.min(age - minAge, rates.length - 1));
  }
  if (at(content.cells, 0).duration !== 1)
    throw badInput("tables", "The table of lapses has no rate for the first policy year.");
  return content.cells.map(({ value }) =>
    Decimal.min(ONE, annualRate(content.measure, value).times(view?.scale ?? ONE)),
  );
}
