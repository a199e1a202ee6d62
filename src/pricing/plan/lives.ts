import type { ColumnCache } from "../../actuarial/column-cache.js";
import { AUTOMATIC } from "../../actuarial/entry.js";
import type { LifeTable } from "../../actuarial/life-table.js";
import type { TableSpec } from "../../actuarial/view.js";
import { MAX_AGE, requireBetween, required, requireUnused, requireWhole } from "../../base/checks.js";
import { ONE, ZERO } from "../../base/decimal.js";
import { badInput } from "../../base/refusal.js";
import type { Insured } from "../../policy/policy.js";
import { type Basis, tableIn } from "../basis.js";
import { ageOn, yearOf } from "./dates.js";
import { type LifeAnswers, roleOfLife } from "./input.js";
import { allowedAges } from "./tables.js";
import type { PlanTerms } from "./terms.js";

/** A life that a plan insures: its answers checked against the terms, and its own table. */

export const MAX_MORTALITY_FACTOR = 100;

export interface PlanLife extends Insured {
  cohort: number;
  /** The life's table before any rating, which limits no term. */
  standard: LifeTable;
}

export function ageOf(
  { age, birthDate }: LifeAnswers,
  prefix: string,
  startDate: string,
  { ageRule }: PlanTerms,
): number {
  if (birthDate === undefined) return required(`${prefix}age`, age, "A life with no birthDate");
  if (age !== undefined) throw badInput(`${prefix}birthDate`, "Give the age or the date of birth, not both.");
  if (birthDate > startDate)
    throw badInput(`${prefix}birthDate`, `The date of birth is after the start, ${startDate}.`);
  return ageOn(startDate, birthDate, ageRule);
}

export function ratedSpec(
  spec: TableSpec,
  age: number,
  { mortalityFactor, flatExtra, flatExtraYears }: LifeAnswers,
  prefix: string,
): TableSpec {
  if (!flatExtra) requireUnused(`${prefix}flatExtraYears`, flatExtraYears, "A life with no flatExtra");
  if (!mortalityFactor && !flatExtra) return spec;
  const rating = {
    fromAge: age,
    factor: mortalityFactor ?? ONE,
    extra: flatExtra ?? ZERO,
    extraUntil: age + (flatExtraYears ?? 2 * MAX_AGE),
  };
  if (rating.factor.lte(ZERO)) throw badInput(`${prefix}mortalityFactor`, "mortalityFactor must be above 0.");
  requireBetween(`${prefix}mortalityFactor`, rating.factor, 0, MAX_MORTALITY_FACTOR);
  requireBetween(`${prefix}flatExtra`, rating.extra, 0, 1);
  requireWhole(`${prefix}flatExtraYears`, flatExtraYears ?? 1, 1, MAX_AGE);
  return { ...spec, id: spec.id + JSON.stringify(rating), view: { ...spec.view, rating } };
}

/** Before any rating. A tariff's row has one life throughout. */
const lastLives = new WeakMap<ColumnCache, Omit<PlanLife, "table"> & { table: TableSpec; terms: PlanTerms }>();

export function planLife(
  life: LifeAnswers,
  prefix: string,
  startDate: string,
  basis: Basis<PlanTerms>,
  cache: ColumnCache,
): PlanLife {
  const { terms } = basis;
  const age = ageOf(life, prefix, startDate, terms);
  const table = tableIn(basis, roleOfLife(terms, life));
  const cohort = life.birthDate ? yearOf(life.birthDate) : yearOf(startDate) - age;
  let known = lastLives.get(cache);
  if (known?.table !== table || known.terms !== terms || known.age !== age || known.cohort !== cohort) {
    const { min, max } = allowedAges(terms, AUTOMATIC.ages(table, cache));
    if (age < min || age > max)
      throw badInput(
        prefix + (life.birthDate ? "birthDate" : "age"),
        `The age at entry must be from ${min} to ${max}, not ${age}.`,
      );
    const spec = AUTOMATIC.spec(table, age, cohort);
    known = { table, terms, age, cohort, spec, standard: cache.table(spec) };
    known.standard.requireAge(`${prefix}age`, age);
    lastLives.set(cache, known);
  }
  const { standard } = known;
  const spec = ratedSpec(known.spec, age, life, prefix);
  return { age, cohort, standard, spec, table: spec === known.spec ? standard : cache.table(spec) };
}

export const yearsLeft = ({ age, standard }: PlanLife): number => standard.reach + 1 - age;
