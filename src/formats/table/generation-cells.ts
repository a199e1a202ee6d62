import type { Cell, Measure } from "../../actuarial/table-content.js";
import { ONE, shown, ZERO } from "../../base/decimal.js";
import { at, groupBy, range } from "../../base/lists.js";
import type { Notice } from "../../base/notice.js";
import { askFor } from "../sheets.js";
import type { RawTable } from "./candidate.js";
import { isOwnExport } from "./candidate.js";
import type { Years } from "./options.js";
import { YEARS } from "./options.js";

/** Mortality by age and year, as it is stored: rates by calendar year. */

/** The first of the years with the most values. A table with no years is its own. */
export const longestYear = <Each extends { year: number | null }>(all: readonly Each[]): Each[] =>
  [...groupBy(all, ({ year }) => year).values()].reduce(
    (longest, own) => (own.length > longest.length ? own : longest),
    [],
  );

/** Nobody publishes rates only for those who were born since. */
const FIRST_YEAR_OF_A_FORECAST = 1990;

function inferYears(cells: readonly Cell[], raw: RawTable): Years {
  if (isOwnExport(raw)) return "CALENDAR";
  // The older cohorts join a table by year of birth at later and later ages.
  const starts = [...groupBy(cells, ({ year }) => year ?? 0)]
    .sort(([a], [b]) => a - b)
    .map(([, own]) => at(own, 0).age ?? 0);
  if (starts.length > 2 && starts.slice(0, 3).every((age, index) => age === at(starts, 0) - index)) return "BIRTH";
  if (raw.years) return raw.years;
  if (cells.every(({ year }) => (year ?? 0) >= FIRST_YEAR_OF_A_FORECAST)) return "CALENDAR";
  throw askFor("years", "The file does not say whether its years are calendar years or years of birth.", YEARS);
}

/** Each year's survivors as rates. Once nobody is left, the rate stays 1, so that no age has a gap in its years. */
function asRates(cells: readonly Cell[]): Cell[] {
  const lastAge = cells.reduce((last, { age, value }) => (value.isZero() ? last : Math.max(last, age ?? 0)), 0);
  return [...groupBy(cells, ({ year }) => year).values()].flatMap((own) => {
    const first = at(own, 0);
    return range(first.age ?? 0, lastAge).map((age, index) => {
      const [l, next] = [own[index]?.value, own[index + 1]?.value ?? ZERO];
      return { ...first, age, value: l?.gt(ZERO) ? shown(l.minus(next).div(l)) : ONE };
    });
  });
}

/** `cells` are in order of age. */
export function generationCells(
  cells: readonly Cell[],
  measure: Measure,
  raw: RawTable,
  chosen: Years | undefined,
  notices: Notice[],
): { cells: Cell[]; years: Years } {
  const years = chosen ?? inferYears(cells, raw);
  if (!chosen && !isOwnExport(raw)) {
    const how =
      years === "BIRTH" ? "years of birth, and are stored as the calendar year of each age" : "calendar years";
    notices.push({
      code: `YEARS_${years}`,
      message: `The table is generational. Its years were read as ${how}. Set years to override this.`,
    });
  }
  const rates = measure === "SURVIVORS" ? asRates(cells) : [...cells];
  return {
    years,
    cells: years === "BIRTH" ? rates.map((cell) => ({ ...cell, year: (cell.year ?? 0) + (cell.age ?? 0) })) : rates,
  };
}
