import { MAX_AGE, requireUnused } from "../../base/checks.js";
import { type Decimal, shown } from "../../base/decimal.js";
import { at } from "../../base/lists.js";
import type { Notice } from "../../base/notice.js";
import { badInput, limitExceeded } from "../../base/refusal.js";
import { DIMENSIONS, type Dimension, type ExperienceRow, rowFault } from "../../construction/experience.js";
import { isUnexposed, lastExposedAge, unexposedNotices } from "../../construction/unexposed.js";
import { type AgeLabel, isOpenAge, readWordedAge } from "../ages.js";
import { readDuration, timeUnitIn } from "../durations.js";
import { isBlank } from "../numbers.js";
import { scaleIn } from "../policies/scales.js";
import { stepOf } from "../table/bands.js";
import type { ExperienceField, Header } from "./columns.js";
import {
  deathsFromRate,
  exposureTypeIn,
  initialExposureFault,
  measureNotices,
  rateTypeIn,
  unitsPerYearIn,
  yearsLived,
} from "./measures.js";
import type { ReadOptions } from "./options.js";
import { notA, numberIn, type RowReader } from "./row-reader.js";

/** A row with its age as the file writes it, which may be a band. */
type LabelledRow = ExperienceRow & { ageText: string };

const MAX_CELLS = 200_000;

/** Rows summed as they come, so that memory grows with the cells that are asked about, and not with the file. */
class CellTotals {
  readonly #cells = new Map<string, LabelledRow>();

  constructor(private readonly by: readonly Dimension[] = DIMENSIONS) {}

  add(place: LabelledRow): void {
    const { age, ageText, exposure, deaths } = place;
    const year = this.by.includes("YEAR") ? place.year : undefined;
    const duration = this.by.includes("DURATION") ? place.duration : undefined;
    const band = this.by.includes("BAND") ? place.band : undefined;
    const open = duration !== undefined && place.andLater && { andLater: true };
    const key = `${age}/${ageText}/${year}/${duration}${open ? "+" : ""}/${band ?? ""}`;
    const cell = this.#cells.get(key);
    if (cell) {
      cell.exposure = cell.exposure.plus(exposure);
      cell.deaths = cell.deaths.plus(deaths);
    } else if (this.#cells.size < MAX_CELLS)
      this.#cells.set(key, { age, ageText, exposure, deaths, year, duration, band, ...open });
    else
      throw limitExceeded(
        "EXPERIENCE_CELLS",
        `The file has more than ${MAX_CELLS} different ages in different groups`,
        "file",
      );
  }

  rows(): LabelledRow[] {
    return [...this.#cells.values()];
  }
}

/** How many further ages each label covers. Of the bands 60-65 and 65-70, the first ends at 64. */
function widthsOf(labels: ReadonlyMap<string, AgeLabel>): Map<string, number> {
  const all = [...labels].sort(([, a], [, b]) => a.from - b.from);
  const starts = new Set(all.map(([, { from }]) => from));
  const widths = new Map<string, number>();
  let sharesBounds = all.every(([, { from, to = from }]) => to - from < 2);
  for (const [index, [text, { from, to }]] of all.entries()) {
    if (to !== undefined && index < all.length - 1) sharesBounds = starts.has(to);
    widths.set(text, to === undefined ? 0 : to - from - Number(sharesBounds));
  }
  return widths;
}

function withAgeBands(
  rows: readonly LabelledRow[],
  labels: ReadonlyMap<string, AgeLabel>,
  allowed: boolean | undefined,
  notices: Notice[],
): ExperienceRow[] {
  const widths = widthsOf(labels);
  const [band] = [...widths].find(([, width]) => width > 0) ?? [];
  if (band && !allowed)
    throw badInput(
      "file",
      `The age "${band}" is not a single age. experienceStudy takes bands of ages, but a table can be built only from single ages.`,
    );
  const ages = [...labels.values()].sort((a, b) => a.from - b.from);
  if (!band && ages.length > 3 && stepOf(ages) > 1)
    notices.push({
      code: "AGES_IN_STEPS",
      message: `The ages go in steps, and each row was taken to be of its own age alone. If the rows are bands, write them so, as in ${at(ages, -2).from}-${at(ages, -1).from - 1}, or map them in values.`,
    });
  return rows.map(({ ageText, ...row }) => {
    const width = isOpenAge(ageText) ? MAX_AGE : widths.get(ageText);
    return width ? { ...row, lastAge: Math.min(MAX_AGE, row.age + width) } : row;
  });
}

/** Deaths and exposures by cell. `fromZero` says that the file counts its durations from 0. */
export function cellReader({ columns, cells: headers }: Header, options: ReadOptions, fromZero: boolean): RowReader {
  for (const name of ["from", "to", "deathCauses", "deathsWithinDays", "bandLimits"] as const)
    requireUnused(name, options[name], "A file of deaths and exposures");
  const cells = new CellTotals(options.by);
  const counted = columns.deaths === undefined ? "rate" : "deaths";
  if (counted === "deaths") requireUnused("rateType", options.rateType, "A file with a column of deaths");
  const { exposureType = exposureTypeIn(headers[columns.exposure ?? -1] ?? "") } = options;
  const { rateType = rateTypeIn(headers[columns.rate ?? -1] ?? "", exposureType) } = options;
  const aged = columns.age === undefined ? "issueAge" : "age";
  const perYear = timeUnitIn(headers[columns.duration ?? -1] ?? "") === "MONTH" ? 12 : 1;
  const exposureHeader = headers[columns.exposure ?? -1] ?? "";
  const [scale, unitsPerYear] = [10 ** scaleIn(exposureHeader), unitsPerYearIn(exposureHeader)];
  const isInYears = scale === 1 && unitsPerYear === 1;
  const inYears = (given?: Decimal): Decimal | undefined =>
    isInYears ? given : given && shown(given.times(scale).div(unitsPerYear));
  const labels = new Map<string, AgeLabel>();
  let empty = 0;
  let lastAge: number | undefined;
  const unexposed = new Map<string, ExperienceRow>();
  return {
    numbers: ["exposure", counted],
    dates: [],
    add(cell, conventions) {
      const age = readWordedAge(cell(aged));
      if (!age) return notA("an age or a band of ages", aged, cell(aged));
      labels.set(cell(aged), age);
      const [exposure, count] = [
        inYears(numberIn(cell("exposure"), conventions)),
        numberIn(cell(counted), conventions),
      ];
      const nothing = (field: ExperienceField, value?: Decimal): boolean => value?.isZero() ?? isBlank(cell(field));
      if (nothing("exposure", exposure) && nothing(counted, count) && !(exposure && count)) {
        empty++;
        return undefined;
      }
      if (!exposure) return `at age ${age.from}, ${notA("a number", "exposure", cell("exposure"))}`;
      if (!count) return `at age ${age.from}, ${notA("a number", counted, cell(counted))}`;
      if (counted === "rate" && rateType === "PROBABILITY" && count.gt(1))
        return `at age ${age.from}, the probability of death ${count} is above 1`;
      const deaths = counted === "rate" ? deathsFromRate(count, rateType, exposure, exposureType) : count;
      const excess = initialExposureFault(exposure, exposureType, deaths);
      if (excess) return `at age ${age.from}, ${excess}`;

      const row: LabelledRow = {
        age: age.from,
        ageText: cell(aged),
        exposure: yearsLived(exposure, exposureType, deaths),
        deaths,
        band: cell("band") || undefined,
      };
      for (const field of ["year", "duration"] as const) {
        if (columns[field] === undefined) continue;
        if (field === "duration" && Number.isFinite(readDuration(cell(field))?.to))
          return `the duration "${cell(field)}" is a band, and experience needs single policy years${aged === "issueAge" ? ", as a band beside an issue age gives no one attained age" : ". To pool the policy years, name that column as unread in columns"}`;
        if (!/^\d{1,4}(\+|[.,]0+)?$/.test(cell(field))) return notA("a whole number", field, cell(field));
        row[field] = Number.parseInt(cell(field), 10);
      }
      if (row.duration !== undefined) row.duration = Math.ceil((row.duration + Number(fromZero)) / perYear);
      if (cell("duration").endsWith("+")) row.andLater = true;
      if (aged === "issueAge") {
        if (row.andLater) return `the duration ${cell("duration")} beside an issue age gives no one attained age`;
        row.age += (row.duration ?? 1) - 1;
      }
      if (options.skipUnexposed && isUnexposed(row)) return undefined;
      const fault = rowFault(row);
      if (!fault) cells.add(row);
      else if (isUnexposed(row)) unexposed.set(fault, row);
      return fault;
    },
    excuses(fault) {
      const row = unexposed.get(fault);
      lastAge ??= lastExposedAge(cells.rows());
      return row !== undefined && row.age > lastAge;
    },
    finish() {
      const notices: Notice[] = [];
      if (aged === "issueAge")
        notices.push({
          code: "AGES_FROM_ISSUE_AGE",
          message: "Each row's age was taken as its issue age plus its policy year, less 1.",
        });
      if (!isInYears)
        notices.push({
          code: "EXPOSURE_CONVERTED",
          message: `"${exposureHeader}" was turned into years lived, by the unit that its header names.`,
        });
      if (fromZero)
        notices.push({
          code: "DURATIONS_FROM_ZERO",
          message: "The file counts durations from 0. They were read as policy years, from 1.",
        });
      notices.push(...measureNotices(exposureType, counted === "rate" ? rateType : undefined));
      notices.push(...unexposedNotices([...unexposed.values()]));
      if (empty > 0)
        notices.push({ code: "EMPTY_ROWS", message: `${empty} rows with neither exposure nor deaths were left out.` });
      return { rows: withAgeBands(cells.rows(), labels, options.ageBands, notices), notices };
    },
  };
}
