import { ACTIVE_KEY, DEAD_KEY } from "../../policy/states.js";
import { mortalityRoles, type PlanCover, type PlanTerms, type PlanTransition, roleOf } from "./terms.js";

/** A plan's states and transitions, by its terms alone. */

export const DEFAULT_STEPS = 12;

export const hasStates = ({ states }: PlanTerms): boolean => states !== undefined && states.length > 0;

/** The states in which the policy goes on: `active`, and each of the plan's own that does not end the policy. */
export const livingStates = ({ states = [] }: PlanTerms): string[] => [
  ACTIVE_KEY,
  ...states.flatMap(({ key, endsPolicy }) => (endsPolicy ? [] : key)),
];

/** The states that a life in one of `from` can be in, now or later. */
export function reachable(from: readonly string[], transitions: readonly PlanTransition[]): Set<string> {
  const found = new Set(from);
  for (const state of found) for (const each of transitions) if (each.from === state) found.add(each.to);
  return found;
}

/**
 * The states and transitions of a policy with these covers. A state that only riders name comes with those riders, so
 * a policy without them can neither end in that state nor stop paying premiums in it.
 */
export function modelWith(
  terms: PlanTerms,
  covers: readonly PlanCover[],
): { keys: string[]; transitions: PlanTransition[] } {
  const { states = [], transitions = [], premiumStates = [] } = terms;
  const needed = new Set([ACTIVE_KEY, DEAD_KEY, ...premiumStates, ...covers.flatMap((cover) => cover.states ?? [])]);
  const unwanted = terms.covers.flatMap((cover) => cover.states ?? []).filter((key) => !needed.has(key));
  const avoiding = (left: readonly string[]): PlanTransition[] => transitions.filter(({ to }) => !left.includes(to));
  const direct = reachable([ACTIVE_KEY], avoiding(unwanted));
  const isOnTheWay = (key: string): boolean =>
    [...reachable([key], transitions)].some((later) => later !== DEAD_KEY && needed.has(later) && !direct.has(later));
  const kept = avoiding(unwanted.filter((key) => !isOnTheWay(key)));
  const reached = reachable([ACTIVE_KEY], kept);
  return {
    keys: [ACTIVE_KEY, ...states.flatMap(({ key }) => (reached.has(key) ? key : [])), DEAD_KEY],
    transitions: kept.filter(({ from }) => reached.has(from)),
  };
}

/** The role of a transition's table for a life with these answers to the rating factors: the life's own, or else the one for all lives. */
export function roleOfTransition(
  { role }: Pick<PlanTransition, "role">,
  choices: readonly unknown[],
  hasTable: (role: string) => boolean,
): string {
  const own = `${roleOf(choices)}/${role}`;
  return choices.length > 0 && hasTable(own) ? own : role;
}

/** Every role that a transition's table may have in this plan. */
export const transitionRoles = (terms: PlanTerms, { role }: Pick<PlanTransition, "role">): string[] =>
  terms.factors.length > 0 ? [role, ...mortalityRoles(terms).map((choices) => `${choices}/${role}`)] : [role];

export const isTransitionRole = (terms: PlanTerms, role: string): boolean =>
  (terms.transitions ?? []).some((each) => role.endsWith(each.role) && transitionRoles(terms, each).includes(role));
