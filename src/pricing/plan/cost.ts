import { NODE_COUNT } from "../../actuarial/quadrature.js";
import { at } from "../../base/lists.js";
import { ACTIVE_KEY } from "../../policy/states.js";
import type { Basis } from "../basis.js";
import type { PlanInput } from "./input.js";
import { selectMonthsOf } from "./rate-reader.js";
import { DEFAULT_STEPS, hasStates, livingStates } from "./states.js";
import { frequenciesOf, hasBonuses, LAPSE_ROLE, needsSecond, type PlanTerms } from "./terms.js";

const YEARS_OF_LIFE = 90;
/** Each year of a curve has a rate of its own, with its roots and its logarithm. */
const CURVE_COST = 20_000;
/** About a quarter of a second. A plan above it would hold others up with every quote. */
export const MOST_PLAN_COST = 500_000;

type Tables = Basis<PlanTerms>["tables"];
type Costed = Pick<PlanInput, "term" | "frequency" | "second" | "riders">;

/** The numbers that one pass over a chain works out: one for each step, state and duration that is told apart. */
export function chainCells(terms: PlanTerms, tables: Tables, term = YEARS_OF_LIFE): number {
  const { covers, transitions = [], stepsPerYear = DEFAULT_STEPS } = terms;
  const steps = Math.abs(stepsPerYear * (covers.every(({ period }) => period === "TERM") ? term : YEARS_OF_LIFE));
  return livingStates(terms).reduce((total, state) => {
    const roles = transitions.flatMap(({ from, role }) => (from === state && from !== ACTIVE_KEY ? role : []));
    const months = [
      ...covers.map(({ states = [state], deferredMonths = 0, maxBenefitMonths = 0 }) =>
        states.includes(state) ? deferredMonths + maxBenefitMonths : 0,
      ),
      ...Object.entries(tables).map(([role, spec]) =>
        roles.includes(role.split("/").at(-1) ?? "") ? selectMonthsOf(spec) : 0,
      ),
    ];
    return total + steps * (1 + Math.min(steps / 2, (Math.max(0, ...months) * stepsPerYear) / 12));
  }, 0);
}

/** A chain runs on pairs of doubles. Each step has some work of its own, and each rider may need a price without it. */
function chainCost({ term, riders }: Costed, terms: PlanTerms, tables: Tables): number {
  const { covers, transitions = [], stepsPerYear = DEFAULT_STEPS } = terms;
  const steps = Math.abs(stepsPerYear * (term ?? YEARS_OF_LIFE));
  const onePrice = (covers.length + 4) * (chainCells(terms, tables, term) / 8 + steps * (1 + transitions.length / 4));
  return Math.ceil(onePrice * (1 + Object.keys(riders ?? {}).length / 2));
}

function livesCost({ term = YEARS_OF_LIFE, frequency = 1, second }: Costed, { covers }: PlanTerms): number {
  const points = covers.reduce(
    (total, cover) =>
      total + (cover.period === "TERM" ? term : YEARS_OF_LIFE) * cover.frequency * (cover.atDeath ? NODE_COUNT + 1 : 1),
    term * (frequency + 1),
  );
  return Math.abs(points) * (second ? 12 : 5);
}

/** An account takes two roots a year, and some dozens of operations a step. */
const accountCost = ({ term = YEARS_OF_LIFE }: Costed, { account, covers }: PlanTerms): number =>
  Math.abs(term) * (250 + Math.min(12, Math.abs(account?.frequency ?? 1)) * (40 + 5 * covers.length));

/** Each period of a renewable premium is a stream of its own. */
export const premiumPeriods = ({ renewalYears }: PlanTerms, term = YEARS_OF_LIFE): number =>
  renewalYears ? Math.ceil(Math.abs(term / renewalYears)) : 1;

/** A rough count of the decimal operations in valuing every stream of a plan once. */
export const valuingCost = (input: Costed, terms: PlanTerms, tables: Tables = {}): number =>
  500 +
  (hasStates(terms) ? chainCost(input, terms, tables) : livesCost(input, terms)) *
    (hasBonuses(terms) ? 2 : 1) *
    Math.ceil(premiumPeriods(terms, input.term) / 4 || 1) +
  (terms.account ? accountCost(input, terms) : terms.interest ? 0 : CURVE_COST);

/** A plan with a lapse table is also priced and reserved without that table, for its leavers' surrender values. */
export const lapseCostFactor = (roles: readonly string[]): number => (roles.includes(LAPSE_ROLE) ? 4 : 1);

export function mostValuingCost(terms: PlanTerms, tables?: Tables): number {
  const second = needsSecond(terms, terms.covers) ? {} : undefined;
  const riders = Object.fromEntries(terms.covers.flatMap(({ optional, key }) => (optional ? [[key, undefined]] : [])));
  const { frequency } = at(frequenciesOf(terms), -1);
  return valuingCost({ term: terms.maxTerm, frequency, second, riders }, terms, tables);
}

/** Each anniversary's figures take this many operations for each cover, beside the passes over the policy's payments. */
export const YEAR_COST = 300;

export const illustrationCost = (input: Costed, terms: PlanTerms): number =>
  terms.account
    ? valuingCost(input, terms)
    : 9 * valuingCost(input, terms) + 2 * YEAR_COST * terms.covers.length * Math.abs(input.term ?? YEARS_OF_LIFE);
