import { z } from "zod";
import type { Day } from "../../construction/census.js";

import { headerWords } from "../text.js";

export const DATE_ORDERS = ["DAY_FIRST", "MONTH_FIRST"] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

const TIME = "(?:[T ]\\d{1,2}:.*)?";
const YEAR_FIRST = new RegExp(`^(\\d{4})(?:[-/.](\\d{1,2})[-/.](\\d{1,2})|(\\d\\d)(\\d\\d))${TIME}$`);
const EAST_ASIAN = /^(\d{4}) ?[年년] ?(\d{1,2}) ?[月월] ?(\d{1,2}) ?[日일]$/;
const YEAR_LAST = new RegExp(`^(\\d{1,2})[-/.] ?(\\d{1,2})[-/.] ?(\\d{4})${TIME}$`);
const NAMED_MONTH = /^(?:(\d{1,2})[ -]?([a-z]{3})[a-z]*\.?|([a-z]{3})[a-z]*\.? (\d{1,2}),?)[ -]?(\d{4})$/i;
/** As spreadsheets write dates into a CSV: 15-Mar-20 and 3/15/20. */
const SHORT_NAMED = /^(\d{1,2}[ -]?[a-z]{3,9}[ -]?)(\d\d)$/i;
const SHORT_NUMERIC = new RegExp(`^(\\d{1,2}[-/.]\\d{1,2}[-/.])(\\d\\d)${TIME}$`);
const SERIAL = /^(\d{5})(?:\.\d+)?$/;
const MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

function realDay(year: number, month: number, day: number): Day | undefined {
  const real =
    year >= 1700 &&
    month >= 1 &&
    month <= 12 &&
    day >= 1 &&
    (day <= 28 || day <= new Date(Date.UTC(year, month, 0)).getUTCDate());
  return real ? { year, month, day } : undefined;
}

/** The one order in which a cell is a date, where it proves one. */
export function provenOrder(cell: string): DateOrder | undefined {
  const [, first, second] = YEAR_LAST.exec(cell) ?? [];
  if (Number(first) > 12 === Number(second) > 12) return undefined;
  return Number(first) > 12 ? "DAY_FIRST" : "MONTH_FIRST";
}

/** No cell proves the order of 15/03/20, as its year may come first. */
export function needsOrder(cell: string): boolean {
  if (SHORT_NUMERIC.test(cell)) return !isNoExit(cell);
  const parts = YEAR_LAST.exec(cell);
  return parts !== null && Number(parts[1]) !== Number(parts[2]);
}

/** Administration systems write a day far ahead, or zeros, for a policy that has not left. */
export const isNoExit = (cell: string): boolean =>
  /^((9999|2999)\D?12\D?31|(31\D12|12\D31)\D(9999|2999)|0[0./-]*)($|[ T])/.test(cell);

const YEAR_OR_MONTH = /^((?:18|19|20|21)\d\d)(?:\.0|[-/]?(0[1-9]|1[0-2]))?$/;

/** A year alone, or a year and a month. */
export const isPartialDate = (cell: string): boolean =>
  cell.length >= 4 && cell.length <= 7 && YEAR_OR_MONTH.test(cell);

export const dayOfYearSchema = z
  .string()
  .refine(
    (text) => /^\d\d-\d\d$/.test(text) && readDay(`2001-${text}`, undefined),
    "must be a month and a day, as 07-01.",
  );

/** Completes a year with the month and day of `dayOfYear`, and a year and month with its day. */
function onDayOfYear(cell: string, dayOfYear: string | undefined): Day | undefined {
  const [, year, ownMonth] = YEAR_OR_MONTH.exec(cell) ?? [];
  if (!year || !dayOfYear) return undefined;
  const month = Number(ownMonth ?? dayOfYear.slice(0, 2));
  const lastDay = new Date(Date.UTC(Number(year), month, 0)).getUTCDate();
  return realDay(Number(year), month, Math.min(Number(dayOfYear.slice(3)), lastDay));
}

/** What a date is the day of, which decides the century of a two-digit year. */
export type DateRole = "birth" | "start" | "end";

/** How far ahead of this year a date can lie. */
const YEARS_AHEAD: Record<DateRole, number> = { birth: 0, start: 5, end: 60 };

function withCentury(cell: string, role: DateRole): string {
  const [, rest, year] = SHORT_NAMED.exec(cell) ?? SHORT_NUMERIC.exec(cell) ?? [];
  if (!rest) return cell;
  const latest = new Date().getUTCFullYear() + YEARS_AHEAD[role];
  return `${rest}${latest - ((latest - Number(year)) % 100)}`;
}

const DAY_MS = 86_400_000;
/** Excel's number for 1 January 1970. SAS counts from 1960, so its numbers for policies are all lower. */
const SERIAL_OF_1970 = 25_569;
const SERIAL_OF_2150 = 91_313;

function serialDay(cell: string, role: DateRole): Day | undefined {
  const serial = Number(SERIAL.exec(cell)?.[1]);
  if (!(serial < SERIAL_OF_2150) || (role !== "birth" && serial < SERIAL_OF_1970)) return undefined;
  const date = new Date((serial - SERIAL_OF_1970) * DAY_MS);
  return { year: date.getUTCFullYear(), month: date.getUTCMonth() + 1, day: date.getUTCDate() };
}

const timeOf = ({ year, month, day }: Day): number => Date.UTC(year, month - 1, day);
export const daysBetween = (from: Day, to: Day): number => (timeOf(to) - timeOf(from)) / DAY_MS;

export const saysDate = (header: string): boolean =>
  /\b(date|dt|dob|fecha|data)\b|(?<!up|man|candi|vali)date$|datum|дата|日$|日期|일자?$/u.test(headerWords(header));

/** A date as the file's settled conventions have it. */
export const dayIn = (
  cell: string,
  { dateOrder, dayOfYear }: { dateOrder?: DateOrder; dayOfYear?: string },
  role: DateRole,
): Day | undefined =>
  cell ? (readDay(cell, dateOrder, role) ?? onDayOfYear(cell, dayOfYear) ?? serialDay(cell, role)) : undefined;

/** Undefined where the text is no date. */
export function readDay(text: string, order: DateOrder | undefined, role: DateRole = "start"): Day | undefined {
  const iso = YEAR_FIRST.exec(text) ?? EAST_ASIAN.exec(text);
  if (iso) return realDay(Number(iso[1]), Number(iso[2] ?? iso[4]), Number(iso[3] ?? iso[5]));
  const cell = withCentury(text, role);
  const numeric = YEAR_LAST.exec(cell);
  if (numeric)
    return realDay(
      Number(numeric[3]),
      Number(numeric[order === "MONTH_FIRST" ? 1 : 2]),
      Number(numeric[order === "MONTH_FIRST" ? 2 : 1]),
    );
  const named = NAMED_MONTH.exec(cell);
  return named
    ? realDay(
        Number(named[5]),
        MONTHS.indexOf((named[2] ?? named[3] ?? "").toLowerCase()) + 1,
        Number(named[1] ?? named[4]),
      )
    : undefined;
}
