import type { ColumnCache } from "../../actuarial/column-cache.js";
import { isSelect, type TableKind } from "../../actuarial/table-content.js";
import type { TableSpec } from "../../actuarial/view.js";
import { ONE } from "../../base/decimal.js";
import { DECIMALS } from "../../base/numbers.js";
import { badInput, type FieldProblem, isUnpriced, type Refusal } from "../../base/refusal.js";
import { type Ages, type Basis, tableIn } from "../basis.js";
import type { ProductRules } from "../method.js";
import { chosenCovers, completedInput, roleOfLife } from "./input.js";
import { periodOf } from "./payments.js";
import { policyOf } from "./policy.js";
import { ratesOf } from "./premium.js";
import { allowedAges, anyCohort, entryAges, lapseRates, longestTerm, ownRates, ownSpec } from "./tables.js";
import { hasFewCombinations, termFaults } from "./term-faults.js";
import {
  hasTerm,
  LAPSE_ROLE,
  mortalityRoles,
  needsSecond,
  type PlanCover,
  type PlanTerms,
  planTermsSchema,
} from "./terms.js";

/** What a plan asks of its tables. */

const TERMS = "planTerms";

function rolesOf(terms: PlanTerms): Record<string, TableKind> {
  return Object.fromEntries([
    ...(hasFewCombinations(terms) ? mortalityRoles(terms) : []).map((role) => [role, "MORTALITY"]),
    ...terms.covers.filter(({ pays }) => pays === "INCIDENCE").map(({ key }) => [key, "INCIDENCE"]),
  ]);
}

const mortalitySpecs = ({ tables }: Basis<PlanTerms>): [string, TableSpec][] =>
  Object.entries(tables).filter(([, { content }]) => content.kind === "MORTALITY");

function planAges(basis: Basis<PlanTerms>, cache: ColumnCache): Ages {
  const held = mortalitySpecs(basis).map(([, spec]) => entryAges(spec, cache));
  return allowedAges(basis.terms, {
    min: Math.max(...held.map(({ min }) => min)),
    max: Math.min(...held.map(({ max }) => max)),
  });
}

export function viewFault(role: string, { content, view = {} }: TableSpec): string | undefined {
  if (view.issueAge !== undefined || view.birthYear !== undefined)
    return "Leave issueAge and birthYear out of its view: each life is read at its own.";
  if (view.blend && isSelect(view.blend.content) && !isSelect(content))
    return "Blend the other table into the select one, so that lives get its select rates.";
  if (role === LAPSE_ROLE && (view.improvement || view.blend || view.ageShift))
    return "A table of lapses takes no view but scale.";
  return view.scale?.lt(0) ? "Its scale must be 0 or more." : undefined;
}

function mortalityFaults(role: string, spec: TableSpec, terms: PlanTerms, cache: ColumnCache): FieldProblem[] {
  const held = entryAges(spec, cache);
  const entry = Math.min(Math.max(terms.maxAge ?? held.max, held.min), held.max);
  const { lastAge } = cache.table(ownSpec(spec, entry, anyCohort(spec, entry)));
  const fault = (name: "minAge" | "maxAge" | "maxEndAge", words: string): FieldProblem => ({
    field: `${TERMS}.${name}`,
    message: `${name} is ${terms[name]}, but the table in the role "${role}" ${words}.`,
  });
  return [
    ...(["minAge", "maxAge"] as const)
      .filter((name) => (terms[name] ?? held.min) < held.min || (terms[name] ?? held.max) > held.max)
      .map((name) => fault(name, `has entry ages from ${held.min} to ${held.max}`)),
    ...((terms.maxEndAge ?? 0) > lastAge + 1 ? [fault("maxEndAge", `ends at age ${lastAge}`)] : []),
  ];
}

/** Every age at which the cover can pay needs its rate. */
function requireIncidence(cover: PlanCover, spec: TableSpec, basis: Basis<PlanTerms>, cache: ColumnCache): void {
  const { terms } = basis;
  for (const [, lives] of mortalitySpecs(basis)) {
    const { min, max } = allowedAges(terms, entryAges(lives, cache));
    for (const age of min <= max ? [min, max] : []) {
      const left = cache.table(ownSpec(lives, age, anyCohort(lives, age))).lastAge + 1 - age;
      const { start } = periodOf(cover, terms.minTerm ?? 1);
      const { end } = periodOf(cover, hasTerm(terms) ? longestTerm(terms, age, left) : left);
      const [first, last] = [age + start + cover.waitingYears, age + Math.min(end, left) - 1];
      const { minAge, rates } = ownRates(spec, age, anyCohort(spec, age), cache);
      if (first <= last && (first < minAge || last >= minAge + rates.length))
        throw badInput(
          "tables",
          `It has rates from age ${minAge} to ${minAge + rates.length - 1}, but the cover can pay from ${first} to ${last}. Narrow minAge, maxAge or maxEndAge.`,
        );
    }
  }
}

/** A plan must have a price somewhere among its youngest, oldest, shortest and longest policies. */
function pricingFaults(basis: Basis<PlanTerms>, cache: ColumnCache): FieldProblem[] {
  const { terms } = basis;
  const ages = planAges(basis, cache);
  if (ages.min > ages.max) return [{ field: "tables", message: "The plan's tables and limits leave no age to price." }];
  const choices = Object.fromEntries(terms.factors.map(({ name, choices: [first] }) => [name, first]));
  const spec = tableIn(basis, roleOfLife(terms, choices));
  let refusal: Refusal | undefined;
  for (const age of [ages.min, Math.round((ages.min + ages.max) / 2), ages.max]) {
    const longest = longestTerm(terms, age, cache.table(ownSpec(spec, age, anyCohort(spec, age))).lastAge + 1 - age);
    for (const term of hasTerm(terms)
      ? [longest, Math.min(longest, Math.max(terms.minTerm ?? 1, 20)), terms.minTerm ?? 1]
      : [undefined]) {
      const life = { ...choices, age };
      const second = needsSecond(
        terms,
        chosenCovers(terms, () => false),
      )
        ? life
        : undefined;
      const today = `${anyCohort(spec, 0)}-01-01`;
      try {
        ratesOf(
          policyOf(completedInput({ ...life, second, amount: ONE, term }, basis, today), basis, cache),
          cache,
          DECIMALS,
        );
        return [];
      } catch (error) {
        if (!isUnpriced(error)) throw error;
        refusal ??= error;
      }
    }
  }
  const returning = terms.covers.findIndex(({ pattern }) => pattern === "PREMIUMS_PAID");
  const field =
    refusal?.code !== "NOT_PRICEABLE"
      ? "tables"
      : refusal.field === "term"
        ? `${TERMS}.covers.${returning}.pattern`
        : "loadings";
  return [{ field, message: `No policy of this plan has a price. ${refusal?.message}` }];
}

/** `basis` has those of the tables that were found and are of the right kind. */
function planFaults(basis: Basis<PlanTerms>, cache: ColumnCache): FieldProblem[] {
  const { terms, tables } = basis;
  const problems = termFaults(terms).map(({ field, message }) => ({ field: `${TERMS}.${field}`, message }));
  const sound: Basis<PlanTerms> = { ...basis, tables: {} };
  const trying = (role: string, work: (spec: TableSpec) => void): void => {
    try {
      work(tableIn(basis, role));
    } catch (error) {
      if (!isUnpriced(error)) throw error;
      problems.push({ field: "tables", message: `The table in the role "${role}" cannot be used. ${error.message}` });
    }
  };
  const roles = rolesOf(terms);
  for (const role of Object.keys(tables)) {
    trying(role, (spec) => {
      const fault = viewFault(role, spec);
      if (fault) throw badInput("tables", fault);
      if (roles[role] === "MORTALITY") problems.push(...mortalityFaults(role, spec, terms, cache));
      sound.tables[role] = spec;
    });
  }
  for (const cover of terms.covers.filter(({ pays, key }) => pays === "INCIDENCE" && Object.hasOwn(sound.tables, key)))
    trying(cover.key, (spec) => requireIncidence(cover, spec, sound, cache));
  if (Object.hasOwn(sound.tables, LAPSE_ROLE) && mortalitySpecs(sound).length > 0)
    trying(LAPSE_ROLE, (spec) => Object.values(planAges(sound, cache)).map((age) => lapseRates(spec, age, cache)));

  const whole = problems.length === 0 && Object.keys(roles).every((role) => Object.hasOwn(tables, role));
  return whole ? pricingFaults(basis, cache) : problems;
}

export const planRules: ProductRules<PlanTerms> = {
  method: "PLAN",
  description: "An insurer's own product, written as data.",
  terms: planTermsSchema,
  roles: {},
  rolesFor: rolesOf,
  optionalRoles: { [LAPSE_ROLE]: "LAPSE" },
  defaultLoadings: "no-loadings",
  faults: planFaults,
  ages: planAges,
};
