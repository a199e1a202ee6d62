import { requireUnused } from "../../base/checks.js";
import type { Notice } from "../../base/notice.js";
import type { Refusal } from "../../base/refusal.js";
import { badInput, type Problem, refuseProblems } from "../../base/refusal.js";
import type { ExperienceRow } from "../../construction/experience.js";
import type { Conventions, RowSource } from "../row-source.js";
import { isUnsettled, rowSources, settle, splitFault } from "../row-source.js";
import { ambiguous, DEFAULT_FILE_LIMITS, type FileLimits, placeOf } from "../sheets.js";
import { isSummary } from "../table/vocabulary.js";
import { sameText } from "../text.js";
import { type Columns, columnNamed, headerColumns, isCensus, isPopulation, missingColumns } from "./columns.js";
import type { ExperienceFileOptions, ReadOptions } from "./options.js";
import { type CellOf, cellReader, censusReader } from "./row-readers.js";

export interface ReadExperience {
  rows: ExperienceRow[];
  notices: Notice[];
}

interface Header {
  number: number;
  cells: string[];
  columns: Columns;
}

const HEADER_WITHIN = 100;
const PROBLEMS_KEPT = 1000;

async function findHeader(source: RowSource, options: ExperienceFileOptions): Promise<Header | undefined> {
  let number = 0;
  for await (const cells of source.rows()) {
    const columns = headerColumns(cells, options.columns);
    if (++number > HEADER_WITHIN) break;
    if (columns) return { number, cells, columns };
  }
  return undefined;
}

const cellsOf =
  (row: readonly string[], { columns }: Header): CellOf =>
  (field) =>
    row[columns[field] ?? -1] ?? "";

/** Several values for one column are alternatives. */
function rowFilter({ cells }: Header, { filter }: ExperienceFileOptions): (row: readonly string[]) => boolean {
  const tests = filter.map(({ column, value }) => ({ index: columnNamed(cells, column), column, value }));
  const unknown = tests.find(({ index }) => index === -1);
  if (unknown)
    throw badInput("filter", `The file has no column "${unknown.column}". Its header is: ${cells.join(", ")}.`);
  return (row) =>
    tests.every(({ index }) => tests.some((test) => test.index === index && sameText(row[index] ?? "", test.value)));
}

const NO_HEADER =
  "No header was found. Experience needs columns for age, deaths and exposure, or for birth, issue, exit and cause. Name other headers in columns. Where deaths and exposures are two files, give the second in exposures.";

async function noHeader(sources: readonly RowSource[], options: ExperienceFileOptions): Promise<Refusal> {
  for (const source of sources) {
    let number = 0;
    for await (const cells of source.rows()) {
      if (++number > HEADER_WITHIN) break;
      const missing = missingColumns(cells, options.columns);
      if (missing) return badInput("columns", missing);
    }
  }
  return badInput("file", NO_HEADER);
}

async function readExperienceRows(source: RowSource, options: ReadOptions): Promise<ReadExperience> {
  const header = await findHeader(source, options);
  requireUnused("column", options.column, "A file with both deaths and exposures");
  if (!header) throw await noHeader([source], options);
  const { columns } = header;
  const reader = isCensus(columns) ? censusReader(columns, options) : cellReader(columns, options);
  const keeps = rowFilter(header, options);
  const conventions: Conventions = { decimalMark: options.decimalMark, dateOrder: options.dateOrder };
  const measured = [...reader.numbers, ...reader.dates, "age" as const];
  const measuredIn = {
    numbers: (row: readonly string[]) => reader.numbers.map(cellsOf(row, header)),
    dates: (row: readonly string[]) => reader.dates.map(cellsOf(row, header)),
  };
  const sexes = new Set<string>();
  const problems: (Problem & { fault: string })[] = [];
  const notices: Notice[] = [];

  let [number, totals] = [0, 0];
  for await (const row of source.rows()) {
    if (++number <= header.number || !keeps(row)) continue;
    const cell = cellsOf(row, header);
    const label = row.find(Boolean) ?? "";
    // Footers and repeated headers are no experience, and totals would count it twice.
    const isText =
      row.filter(Boolean).length < 2 ? !/^\d/.test(label) : !measured.some((field) => /\d/.test(cell(field)));
    if (isText) continue;
    if (
      isSummary(label) &&
      label !== cell("sex") &&
      !/\d/.test(cell("birth")) &&
      !options.filter.some(({ value }) => sameText(value, label))
    ) {
      totals++;
      continue;
    }

    const where = placeOf(source.sheet, number);
    if (isUnsettled(measuredIn, row, conventions)) await settle(source, measuredIn, row, where, conventions, notices);

    const fault = splitFault(source, row, header.cells) ?? reader.add(cell, conventions);
    if (
      fault &&
      problems.push({ message: `${where}: ${fault}.`, sheet: source.sheet ?? undefined, row: number, fault }) ===
        PROBLEMS_KEPT
    )
      break;
    if (sexes.size < 20) sexes.add(cell("sex").toLowerCase());
  }

  const sexColumn = header.cells[columns.sex ?? -1];
  if (
    sexColumn &&
    sexes.size > 1 &&
    !options.filter.some(({ column }) => columnNamed(header.cells, column) === columns.sex)
  ) {
    const choices = [...sexes].map((value) => ({
      label: `${sexColumn} ${value}`,
      sheet: source.sheet,
      column: null,
      filter: [...options.filter, { column: sexColumn, value }],
    }));
    throw ambiguous("populations (to pool some, list each in filter)", choices);
  }
  refuseProblems(
    "file",
    problems.flatMap(({ fault, ...problem }) =>
      reader.excuses?.(fault) && problems.length < PROBLEMS_KEPT ? [] : problem,
    ),
  );
  const exposure = header.cells[columns.exposure ?? -1] ?? "";
  if (isPopulation(exposure))
    notices.push({
      code: "POPULATION_AS_EXPOSURE",
      message: `"${exposure}" was taken as the years lived, which is right for a mean or mid-year population.`,
    });
  if (totals > 0) notices.push({ code: "TOTALS_SKIPPED", message: `${totals} rows of totals were left out.` });
  const read = reader.finish();
  if (read.rows.length === 0)
    throw badInput(
      options.filter.length > 0 ? "filter" : "file",
      "No row has any exposure within the filter and the period.",
    );
  return { rows: read.rows, notices: [...notices, ...read.notices] };
}

export async function readExperience(
  bytes: Uint8Array,
  options: ReadOptions,
  limits: FileLimits = DEFAULT_FILE_LIMITS,
): Promise<ReadExperience> {
  return readExperienceSheets(rowSources(bytes, options, limits, "Experience"), options);
}

export async function readExperienceSheets(all: readonly RowSource[], options: ReadOptions): Promise<ReadExperience> {
  const sources: RowSource[] = [];
  for (const source of all) if (await findHeader(source, options)) sources.push(source);
  const [source] = sources;
  if (!source) throw await noHeader(all, options);
  if (sources.length > 1)
    throw ambiguous(
      "sheets of experience",
      sources.map(({ sheet }) => ({ label: sheet ?? "", sheet, column: null, filter: options.filter })),
    );
  return readExperienceRows(source, options);
}
