import { describeCell } from "../../actuarial/table-content.js";
import { MAX_AGE, requireUnused } from "../../base/checks.js";
import type { Decimal } from "../../base/decimal.js";
import { ZERO } from "../../base/decimal.js";
import type { Problem } from "../../base/refusal.js";
import { badInput, refuseProblems } from "../../base/refusal.js";
import { type ExperienceRow, totalsOf } from "../../construction/experience.js";
import { withoutUnexposedEnd } from "../../construction/unexposed.js";
import { isOpenAge, readWordedAge } from "../ages.js";
import { openFile } from "../open-file.js";
import type { Choice, FileLimits, Sheet } from "../sheets.js";
import { ambiguous, columnLetter, DEFAULT_FILE_LIMITS, sheetsNamed } from "../sheets.js";
import { BLOCK, inColumn, matchesFilter } from "../table/grid-candidates.js";
import type { Series } from "../table/series.js";
import { findSeries, headerOf, readSeries } from "../table/series.js";
import { decimalMarkOf, readValues } from "../table/values.js";
import { yearIn } from "../table/wholes.js";
import { exposureTypeIn, initialExposureFault, measureNotices, yearsLived } from "./measures.js";
import type { ExperienceFileOptions } from "./options.js";
import type { ReadExperience } from "./read-experience.js";

/** Deaths in one file and exposures in another, each laid out like a table: by age, with years stacked or across. */

export interface CountsFile {
  bytes: Uint8Array;
  sheet?: string;
}

type Counts = Map<string, { age: number; year?: number; value: Decimal; isOpen: boolean; label: string }>;

function yearOf({ group, path }: Series): number | undefined {
  return [...group.keys.map(({ value }) => value), ...path].map(yearIn).find(Boolean);
}

/** All that sets a series apart, but for its year. */
function choiceOf(series: Series): Choice {
  const { sheet, section, group, path, block } = series;
  const keys = group.keys.filter(({ value }) => !yearIn(value));
  const column = path.filter((header) => !yearIn(header)).at(-1) ?? null;
  const filter = keys.map((key) => ({
    column: headerOf(section, key.column) || columnLetter(key.column),
    value: key.value,
  }));
  return {
    label: [sheet.name, block, ...keys.map(({ value }) => value), column].filter(Boolean).join(", "),
    sheet: sheet.name,
    column,
    filter: block === null ? filter : [{ column: BLOCK, value: block }, ...filter],
  };
}

function population(sheets: readonly Sheet[], { column, filter }: ExperienceFileOptions, field: string): Series[] {
  const all = sheets.flatMap((sheet) => findSeries(sheet, {}));
  if (all.length === 0)
    throw badInput(field, "No counts were found. The file needs a column of ages, and beside it a column of counts.");
  // Several values for one column are alternatives.
  const kept = all.filter((series) =>
    filter.every((test) => filter.some((each) => each.column === test.column && matchesFilter(series, each))),
  );
  const named = column === undefined ? kept : inColumn(kept, column);
  if (named.length === 0)
    throw badInput(
      kept.length === 0 ? "filter" : "column",
      `The ${field === "file" ? "deaths" : field} have nothing under that column and filter.`,
    );
  const choices = new Map(named.map(choiceOf).map((choice) => [choice.label, choice]));
  if (choices.size > 1) throw ambiguous("populations", [...choices.values()]);
  return named;
}

function countsIn(
  { bytes, sheet }: CountsFile,
  options: ExperienceFileOptions,
  field: string,
  limits: FileLimits,
): Counts {
  const file = openFile(bytes, options.encoding, limits);
  if (file.format === "XML")
    throw badInput(field, "Experience cannot be read from XML. Save it as CSV, xlsx, xls or ods.");
  const sheets = sheetsNamed(file.sheets, sheet).map(({ name, rows }) => ({ name, rows: [...rows] }));
  const counts: Counts = new Map();
  const problems: Problem[] = [];
  const openAges = new Set(
    sheets.flatMap(({ rows }) => rows.flat().filter(isOpenAge)).map((cell) => readWordedAge(cell)?.from),
  );
  for (const series of population(sheets, options, field)) {
    if (!["counts", "unknown", "other"].includes(series.role))
      throw badInput(field, `"${choiceOf(series).label}" holds rates, and not counts.`);
    const raw = readSeries(series);
    const mark = options.decimalMark ?? decimalMarkOf(raw, true, file.delimiter, []);
    const { values, step } = readValues(raw, series.sheet.name, mark, problems, []);
    if (step > 1) throw badInput(field, "The ages go in bands. Experience needs single ages.");
    problems.push(...raw.problems);
    const [year, { label }] = [yearOf(series), choiceOf(series)];
    const lastAge = values.at(-1)?.age?.from;
    for (const { age, value } of values) {
      const place = describeCell({ age: age?.from ?? null, duration: null, year: year ?? null });
      if (!age || counts.has(place))
        problems.push({ message: `The count at ${place || "some place"} is given twice, or has no age.` });
      else
        counts.set(place, {
          age: age.from,
          year,
          value,
          label,
          isOpen: age.from === lastAge && openAges.has(age.from),
        });
    }
  }
  refuseProblems(field, problems);
  return counts;
}

export function readPair(
  deathsFile: CountsFile,
  exposuresFile: CountsFile,
  options: ExperienceFileOptions,
  limits: FileLimits = DEFAULT_FILE_LIMITS,
): ReadExperience {
  for (const name of ["from", "to", "deathCauses", "bandLimits", "rateType", "pool"] as const)
    requireUnused(name, options[name], "A pair of files");
  requireUnused("values", options.values?.[0], "A pair of files");
  requireUnused("columns", options.columns[0], "A pair of files, which takes one column,");
  const deaths = countsIn(deathsFile, options, "file", limits);
  const exposures = countsIn(exposuresFile, options, "exposures", limits);
  const lacking = (from: Counts, other: Counts, what: string): Problem[] =>
    [...from].flatMap(([place, { age, value }]) =>
      other.has(place) || value.isZero() ? [] : { message: `There are no ${what} for ${place}.`, age },
    );
  refuseProblems("exposures", [...lacking(deaths, exposures, "exposures"), ...lacking(exposures, deaths, "deaths")]);

  const { exposureType = exposureTypeIn([...exposures.values()][0]?.label ?? "") } = options;
  const rows = [...deaths].map(([place, { age, year, value, isOpen }]): ExperienceRow => {
    const { value: exposure = ZERO, isOpen: isExposureOpen } = exposures.get(place) ?? {};
    const excess = initialExposureFault(exposure, exposureType, value);
    if (excess) throw badInput("exposures", `At ${place}, ${excess}.`);
    const open = (isOpen || isExposureOpen) && { lastAge: MAX_AGE };
    return { age, year, deaths: value, exposure: yearsLived(exposure, exposureType, value), ...open };
  });
  const totals = totalsOf(rows);
  if (totals.deaths.gte(totals.exposure))
    throw badInput(
      "exposures",
      "There are as many deaths as years lived, or more. Give the deaths as the file, and the exposures in exposures, in years and not in thousands.",
    );
  const read = withoutUnexposedEnd(rows);
  return { ...read, notices: [...measureNotices(exposureType), ...read.notices] };
}
