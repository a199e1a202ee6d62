import { annualRate } from "../../actuarial/rate-line.js";
import type { Cell, DurationUnit, Measure, TableKind } from "../../actuarial/table-content.js";
import { canCountMonths, DURATION_UNITS } from "../../actuarial/table-content.js";
import { MAX_AGE } from "../../base/checks.js";
import { type Decimal, ONE, shown, ZERO } from "../../base/decimal.js";
import { at, groupBy, range } from "../../base/lists.js";
import type { Notice } from "../../base/notice.js";
import { badInput } from "../../base/refusal.js";
import type { TimeUnit } from "../durations.js";
import { askFor } from "../sheets.js";
import { plainWords } from "../text.js";
import { type Entry, isOwnExport, type RawTable } from "./candidate.js";
import type { Value } from "./options.js";
import { saysMonthly } from "./vocabulary.js";

/** Durations as they are stored: one by one, from 1, and all in years or all in months. */

/** Systems write "and later" as a band that ends at 99, 999 or the like. */
const isEndless = (to: number): boolean => /^99+$/.test(String(to)) || to > 12 * MAX_AGE;

/** In 0-12, 13-24 and in 0-5, 6-10, the 0 is the moment of issue, and the durations count from 1. */
function withoutMomentOfIssue(line: readonly Entry[]): readonly Entry[] {
  const first = line.find(({ duration }) => duration === 0);
  const end = first?.durationTo ?? 0;
  const next = line.find(({ duration }) => duration === end + 1);
  const isRound = next?.durationTo === 2 * end || end % (first?.timeUnit === "MONTH" ? 3 : 12) === 0;
  return end > 2 && next && isRound ? line.map((entry) => (entry === first ? { ...entry, duration: 1 } : entry)) : line;
}

/** Gives a band's value to each of its durations. Bands such as 0-1 and 1-2 share a bound, which belongs to the later one. */
export function singleDurations(entries: readonly Entry[], most: number): Entry[] {
  if (entries.every(({ durationTo }) => durationTo === undefined)) return [...entries];
  const lines = groupBy(entries, ({ age, duration, timeUnit }) => `${age?.from} ${duration === null} ${timeUnit}`);
  let count = 0;
  return [...lines.values()].map(withoutMomentOfIssue).flatMap((line) => {
    const starts = new Set(line.map(({ duration }) => duration));
    const sharesBounds = line.some(
      ({ duration, durationTo }) => durationTo !== duration && starts.has(durationTo ?? -1),
    );
    const last = Math.max(...[...starts].map(Number));
    return line.flatMap(({ durationTo, ...entry }) => {
      const { duration } = entry;
      if (duration === null || durationTo === undefined || durationTo === Number.POSITIVE_INFINITY) return entry;
      if (duration === last && isEndless(durationTo)) return entry;
      const isShared = sharesBounds && (duration > 0 || starts.has(durationTo));
      const end = Math.min(12 * MAX_AGE, Math.max(duration, isShared ? durationTo - 1 : durationTo));
      count += end - duration + 1;
      if (count > most) throw badInput("file", `The bands of durations make more than ${most} values.`);
      return range(duration, end).map((each) => ({ ...entry, duration: each }));
    });
  });
}

/** Five years of months, or more. Few tables by policy year run so long, and end at a multiple of 12. */
const LIKELY_MONTHS = 60;

/** What the stored durations will count. A table that has any weeks or months is stored by month. */
export function inferDurationUnit(
  raw: RawTable,
  kind: TableKind,
  chosen: DurationUnit | undefined,
): DurationUnit | null {
  const dated = raw.entries.filter(({ duration }) => duration !== null);
  if (dated.length === 0) {
    if (chosen === "MONTH") throw badInput("durationUnit", "The table has no durations. Leave durationUnit out.");
    return null;
  }
  const units = new Set(dated.map(({ timeUnit }) => timeUnit));
  const stated = units.has("WEEK") ? "week" : units.has("MONTH") && "month";
  if (stated && !canCountMonths(kind))
    throw badInput(
      "kind",
      `The table runs by ${stated}. Only a TRANSITION or LAPSE table can, and this one is of kind ${kind}.`,
    );
  if (stated && chosen === "YEAR")
    throw badInput("durationUnit", `The file says that the table runs by ${stated}. Leave durationUnit out.`);
  if (stated || chosen) return chosen ?? "MONTH";
  if (!canCountMonths(kind) || units.has("YEAR") || isOwnExport(raw)) return "YEAR";

  const text = `${raw.heading} | ${raw.context}`;
  const last = dated.reduce((most, { duration }) => Math.max(most, duration ?? 0), 0);
  const isLong = !raw.declaresAges && last >= LIKELY_MONTHS - 1 && (last > 121 || (last + 1) % 12 < 2);
  if (isLong || saysMonthly(text) || /\b(by|per) (\w+ )?month\b/.test(plainWords(text)))
    throw askFor("durationUnit", `The durations run to ${last}, and could count years or months.`, DURATION_UNITS);
  return "YEAR";
}

const WEEKS_IN_YEAR = 52;
/** A third of a week measures both a week and a month exactly. */
const THIRDS: Record<TimeUnit, number> = { WEEK: 3, MONTH: 13, YEAR: 3 * WEEKS_IN_YEAR };

/** The yearly rate of each month, at a constant force within each week. Time before the first week has no moves. */
function weeksAsMonths(weeks: readonly Value[], yearly: (value: Value) => Decimal): Cell[] {
  const endOf = ({ duration }: Value): number => THIRDS.WEEK * (duration ?? 0);
  const [first, last] = [at(weeks, 0), at(weeks, -1)];
  if (endOf(last) - endOf(first) !== THIRDS.WEEK * (weeks.length - 1))
    throw badInput("file", `Some weeks from ${first.duration} to ${last.duration} have no value.`);
  if (endOf(last) % THIRDS.MONTH !== 0)
    throw badInput(
      "file",
      `The weeks end at week ${last.duration}, which is not the end of a month. Graunt takes 13 weeks as 3 months.`,
    );
  const firstMonth = Math.floor((endOf(first) - THIRDS.WEEK) / THIRDS.MONTH) + 1;
  return range(firstMonth, endOf(last) / THIRDS.MONTH).map((month) => {
    const staying = weeks.reduce((product, week) => {
      const shared =
        Math.min(endOf(week), THIRDS.MONTH * month) - Math.max(endOf(week) - THIRDS.WEEK, THIRDS.MONTH * (month - 1));
      return shared > 0 ? product.times(ONE.minus(yearly(week)).pow(ONE.times(shared).div(THIRDS.MONTH))) : product;
    }, ONE);
    return { age: first.age?.from ?? null, duration: month, year: null, value: shown(ONE.minus(staying)) };
  });
}

/**
 * A table in weeks, months and years, as yearly rates by month. With MONTHLY_RATE, each value is the probability within
 * its own week, month or year, and a rate by age alone is yearly. Durations count from 1.
 */
export function cellsByMonth(values: readonly Value[], measure: Measure): Cell[] {
  const yearly = ({ value, timeUnit = "MONTH", duration }: Value): Decimal => {
    if (measure !== "MONTHLY_RATE") return annualRate(measure, value);
    if (timeUnit === "YEAR" || duration === null) return value;
    return timeUnit === "WEEK" ? ONE.minus(ONE.minus(value).pow(WEEKS_IN_YEAR)) : annualRate(measure, value);
  };
  const weeks = groupBy(
    values.filter(({ timeUnit }) => timeUnit === "WEEK"),
    ({ age }) => age?.from,
  );
  return [
    ...[...weeks.values()].flatMap((own) => weeksAsMonths(own, yearly)),
    ...values.flatMap((each): Cell[] => {
      const { duration, timeUnit } = each;
      if (timeUnit === "WEEK") return [];
      const cell = { age: each.age?.from ?? null, duration, year: null, value: shown(yearly(each)) };
      return duration !== null && timeUnit === "YEAR"
        ? range(12 * duration - 11, 12 * duration).map((month) => ({ ...cell, duration: month }))
        : [cell];
    }),
  ];
}

const WAITING = "(?:elimination|deferred|waiting) period|ep";
const PERIOD = "(\\d{1,3})[ -]?(day|week|month|year)s?";
const STATED_WAIT = new RegExp(`(?:${WAITING}):? (?:of )?${PERIOD}|${PERIOD} (?:${WAITING})\\b`);
const MONTHS_IN: Record<string, number> = { day: 1 / 30, week: 3 / 13, month: 1, year: 12 };

/** A table of claims may start where its stated elimination period ends. It counts only the claims that last so long. */
export function withWaitingPeriod(
  cells: readonly Cell[],
  raw: RawTable,
  unit: DurationUnit,
  notices: Notice[],
): Cell[] {
  const first = cells.reduce((least, { duration }) => Math.min(least, duration ?? least), Number.POSITIVE_INFINITY);
  if (first === 1) return [...cells];
  const [count, period = ""] =
    STATED_WAIT.exec(`${raw.heading} | ${raw.context}`.toLowerCase())?.slice(1).filter(Boolean) ?? [];
  const waited = Number(count) * (MONTHS_IN[period] ?? 0);
  const name = unit.toLowerCase();
  if (!(Math.abs(waited - (first - 1) * (unit === "MONTH" ? 1 : 12)) < 1)) {
    const message = `The table has no rate before ${name} ${first}, so it cannot follow a life from entering the state.`;
    notices.push({ code: "FIRST_DURATIONS_MISSING", message });
    return [...cells];
  }
  notices.push({
    code: "ELIMINATION_PERIOD",
    message: `The rates start in ${name} ${first}, after the elimination period, and are 0 before. Use the table with the rates of claims that outlast that period.`,
  });
  const earlier = cells
    .filter(({ duration }) => duration === first)
    .flatMap((cell) => range(1, first - 1).map((duration) => ({ ...cell, duration, value: ZERO })));
  return [...earlier, ...cells];
}
