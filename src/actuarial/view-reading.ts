import { requireUnused, requireWhole } from "../base/checks.js";
import { badInput } from "../base/refusal.js";
import type { Entrant, OtherTable } from "./view.js";
import { hasSelectRates, isDated } from "./view.js";

/** Which of a table's lines is read. The views within a view inherit it. */
export interface Reading {
  issueAge?: number;
  /** The ultimate rates were asked for, so they need no notice. */
  ultimate?: boolean;
  time?: Time;
}

/** A cohort, or one year at every age. */
export type Time = { birthYear: number } | { calendarYear: number };

export const yearAt = (time: Time, age: number): number =>
  "birthYear" in time ? time.birthYear + age : time.calendarYear;

export function requiredTime(time: Time | undefined, by: string): Time {
  if (time) return time;
  throw badInput("view.birthYear", `${by} needs view.birthYear, entryYear or calendarYear.`);
}

const TIMES = ["birthYear", "entryYear", "calendarYear"] as const;

function selectionOf(table: Required<OtherTable>, outer: Reading, entrant?: Entrant): Omit<Reading, "time"> {
  const { issueAge, selectAtEntry } = table.view;
  if (issueAge === undefined && selectAtEntry === undefined) return outer;
  if (issueAge === undefined && !selectAtEntry) return { ultimate: true };
  if (issueAge !== undefined && selectAtEntry)
    throw badInput("view.selectAtEntry", "Give issueAge or selectAtEntry, not both.");
  const part = selectAtEntry ? "selectAtEntry" : "issueAge";
  if (!hasSelectRates(table)) throw badInput(`view.${part}`, `The table has no select rates. Leave ${part} out.`);
  if (selectAtEntry && !entrant)
    throw badInput("view.selectAtEntry", "There is no life here whose age selectAtEntry could take. Give issueAge.");
  return { issueAge: issueAge ?? entrant?.age };
}

function timeOf(table: Required<OtherTable>, issueAge: number | undefined, entrant?: Entrant): Time | undefined {
  const { view } = table;
  const [name, other] = TIMES.filter((each) => view[each] !== undefined);
  if (!name) return undefined;
  if (other)
    throw badInput(`view.${other}`, `Give one of birthYear, entryYear and calendarYear, not ${name} and ${other}.`);
  const year = view[name] ?? 0;
  if (!isDated(table)) requireUnused(`view.${name}`, year, "A view with no improvement");
  requireWhole(`view.${name}`, year, 1500, 2500);
  if (name !== "entryYear") return name === "birthYear" ? { birthYear: year } : { calendarYear: year };

  const age = entrant?.age ?? issueAge;
  if (age === undefined)
    throw badInput(
      "view.entryYear",
      "There is no life here whose age entryYear could take. Give birthYear or calendarYear.",
    );
  if (issueAge !== undefined && issueAge !== age)
    throw badInput("view.entryYear", `The life could have entered at ${issueAge} or at ${age}. Give birthYear.`);
  return { birthYear: year - age };
}

/** What a life brings along where no view says otherwise. */
export function entrantReading({ age, select, birthYear, calendarYear }: Entrant): Reading {
  const cohort = birthYear === undefined ? undefined : { birthYear };
  return { issueAge: select ? age : undefined, time: calendarYear === undefined ? cohort : { calendarYear } };
}

export function readingOf(table: Required<OtherTable>, outer: Reading, entrant?: Entrant): Reading {
  const { issueAge, ultimate } = selectionOf(table, outer, entrant);
  return { issueAge, ultimate, time: timeOf(table, issueAge, entrant) ?? outer.time };
}
