import { MAX_AGE } from "../../base/checks.js";
import { ACTIVE_KEY, DEAD_KEY, statesOfLives } from "../../policy/states.js";
import { isName, isText, MOST, NAME_RULE, type Note, outside, repeats, TEXT_RULE, under } from "./fault-notes.js";
import { DEFAULT_STEPS, hasStates, livingStates, modelWith, reachable } from "./states.js";
import { LAPSED_KEY, type PlanCover, type PlanTerms, type PlanTransition } from "./terms.js";

/** Everything that can be wrong with a plan's states and transitions, by its terms alone. */

const STEPS = [1, 2, 4, 12];
const TAKEN_KEYS = [...statesOfLives(2), LAPSED_KEY];
const ONE_LIFE = "must be FIRST, because a plan with states follows one life.";

const keysOf = ({ states = [] }: PlanTerms): string[] => [ACTIVE_KEY, ...states.map(({ key }) => key), DEAD_KEY];
const stepsOf = ({ stepsPerYear = DEFAULT_STEPS }: PlanTerms): number =>
  STEPS.includes(stepsPerYear) ? stepsPerYear : DEFAULT_STEPS;

const unknownState = (key: string, terms: PlanTerms): string =>
  `is "${key.slice(0, MOST.text)}", which is not one of the plan's states: ${keysOf(terms).join(", ")}.`;

function frequencyFault(field: string, frequency: number, terms: PlanTerms, note: Note): void {
  const steps = stepsOf(terms);
  note(
    field,
    frequency > 0 && steps % frequency !== 0,
    `is ${frequency}, which does not divide the plan's ${steps} steps a year.`,
  );
}

/** Without states, the terms that go with them would be ignored. */
function statelessFaults(terms: PlanTerms, note: Note): void {
  const needsStates = "is for a plan with states. Give states, or leave it out.";
  for (const name of ["transitions", "premiumStates"] as const) note(name, terms[name]?.length, needsStates);
  for (const name of ["transitionRates", "stepsPerYear"] as const) note(name, terms[name] !== undefined, needsStates);
  for (const [index, cover] of terms.covers.slice(0, MOST.covers).entries()) {
    note(
      `covers.${index}.pays`,
      cover.pays === "ENTRY",
      "is ENTRY, which pays on entering a state. Give the plan states.",
    );
    note(`covers.${index}.states`, cover.states, `${needsStates} On two lives, \`lives\` says when a cover pays.`);
    for (const name of ["deferredMonths", "maxBenefitMonths"] as const)
      note(`covers.${index}.${name}`, cover[name] !== undefined, needsStates);
  }
}

function keyFaults(terms: PlanTerms, note: Note): void {
  const { states = [], transitions = [] } = terms;
  const reached = reachable(
    [ACTIVE_KEY],
    transitions.filter(({ from }) => livingStates(terms).includes(from)),
  );
  const keys = states.map(({ key }) => key);
  for (const [index, { key, title }] of states.entries()) {
    const field = `states.${index}.key`;
    note(field, !isName(key), NAME_RULE);
    const lower = keys.map((each) => each.toLowerCase());
    note(field, TAKEN_KEYS.includes(key.toLowerCase()), `is "${key}", which is a state that needs no declaring.`);
    note(field, repeats(lower, index), "is given twice.");
    note(
      field,
      isName(key) && !TAKEN_KEYS.includes(key) && !reached.has(key),
      `is "${key}", a state that cannot be reached: no transitions lead to it from active.`,
    );
    note(`states.${index}.title`, !isText(title), TEXT_RULE);
  }
}

function transitionFaults(terms: PlanTerms, takenRoles: readonly string[], note: Note): void {
  const { transitions = [] } = terms;
  const [keys, living] = [keysOf(terms), livingStates(terms)];
  const moves = transitions.map(({ from, to }) => `${from} ${to}`);
  for (const [index, { from, to, role }] of transitions.entries()) {
    const own = under(`transitions.${index}.`, note);
    own("from", !keys.includes(from), unknownState(from, terms));
    own(
      "from",
      keys.includes(from) && !living.includes(from),
      `is "${from}", where the policy has ended, so no move leaves it.`,
    );
    own("to", !keys.includes(to), unknownState(to, terms));
    own("to", to === from, "is the state that the move leaves.");
    own("to", repeats(moves, index), "repeats an earlier transition between the same two states.");
    own("role", !isName(role), NAME_RULE);
    own("role", takenRoles.includes(role), `is "${role}", which is another table's role.`);
  }
}

/** `allowed` are the states that the list may name, and `why` says what is wrong with the plan's other states. */
function listFaults(
  field: string,
  list: readonly string[],
  allowed: readonly string[],
  why: string,
  terms: PlanTerms,
  note: Note,
): void {
  note(field, list.length === 0, "needs at least one state.");
  for (const [index, key] of list.slice(0, MOST.states + 2).entries()) {
    const isKnown = keysOf(terms).includes(key);
    note(`${field}.${index}`, !isKnown, unknownState(key, terms));
    note(`${field}.${index}`, isKnown && !allowed.includes(key), `is "${key}", ${why}`);
    note(`${field}.${index}`, repeats(list, index), "is given twice.");
  }
}

function durationFaults(cover: PlanCover, terms: PlanTerms, note: Note): void {
  const months = 12 / stepsOf(terms);
  for (const name of ["deferredMonths", "maxBenefitMonths"] as const) {
    const [value, least] = [cover[name], Number(name === "maxBenefitMonths")];
    if (value === undefined) continue;
    note(name, cover.pays !== "ANNUITY", `is not used by ${cover.pays}. Leave it out.`);
    note(name, outside(value, least, 12 * MAX_AGE), `must be from ${least} to ${12 * MAX_AGE}.`);
    note(name, value % months !== 0, `must be a whole number of the plan's steps, which are ${months} months long.`);
  }
  const states = cover.states ?? livingStates(terms);
  const within = terms.transitions?.find(({ from, to }) => states.includes(from) && states.includes(to));
  note(
    cover.maxBenefitMonths === undefined ? "deferredMonths" : "maxBenefitMonths",
    within && (cover.deferredMonths || cover.maxBenefitMonths),
    `counts the time in one state, so it would start afresh on the move from ${within?.from} to ${within?.to}. If that is meant, write a cover for each state.`,
  );
  note(
    "deferredMonths",
    cover.period === "TERM" && (cover.deferredMonths ?? 0) >= 12 * (terms.maxTerm ?? MAX_AGE + 1),
    "lasts as long as the longest term, so the cover would never pay.",
  );
}

/** A rider with a share of 0 pays nothing, and is bought for the states that come with it. */
function waiverFaults(cover: PlanCover, terms: PlanTerms, note: Note): void {
  if (!cover.share.isZero() || !cover.optional || !cover.states) return;
  const compulsory = terms.covers.filter(({ optional }) => !optional);
  note(
    "share",
    modelWith(terms, [...compulsory, cover]).keys.length === modelWith(terms, compulsory).keys.length,
    "is 0, but the rider brings no state of its own, so it would change nothing.",
  );
  const ignored = {
    deferredMonths: cover.deferredMonths,
    maxBenefitMonths: cover.maxBenefitMonths,
    waitingYears: cover.waitingYears,
  };
  for (const [name, value] of Object.entries(ignored))
    note(
      name,
      value,
      "would be ignored, because premiums are waived for the whole of a stay in the state. Leave it out.",
    );
  note(
    "maxAmount",
    !cover.minAmount?.eq(1) || !cover.maxAmount?.eq(1),
    "and minAmount must both be 1, because a rider with a share of 0 has no amount to choose.",
  );
}

function coverFaults(cover: PlanCover, terms: PlanTerms, note: Note): void {
  const { pays, states, guarantee, deferredMonths, maxBenefitMonths } = cover;
  const living = livingStates(terms);
  note("lives", cover.lives !== "FIRST", ONE_LIFE);
  note("atDeath", cover.atDeath, "is not possible in a plan with states, which moves in steps. Use a frequency of 12.");
  frequencyFault("frequency", cover.frequency, terms, note);
  if (pays === "ENTRY") {
    note("states", !states, "is needed by ENTRY, to say which moves are paid for.");
    const entered = keysOf(terms).filter((key) => key !== DEAD_KEY && terms.transitions?.some(({ to }) => to === key));
    if (states)
      listFaults(
        "states",
        states,
        entered,
        "which no transition enters alive. A DEATH cover pays on a death.",
        terms,
        note,
      );
  } else if (states)
    listFaults("states", states, living, "where the policy has ended, so the cover would never pay.", terms, note);
  durationFaults(cover, terms, note);
  waiverFaults(cover, terms, note);
  note(
    "guarantee",
    guarantee > 0 && (states || deferredMonths !== undefined || maxBenefitMonths !== undefined),
    "pays whatever happens to the life, so it cannot go with the cover's states, deferredMonths or maxBenefitMonths.",
  );
  note(
    "guarantee",
    guarantee > 0 && terms.states?.some(({ endsPolicy }) => endsPolicy),
    "pays whatever happens to the life, so it cannot go with a state that ends the policy.",
  );
}

/** `takenRoles` are the roles of the plan's other tables. */
export function stateFaults(terms: PlanTerms, takenRoles: readonly string[], note: Note): void {
  if (!hasStates(terms)) {
    statelessFaults(terms, note);
    return;
  }
  const { states = [], transitions = [], stepsPerYear = DEFAULT_STEPS, premiumStates } = terms;
  note("states", states.length > MOST.states, `may be ${MOST.states} at most.`);
  note("transitions", transitions.length > MOST.transitions, `may be ${MOST.transitions} at most.`);
  if (states.length > MOST.states || transitions.length > MOST.transitions) return;

  note("stepsPerYear", !STEPS.includes(stepsPerYear), "must be 1, 2, 4 or 12.");
  note("premiumsWhile", terms.premiumsWhile !== "FIRST", `${ONE_LIFE} premiumStates says when premiums are due.`);
  for (const [index, { name }] of terms.factors.entries())
    note(
      `factors.${index}.name`,
      /^state(Since)?$/.test(name),
      `is "${name}", which a book needs for the policy's own state.`,
    );
  keyFaults(terms, note);
  transitionFaults(terms, takenRoles, note);
  if (premiumStates) {
    listFaults("premiumStates", premiumStates, livingStates(terms), "where the policy has ended.", terms, note);
    note(
      "premiumStates",
      premiumStates.length > 0 && !premiumStates.includes(ACTIVE_KEY),
      "must include active, where every policy starts.",
    );
  }
  for (const [index, { frequency }] of terms.frequencies.slice(0, MOST.entries).entries())
    frequencyFault(`frequencies.${index}.frequency`, frequency, terms, note);
  for (const [index, cover] of terms.covers.slice(0, MOST.covers).entries())
    coverFaults(cover, terms, under(`covers.${index}.`, note));
}

/** Whether the states, the transitions and the steps make a chain whose rates can be looked at, whatever else is wrong. */
export function canBeFollowed(terms: PlanTerms): boolean {
  const keys = keysOf(terms);
  const isSound = ({ from, to }: PlanTransition): boolean => keys.includes(from) && keys.includes(to);
  return STEPS.includes(terms.stepsPerYear ?? DEFAULT_STEPS) && (terms.transitions ?? []).every(isSound);
}
