import { DAY_MS } from "../../base/days.js";
import { badInput } from "../../base/refusal.js";
import { coversOf, longestDurations, type Policy } from "../../policy/policy.js";
import { ACTIVE, ACTIVE_KEY, DEAD_KEY, statesOfLives } from "../../policy/states.js";
import { hasStates } from "../../pricing/plan/states.js";
import { needsSecond, type PlanTerms } from "../../pricing/plan/terms.js";
import type { Contract } from "../contract.js";
import { type Columns, isFactor, looseName, type Products } from "./rows.js";

/** The columns state and stateSince, which say how a policy stands: in a claim, say, or after the first of two deaths. */

/** Whether a policy of the plan can still be paying after a death. */
export const outlastsDeath = (terms: PlanTerms): boolean =>
  terms.covers.some(({ lives, guarantee }) => guarantee > 0 || lives === "SURVIVOR" || lives === "LAST_SURVIVOR");

export const isAfterDeath = (cell = ""): boolean =>
  statesOfLives(2).some((key) => key !== ACTIVE_KEY && looseName(key) === looseName(cell));

/** A death that is entered within this many days of a first death is that same death, reported late. */
const DAYS_TO_REPORT = 92;

/** An administration system records a survivor's death by the status and its date, and leaves the state as it was. */
export const isSecondDeath = (status: string, state: string, since: string, exitDate: string): boolean =>
  status === "DIED" && isAfterDeath(state) && Date.parse(exitDate) - Date.parse(since) > DAYS_TO_REPORT * DAY_MS;

/** Whether any product's policy can be worth something once it is no longer active. */
export const knowsStates = (products: Products): boolean =>
  Object.values(products).some(
    ({ terms }) => hasStates(terms) || needsSecond(terms, terms.covers) || outlastsDeath(terms),
  );

const POLICY_STATE_WORDS = /dead|died|alone|widow|sick|^ill|disab|claim|care$|waive/;

/**
 * Many books have a column state for the region in which the customer lives. Makes the function that tells whether a
 * cell can only be such a region, given what the book's products are.
 */
export function regionTest(products: Products): (cell: string) => boolean {
  if (Object.values(products).some(({ terms }) => hasStates(terms))) return () => false;
  if (knowsStates(products)) return (cell) => /^[A-Z]{2}$/.test(cell);
  return (cell) => !POLICY_STATE_WORDS.test(looseName(cell));
}

/** Whether a policy's value in that state depends on when the state was entered. */
export function needsStateSince(policy: Policy, state: number): boolean {
  const decidesGuarantee = coversOf(policy).some(
    ({ guarantee, start, states }) => guarantee > 0 && start > 0 && states[state] !== states[ACTIVE],
  );
  return state !== ACTIVE && (decidesGuarantee || (longestDurations(policy)[state] ?? 0) > 0);
}

function keyNamed(cell: string, { policy, basis }: Contract): string | undefined {
  const titled = basis.terms.states?.find(({ title }) => title && looseName(title) === looseName(cell));
  return (
    policy.states.find((key) => key === cell) ??
    policy.states.find((key) => looseName(key) === looseName(titled?.key ?? cell))
  );
}

/** Writes a row's state under its key. Refuses a state that the row's policy cannot be in. */
export function withState(
  columns: Columns,
  row: number,
  contract: Contract,
  isRegion: (cell: string) => boolean,
): void {
  const { policy, basis } = contract;
  const [cell = "", since] = [columns.state?.[row], columns.stateSince?.[row]];
  if (isFactor(basis.terms, "state") || !(cell || since)) return;
  const key = cell ? keyNamed(cell, contract) : ACTIVE_KEY;
  if (!key && isRegion(cell)) return;
  if (!key)
    throw badInput(
      "state",
      `state must be one of ${policy.states.join(", ")}, not "${cell.slice(0, 40)}". Map the word in values. If the column means something else, such as a region, map the column to a name of your own in columns.`,
    );
  if (cell && columns.state) columns.state[row] = key;
  if (!cell && since && policy.states.length > 2) throw badInput("state", "The row has a stateSince and no state.");
  if (since && since < (columns.startDate?.[row] ?? ""))
    throw badInput("stateSince", "Its stateSince is before its startDate.");
  if (!since && !(key === DEAD_KEY && columns.exitDate?.[row]) && needsStateSince(policy, policy.states.indexOf(key)))
    throw badInput(
      "stateSince",
      `A policy's value in the state ${key} depends on how long it has been there, so the row needs a stateSince.`,
    );
}
