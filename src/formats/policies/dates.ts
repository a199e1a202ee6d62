import { z } from "zod";
import type { Day } from "../../construction/census.js";

export const DATE_ORDERS = ["DAY_FIRST", "MONTH_FIRST"] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

const TIME = "(?:[T ]\\d{1,2}:.*)?";
const YEAR_FIRST = new RegExp(`^(\\d{4})(?:[-/.](\\d{1,2})[-/.](\\d{1,2})|(\\d\\d)(\\d\\d))${TIME}$`);
const EAST_ASIAN = /^(\d{4}) ?[年년] ?(\d{1,2}) ?[月월] ?(\d{1,2}) ?[日일]$/;
const YEAR_LAST = new RegExp(`^(\\d{1,2})[-/.] ?(\\d{1,2})[-/.] ?(\\d{4})${TIME}$`);
const NAMED_MONTH = /^(?:(\d{1,2})[ -]?([a-z]{3})[a-z]*\.?|([a-z]{3})[a-z]*\.? (\d{1,2}),?)[ -]?(\d{4})$/i;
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

export function needsOrder(cell: string): boolean {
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

/** A date as the file's settled conventions have it. */
export const dayIn = (
  cell: string,
  { dateOrder, dayOfYear }: { dateOrder?: DateOrder; dayOfYear?: string },
): Day | undefined => (cell ? (readDay(cell, dateOrder) ?? onDayOfYear(cell, dayOfYear)) : undefined);

/** Undefined where the cell is no date. A year of two digits is none, as its century would be a guess. */
export function readDay(cell: string, order: DateOrder | undefined): Day | undefined {
  const iso = YEAR_FIRST.exec(cell) ?? EAST_ASIAN.exec(cell);
  if (iso) return realDay(Number(iso[1]), Number(iso[2] ?? iso[4]), Number(iso[3] ?? iso[5]));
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
