import { DAY_MS } from "../../base/days.js";
import { Decimal } from "../../base/decimal.js";
import type { Moment } from "../../policy/standing.js";
import type { AgeRule } from "./terms.js";

export const yearOf = (day: string): number => Number(day.slice(0, 4));

/** That many months on, in ms. A day that the month lacks becomes the first of the next. */
function monthsAfter(day: string, months: number): number {
  const month = Number(day.slice(5, 7)) - 1 + months;
  return Math.min(Date.UTC(yearOf(day), month, Number(day.slice(8))), Date.UTC(yearOf(day), month + 1, 1));
}

export const dayAfter = (day: string, months: number): string =>
  new Date(monthsAfter(day, months)).toISOString().slice(0, 10);

/** The whole steps of `months` from one day to another, rounded down. */
export function stepsBetween(from: string, to: string, months: number): number {
  const steps = Math.floor(
    (12 * (yearOf(to) - yearOf(from)) + Number(to.slice(5, 7)) - Number(from.slice(5, 7))) / months,
  );
  return monthsAfter(from, steps * months) <= Date.parse(to) ? steps : steps - 1;
}

export function ageOn(day: string, birthDate: string, rule: AgeRule): number {
  if (rule === "CALENDAR_YEAR") return yearOf(day) - yearOf(birthDate);
  const years = stepsBetween(birthDate, day, 12);
  if (rule !== "NEAREST_BIRTHDAY") return rule === "NEXT_BIRTHDAY" ? years + 1 : years;
  const lastBirthday = dayAfter(birthDate, 12 * years);
  return years + stepsBetween(lastBirthday, day, 6);
}

/** The due dates that have passed by `day`, where they lie `months` apart, and the days since the last one and between the two. */
function standingOn(day: string, startDate: string, months: number): { steps: number; gone: number; days: number } {
  const steps = stepsBetween(startDate, day, months);
  const [last, next] = [monthsAfter(startDate, steps * months), monthsAfter(startDate, (steps + 1) * months)];
  return { steps, gone: (Date.parse(day) - last) / DAY_MS, days: (next - last) / DAY_MS };
}

/** Days count evenly between due dates, which lie `months` apart. So a due date is exactly its payment's moment. */
export function momentOn(day: string, startDate: string, months: number): Moment {
  const { steps, gone, days } = standingOn(day, startDate, months);
  const perYear = 12 / months;
  const within = new Decimal(gone).div(days);
  return { year: Math.floor(steps / perYear), fraction: within.plus(steps % perYear).div(perYear) };
}

/** The same moment as a number of months, which is below 0 before the start. */
export function monthsOn(day: string, startDate: string, months: number): number {
  const { steps, gone, days } = standingOn(day, startDate, months);
  return steps * months + (gone * months) / days;
}
