import { MAX_AGE } from "../../base/checks.js";
import { shown } from "../../base/decimal.js";
import { at, describeSpans, groupBy, range } from "../../base/lists.js";
import type { Notice } from "../../base/notice.js";
import { badInput, limitExceeded, type Problem, refuseProblems } from "../../base/refusal.js";
import { type ExperienceRow, rowFault, totalsOf } from "../experience.js";
import { withoutOpenGroups } from "../open-ages.js";
import { DEATHS_WITHOUT_EXPOSURE, isUnexposed } from "../unexposed.js";
import { FIRST_YEAR, type FitRange, LAST_YEAR } from "./settings.js";

/** The deaths and the years lived at one age in one calendar year. */
export type YearCell = Pick<ExperienceRow, "age" | "deaths" | "exposure"> & { year: number };

/** What a forecast asks of the reader of a file. */
export const FORECAST_READING = { by: ["YEAR"], skipUnexposed: true, onePopulation: true } as const;

/** A forecast reports the cells with no exposure itself, and only those within the fitted ages and years. */
const noticesOnReading = (notices: readonly Notice[]): Notice[] =>
  notices.filter(({ code }) => code !== DEATHS_WITHOUT_EXPOSURE);

/** The longest national series has about 30,000. */
const MAX_CELLS = 40_000;
/** Two yearly changes are the fewest from which a volatility can be estimated. */
const MIN_YEARS = 3;
const MIN_AGES = 2;

function cellFault(row: ExperienceRow): string | undefined {
  const { year } = row;
  if (year !== undefined && (year < FIRST_YEAR || year > LAST_YEAR))
    return `the year ${year} is outside ${FIRST_YEAR} to ${LAST_YEAR}`;
  return isUnexposed(row) ? undefined : rowFault(row);
}

/** Rows of one age and year are summed only where their policy years or bands show that they are different lives. */
function repeatsIn(rows: readonly ExperienceRow[]): Problem[] {
  const firstRows = new Map<string, number>();
  return rows.flatMap(({ age, year, duration, band }, index) => {
    const key = `${age}/${year}/${duration}/${band}`;
    const first = firstRows.get(key);
    if (first === undefined) {
      firstRows.set(key, index + 1);
      return [];
    }
    const message = `Row ${index + 1} repeats age ${age} in ${year}, which row ${first} has. Remove one, or to pool two populations give each its own band.`;
    return { message, row: index + 1, age };
  });
}

/**
 * One cell for each age and year within the limits that has any exposure, in order of age and then year. Policy years
 * and bands are summed. Every figure is cut to 20 digits, beyond which engines may convert it to different doubles.
 */
export function byAgeAndYear(rows: readonly ExperienceRow[], limits: Partial<FitRange>): YearCell[] {
  const undated = rows.findIndex(({ year }) => year === undefined);
  if (undated === 0 && rows.every(({ year }) => year === undefined))
    throw badInput(
      "rows",
      "A forecast needs experience by calendar year, and this has no years. If a file has a column of years, name it in columns.",
    );
  if (undated !== -1)
    throw badInput("rows", `A forecast needs the calendar year of every row. Row ${undated + 1} has none.`);
  refuseProblems(
    "rows",
    rows.flatMap((row, index) => {
      const fault = cellFault(row);
      return fault ? [{ message: `Row ${index + 1}: ${fault}.`, row: index + 1, age: row.age }] : [];
    }),
  );
  refuseProblems("rows", repeatsIn(rows));
  const { fromAge = 0, toAge = MAX_AGE, fromYear = FIRST_YEAR, toYear = LAST_YEAR } = limits;
  const within = rows.filter(
    ({ age, year = 0 }) => age >= fromAge && age <= toAge && year >= fromYear && year <= toYear,
  );
  const cells = [...groupBy(within, ({ age, year = 0 }) => age * (LAST_YEAR + 1) + year)]
    .sort(([a], [b]) => a - b)
    .map(([, cellRows]) => {
      const first = at(cellRows, 0);
      const { deaths, exposure } = cellRows.length === 1 ? first : totalsOf(cellRows);
      return { age: first.age, year: first.year ?? 0, deaths: shown(deaths), exposure: shown(exposure) };
    })
    .filter(({ exposure }) => !exposure.isZero());
  if (cells.length === 0) throw badInput("rows", "The experience has no exposure at the ages and years to be fitted.");
  if (cells.length > MAX_CELLS)
    throw limitExceeded(
      "FORECAST_CELLS",
      `A forecast fits at most ${MAX_CELLS} cells, not ${cells.length}`,
      "fromYear",
    );
  return cells;
}

/** The cells to fit of the experience that a reader gave, with the notices that bear on them. */
export function cellsToFit(
  read: { rows: readonly ExperienceRow[]; notices: readonly Notice[] },
  limits: Partial<FitRange>,
): { cells: YearCell[]; notices: Notice[] } {
  const { rows, notices } = withoutOpenGroups(read.rows, limits.toAge);
  const cells = byAgeAndYear(rows, limits);
  const oldest = at(cells, -1).age;
  if (notices.length > 0 && oldest < (limits.toAge ?? oldest))
    throw badInput(
      "toAge",
      `The last age is an open group, which cannot be fitted. Set toAge to ${oldest} or less, and add a tail.`,
    );
  return { cells, notices: [...noticesOnReading(read.notices), ...notices] };
}

/** The limits that were given, with those of the experience for the rest. Every year between them needs exposure. */
export function fitRangeOf(cells: readonly YearCell[], limits: Partial<FitRange>): FitRange {
  const years = new Set(cells.map(({ year }) => year));
  const [youngest, oldest] = [at(cells, 0).age, at(cells, -1).age];
  const { fromAge = youngest, toAge = oldest, fromYear = Math.min(...years), toYear = Math.max(...years) } = limits;
  if (fromAge < youngest)
    throw badInput("fromAge", `The experience starts at age ${youngest}, so the fit cannot start at ${fromAge}.`);
  if (toAge > oldest)
    throw badInput("toAge", `The experience ends at age ${oldest}, not ${toAge}. A tail gives rates at higher ages.`);
  const missing = range(fromYear, toYear).filter((year) => !years.has(year));
  if (missing.length > 0)
    throw badInput(
      missing.includes(toYear) ? "toYear" : "fromYear",
      `The experience has no exposure in ${describeSpans(missing)}. A forecast needs every year from ${fromYear} to ${toYear}: add the missing years, or change fromYear and toYear.`,
    );
  if (years.size < MIN_YEARS)
    throw badInput(
      "fromYear",
      `A forecast needs at least ${MIN_YEARS} years of experience, but has only ${describeSpans(range(fromYear, toYear))}.`,
    );
  if (toAge - fromAge + 1 < MIN_AGES)
    throw badInput("fromAge", `A forecast needs at least ${MIN_AGES} ages, but has only age ${fromAge}.`);
  return { fromAge, toAge, fromYear, toYear };
}
