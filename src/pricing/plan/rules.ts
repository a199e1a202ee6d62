import type { ColumnCache } from "../../actuarial/column-cache.js";
import type { Ages } from "../../actuarial/entry.js";
import { AUTOMATIC, agesInAll, anyCohort } from "../../actuarial/entry.js";
import type { TableKind } from "../../actuarial/table-content.js";
import type { TableSpec } from "../../actuarial/view.js";
import { setsPart } from "../../actuarial/view.js";
import { ONE } from "../../base/decimal.js";
import { badInput, type FieldProblem, isUnpriced, type Refusal } from "../../base/refusal.js";
import { decimalValuer } from "../../policy/values.js";
import { type Basis, tableIn } from "../basis.js";
import type { ProductRules } from "../method.js";
import { MOST_PLAN_COST, mostValuingCost } from "./cost.js";
import { periodOf } from "./covers.js";
import { MOST } from "./fault-notes.js";
import { chosenCovers, completedInput, roleOfLife } from "./input.js";
import { lapseRates } from "./lapses.js";
import { policyOf } from "./policy.js";
import { ratedOf } from "./premium.js";
import { isRateCard } from "./rate-card.js";
import { takesScaleOnly } from "./rate-reader.js";
import { canBeFollowed } from "./state-faults.js";
import { hasStates, isTransitionRole, transitionRoles } from "./states.js";
import { allowedAges, insuranceRoles, isInsuranceRole, longestTerm, ownRates } from "./tables.js";
import { basisFaults } from "./tariff-faults.js";
import { hasFewCombinations, termFaults } from "./term-faults.js";
import {
  CURVE_ROLE,
  hasTerm,
  LAPSE_ROLE,
  mortalityRoles,
  needsSecond,
  type PlanCover,
  type PlanTerms,
  planTermsSchema,
  RATES_ROLE,
} from "./terms.js";
import { openTransitionRoles, rateFaults, roleFaults } from "./transition-tables.js";

/** What a plan asks of its tables. */

const TERMS = "planTerms";
const LIFES_OWN = ["issueAge", "birthYear", "entryYear"] as const;

function rolesOf(terms: PlanTerms): Record<string, TableKind> {
  return Object.fromEntries([
    ...(hasFewCombinations(terms) ? mortalityRoles(terms) : []).map((role) => [role, "MORTALITY"]),
    ...terms.covers.filter(({ pays }) => pays === "INCIDENCE").map(({ key }) => [key, "INCIDENCE"]),
  ]);
}

/** The tables of the plan's own mortality, and not those of its transitions. */
const mortalitySpecs = ({ terms, tables }: Basis<PlanTerms>): [string, TableSpec][] =>
  Object.entries(tables).filter(
    ([role, { content }]) =>
      content.kind === "MORTALITY" && !isTransitionRole(terms, role) && !isInsuranceRole(terms, role),
  );

function planAges(basis: Basis<PlanTerms>, cache: ColumnCache): Ages {
  const held = mortalitySpecs(basis).map(([, spec]) => AUTOMATIC.ages(spec, cache));
  return allowedAges(basis.terms, agesInAll(held));
}

export function viewFault(role: string, spec: TableSpec): string | undefined {
  const { view = {} } = spec;
  if (LIFES_OWN.some((part) => setsPart(spec, part)))
    return "Leave issueAge, birthYear and entryYear out of its view: each life is read at its own.";
  const parts = Object.entries(view).flatMap(([name, part]) => (part === undefined ? [] : name));
  if (role === CURVE_ROLE && parts.length > 0) return "A curve takes no view.";
  if (role === LAPSE_ROLE && parts.some((name) => name !== "scale"))
    return "A table of lapses takes no view but scale.";
  if (isRateCard(spec) && (parts.some((name) => name !== "scale") || view.scale?.isZero()))
    return "A rate card takes no view but a scale above 0.";
  if (takesScaleOnly(spec) && parts.some((name) => name !== "scale"))
    return "A table by month, or by duration alone, takes no view but scale.";
  return view.scale?.lt(0) ? "Its scale must be 0 or more." : undefined;
}

function mortalityFaults(role: string, spec: TableSpec, terms: PlanTerms, cache: ColumnCache): FieldProblem[] {
  const held = AUTOMATIC.ages(spec, cache);
  const { reach: lastAge } = AUTOMATIC.nearest(spec, terms.maxAge ?? held.max, cache);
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
    const { min, max } = allowedAges(terms, AUTOMATIC.ages(lives, cache));
    for (const age of min <= max ? [min, max] : []) {
      const left = AUTOMATIC.nearest(lives, age, cache).lastAge + 1 - age;
      const { start } = periodOf(cover, terms.minTerm ?? 1, age);
      const { end } = periodOf(cover, hasTerm(terms) ? longestTerm(terms, age, left) : left, age);
      const [first, last] = [age + start + cover.waitingYears, age + Math.min(end, left) - 1];
      const { minAge, rates } = ownRates(spec, age, undefined, cache);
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
    const longest = longestTerm(terms, age, AUTOMATIC.nearest(spec, age, cache).reach + 1 - age);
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
      const today = `${anyCohort(spec, age) + age}-01-01`;
      try {
        const input = completedInput({ ...life, second, amount: ONE, premium: ONE, term }, basis, today);
        ratedOf(policyOf(input, basis, cache), decimalValuer(cache));
        return [];
      } catch (error) {
        if (!isUnpriced(error)) throw error;
        refusal ??= error;
      }
    }
  }
  const returning = terms.covers.findIndex(({ pattern }) => pattern === "PREMIUMS_PAID");
  const field =
    refusal?.code !== "NOT_PRICEABLE" || terms.account
      ? "tables"
      : refusal.field === "term"
        ? `${TERMS}.covers.${returning}.pattern`
        : "loadings";
  return [{ field, message: `No policy of this plan has a price. ${refusal?.message}` }];
}

const hasTransitions = (terms: PlanTerms): boolean =>
  hasStates(terms) && hasFewCombinations(terms) && (terms.transitions?.length ?? 0) <= MOST.transitions;

/** `sound` has those of the tables whose views can be used. Rates are looked at only where a policy can be made. */
function chainFaults(
  basis: Basis<PlanTerms>,
  sound: Basis<PlanTerms>,
  hasLives: boolean,
  cache: ColumnCache,
): FieldProblem[] {
  const { terms, tables } = basis;
  const problems = roleFaults(basis);
  if (mostValuingCost(terms) <= MOST_PLAN_COST && mostValuingCost(terms, tables) > MOST_PLAN_COST) {
    const message =
      "The plan's tables tell too many durations apart for the plan to be priced on demand. Lower stepsPerYear or maxTerm, or end the select periods with ultimate rates.";
    return [...problems, { field: "tables", message }];
  }
  const canWalk = hasLives && canBeFollowed(terms) && mostValuingCost(terms) <= MOST_PLAN_COST;
  return canWalk ? [...problems, ...rateFaults(sound, cache)] : problems;
}

/** `basis` has those of the tables that were found and are of the right kind. */
function planFaults(whole: Basis<PlanTerms>, cache: ColumnCache): FieldProblem[] {
  const { terms, tables } = whole;
  // A rate card may leave out the ages and terms that are tried here, and the basis must give reserves by itself.
  const basis = {
    ...whole,
    tables: Object.fromEntries(Object.entries(tables).filter(([, spec]) => !isRateCard(spec))),
  };
  const problems = termFaults(terms).map(({ field, message }) => ({ field: `${TERMS}.${field}`, message }));
  if (!terms.account && !terms.interest === !tables[CURVE_ROLE]) {
    const message = terms.interest
      ? "Give interest or a table in the role curve, not both. To drop the one that carries over, publish with fresh."
      : "interest is needed, or a YIELD table in the role curve.";
    problems.unshift({ field: `${TERMS}.interest`, message });
  }
  if (hasFewCombinations(terms)) problems.push(...basisFaults(whole));
  const sound: Basis<PlanTerms> = { ...basis, tables: {} };
  const trying = (role: string, work: (spec: TableSpec) => void): void => {
    try {
      work(tableIn(whole, role));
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
      if (!isRateCard(spec)) sound.tables[role] = spec;
    });
  }
  for (const cover of terms.covers.filter(({ pays, key }) => pays === "INCIDENCE" && Object.hasOwn(sound.tables, key)))
    trying(cover.key, (spec) => requireIncidence(cover, spec, sound, cache));
  if (Object.hasOwn(sound.tables, LAPSE_ROLE) && mortalitySpecs(sound).length > 0)
    trying(LAPSE_ROLE, (spec) => Object.values(planAges(sound, cache)).map((age) => lapseRates(spec, age, cache)));

  const hasLives = Object.keys(roles).every((role) => Object.hasOwn(sound.tables, role));
  if (hasTransitions(terms)) problems.push(...chainFaults(basis, sound, hasLives, cache));
  return problems.length === 0 && hasLives ? pricingFaults(basis, cache) : problems;
}

const openRateRoles = (terms: PlanTerms): Record<string, readonly TableKind[]> =>
  Object.fromEntries(
    (hasFewCombinations(terms) ? transitionRoles(terms, { role: RATES_ROLE }) : []).map((role) => [role, ["PREMIUM"]]),
  );

const openInsuranceRoles = (terms: PlanTerms): Record<string, readonly TableKind[]> =>
  Object.fromEntries((hasFewCombinations(terms) ? insuranceRoles(terms) : []).map((role) => [role, ["MORTALITY"]]));

export const planRules: ProductRules<PlanTerms> = {
  method: "PLAN",
  description: "An insurer's own product, written as data.",
  terms: planTermsSchema,
  atInterest: (rate) => ({ interest: rate, curveRule: undefined }),
  roles: {},
  rolesFor: rolesOf,
  optionalRoles: { [LAPSE_ROLE]: "LAPSE", [CURVE_ROLE]: "YIELD" },
  openRoles: (terms) => ({
    ...openRateRoles(terms),
    ...openInsuranceRoles(terms),
    ...(hasTransitions(terms) && openTransitionRoles(terms)),
  }),
  defaultLoadings: "no-loadings",
  faults: planFaults,
  ages: planAges,
};
