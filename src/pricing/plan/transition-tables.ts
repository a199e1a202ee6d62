import type { ColumnCache } from "../../actuarial/column-cache.js";
import { AUTOMATIC, anyCohort } from "../../actuarial/entry.js";
import type { TableKind } from "../../actuarial/table-content.js";
import { ONE } from "../../base/decimal.js";
import { range } from "../../base/lists.js";
import { type FieldProblem, isUnpriced } from "../../base/refusal.js";
import { byRates, requirePossibleRates } from "../../policy/chain-exits.js";
import { type Policy, yearsRunning } from "../../policy/policy.js";
import { type Basis, tableIn } from "../basis.js";
import { choicesOf, completedInput, type LifeAnswers, roleOfLife } from "./input.js";
import { policyOf } from "./policy.js";
import { isYearlyProbability, notYearlyWords } from "./state-model.js";
import { DEFAULT_STEPS, roleOfTransition, transitionRoles } from "./states.js";
import { allowedAges, longestTerm } from "./tables.js";
import { hasTerm, mortalityRoles, type PlanTerms } from "./terms.js";

/** What a plan with states asks of the tables of its transitions. */

const KINDS: readonly TableKind[] = ["TRANSITION", "INCIDENCE", "MORTALITY"];

export const openTransitionRoles = (terms: PlanTerms): Record<string, readonly TableKind[]> =>
  Object.fromEntries(
    (terms.transitions ?? []).flatMap((transition) => transitionRoles(terms, transition).map((role) => [role, KINDS])),
  );

/** One life for each combination of the rating factors' choices. */
const livesOf = ({ factors }: PlanTerms): LifeAnswers[] =>
  factors.reduce<LifeAnswers[]>(
    (lives, { name, choices }) => lives.flatMap((life) => choices.map((each) => ({ ...life, [name]: each }))),
    [{}],
  );

const MOST_NAMED = 6;

/** The tables that are missing, that no life would read, or that count months in a plan with longer steps. */
export function roleFaults({ terms, tables }: Basis<PlanTerms>): FieldProblem[] {
  const hasTable = (role: string): boolean => Object.hasOwn(tables, role);
  const { transitions = [], stepsPerYear = DEFAULT_STEPS } = terms;
  const messages = transitions.flatMap((transition) => {
    const { role, from, to } = transition;
    const read = livesOf(terms).map((life) => ({
      life,
      role: roleOfTransition(transition, choicesOf(terms, life), hasTable),
    }));
    const lacking = read.filter((each) => !hasTable(each.role)).map(({ life }) => `${roleOfLife(terms, life)}/${role}`);
    const own = terms.factors.length > 0 ? `, or tables in the roles ${lacking.slice(0, MOST_NAMED).join(", ")}` : "";
    const byMonth = transitionRoles(terms, transition).filter((each) => tables[each]?.content.durationUnit === "MONTH");
    return [
      ...(lacking.length > 0
        ? [`The role "${role}" has no table. The transition from ${from} to ${to} needs one${own}.`]
        : []),
      ...(stepsPerYear === 12
        ? []
        : byMonth.map((each) => `The table in the role "${each}" counts months, so the plan needs 12 stepsPerYear.`)),
    ];
  });
  const read = [...mortalityRoles(terms), ...transitions.flatMap((each) => transitionRoles(terms, each))];
  for (const role of terms.transitionRates === "DEPENDENT" ? read : [])
    if (tables[role] && !isYearlyProbability(tables[role])) messages.push(notYearlyWords(role));
  return [...new Set(messages)].map((message) => ({ field: "tables", message }));
}

/** Every fault of a policy's rates, by the state or the table that has it. */
function addRateFaults(policy: Policy, faults: Map<string, string>): void {
  const { chain, states, lives } = policy;
  if (!chain) return;
  const m = chain.stepsPerYear;
  const trying = (key: string, work: () => unknown, words: (message: string) => string): void => {
    try {
      if (!faults.has(key)) work();
    } catch (error) {
      if (!isUnpriced(error)) throw error;
      faults.set(key, words(error.message));
    }
  };
  const requirePossible = byRates(chain, (state, rates) => {
    requirePossibleRates(chain.moves[state] ?? [], rates, chain);
    return true;
  });
  for (const [state, moves] of chain.moves.entries()) {
    const longest = Math.max(0, ...moves.map(({ selectMonths }) => Math.ceil((selectMonths * m) / 12)));
    for (let step = 0; step < m * Math.min(yearsRunning(policy), chain.years); step++)
      for (let duration = 0; duration <= Math.min(longest, step); duration++) {
        // A life that enters a state early or late in a year of age reads every cell that any other life does.
        if (duration < longest && (step - duration + 1) % m > 1) continue;
        const [month, entered] = [(12 * step) / m, (12 * (step - duration)) / m];
        let isWhole = true;
        for (const move of moves) {
          let isCertain = false;
          trying(
            move.role,
            () => {
              isCertain = move.rate(month, entered).eq(ONE);
            },
            (message) =>
              `${message} A policy can reach that far. Extend the table, or narrow minAge, maxAge or maxEndAge.`,
          );
          isWhole &&= !faults.has(move.role);
          if (isCertain && move === moves[0]) break;
        }
        const where = `In the state ${states[state]} at age ${(lives[0]?.age ?? 0) + Math.floor(step / m)}: `;
        if (isWhole && chain.dependent)
          trying(
            `/${state}`,
            () => requirePossible(step, state, duration),
            (message) => where + message,
          );
      }
  }
}

/** The plan without the transitions that lack a table, so that the rates of the others can still be looked at. */
function withTablesOnly(basis: Basis<PlanTerms>): Basis<PlanTerms> {
  const { terms } = basis;
  const hasTable = (role: string): boolean => Object.hasOwn(basis.tables, role);
  const transitions = terms.transitions?.filter((transition) =>
    livesOf(terms).every((life) => hasTable(roleOfTransition(transition, choicesOf(terms, life), hasTable))),
  );
  return { ...basis, terms: { ...terms, transitions } };
}

/** Looks at every age that a policy can reach, for each combination of tables. */
export function rateFaults(given: Basis<PlanTerms>, cache: ColumnCache): FieldProblem[] {
  const basis = withTablesOnly(given);
  const { terms, tables } = basis;
  const riders = Object.fromEntries(terms.covers.flatMap(({ optional, key }) => (optional ? [[key, ONE]] : [])));
  const [faults, seen] = [new Map<string, string>(), new Set<string>()];
  for (const life of livesOf(terms)) {
    const mortality = tableIn(basis, roleOfLife(terms, life));
    const roles = (terms.transitions ?? []).map((each) =>
      roleOfTransition(each, choicesOf(terms, life), (role) => role in tables),
    );
    const combination = [mortality, ...roles.map((role) => tableIn(basis, role))].map(({ id }) => id).join("\n");
    if (seen.has(combination)) continue;
    seen.add(combination);

    const { min, max } = allowedAges(terms, AUTOMATIC.ages(mortality, cache));
    const stride = Math.max(1, hasTerm(terms) ? (terms.maxTerm ?? max - min) : max - min);
    for (const age of range(min, max).filter((each) => (each - min) % stride === 0 || each === max)) {
      const yearsLeft = AUTOMATIC.nearest(mortality, age, cache).reach + 1 - age;
      const term = hasTerm(terms) ? longestTerm(terms, age, yearsLeft) : undefined;
      if (term !== undefined && term < (terms.minTerm ?? 1)) continue;
      const input = completedInput(
        { ...life, age, term, riders, amount: ONE },
        basis,
        `${anyCohort(mortality, age) + age}-01-01`,
      );
      try {
        addRateFaults(policyOf(input, basis, cache), faults);
      } catch (error) {
        // Whether the plan has any price is asked afterwards.
        if (!isUnpriced(error)) throw error;
      }
    }
  }
  return [...faults.values()].map((message) => ({ field: "tables", message }));
}
