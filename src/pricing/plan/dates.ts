import { DAY_MS } from "../../base/days.js";
import { Decimal } from "../../base/decimal.js";
import type { Moment } from "../../policy/standing.js";
import type { AgeRule } from "./terms.js";

/** A book has several days in each of a million rows, so their digits are read in place. */
const twoDigits = (day: string, place: number): number =>
  10 * (day.charCodeAt(place) - 48) + day.charCodeAt(place + 1) - 48;

export const yearOf = (day: string): number => 100 * twoDigits(day, 0) + twoDigits(day, 2);
const monthOf = (day: string): number => twoDigits(day, 5) - 1;
const dayOfMonth = (day: string): number => twoDigits(day, 8);

/** That many months on, in ms. A day that the month lacks becomes the first of the next. */
function monthsAfter(day: string, months: number): number {
  const month = monthOf(day) + months;
  return Math.min(Date.UTC(yearOf(day), month, dayOfMonth(day)), Date.UTC(yearOf(day), month + 1, 1));
}

const dayAt = (time: number): string => new Date(time).toISOString().slice(0, 10);

export const dayAfter = (day: string, months: number): string => dayAt(monthsAfter(day, months));

/** That many months after a valuation date. A month's last day stays a last day, as the dates of accounts do. */
export function closingDayAfter(day: string, months: number): string {
  const lastDay = (later: number): number => Date.UTC(yearOf(day), monthOf(day) + later + 1, 0);
  return dayAt(
    lastDay(0) === monthsAfter(day, 0) ? lastDay(months) : Math.min(lastDay(months), monthsAfter(day, months)),
  );
}

/** The whole steps of `months` from one day to another, rounded down. */
export function stepsBetween(from: string, to: string, months: number): number {
  const calendarMonths = 12 * (yearOf(to) - yearOf(from)) + monthOf(to) - monthOf(from);
  return Math.floor((calendarMonths - Number(dayOfMonth(to) < dayOfMonth(from))) / months);
}

export function ageOn(day: string, birthDate: string, rule: AgeRule): number {
  if (rule === "CALENDAR_YEAR") return yearOf(day) - yearOf(birthDate);
  const years = stepsBetween(birthDate, day, 12);
  if (rule !== "NEAREST_BIRTHDAY") return rule === "NEXT_BIRTHDAY" ? years + 1 : years;
  // Only a birthday on 29 February moves from year to year.
  if (!birthDate.endsWith("02-29")) return stepsBetween(birthDate, day, 6) - years;
  return years + stepsBetween(dayAfter(birthDate, 12 * years), day, 6);
}

/** The due dates that have passed by `day`, where they lie `months` apart, and the days since the last one and between the two. */
function standingOn(day: string, startDate: string, months: number): { steps: number; gone: number; days: number } {
  const steps = stepsBetween(startDate, day, months);
  const [last, next] = [monthsAfter(startDate, steps * months), monthsAfter(startDate, (steps + 1) * months)];
  return { steps, gone: (monthsAfter(day, 0) - last) / DAY_MS, days: (next - last) / DAY_MS };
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

/** The months from one valuation date to a later one, with any part of a month. */
export function monthsBetweenClosings(from: string, to: string): number {
  const months = monthsOn(to, from, 1);
  return closingDayAfter(from, Math.round(months)) === to ? Math.round(months) : months;
}
