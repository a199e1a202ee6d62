import { requireUnused } from "../../base/checks.js";
import type { Notice } from "../../base/notice.js";
import type { Refusal } from "../../base/refusal.js";
import { badInput, type Problem, refuseProblems } from "../../base/refusal.js";
import type { ExperienceRow } from "../../construction/experience.js";
import { DECIMAL_MARKS, isAmbiguous, provenMark } from "../numbers.js";
import { openFile } from "../open-file.js";
import { ambiguous, askFor, DEFAULT_FILE_LIMITS, type FileLimits, placeOf, sheetsNamed } from "../sheets.js";
import { isSummary } from "../table/vocabulary.js";
import { sameText } from "../text.js";
import { type Columns, columnNamed, headerColumns, isCensus, isPopulation, missingColumns } from "./columns.js";
import { DATE_ORDERS, needsOrder, provenOrder } from "./dates.js";
import type { ExperienceFileOptions, ReadOptions } from "./options.js";
import { type CellOf, type Conventions, cellReader, censusReader, type RowReader } from "./row-readers.js";

/** Rows that can be read more than once, so that no reader has to hold them. */
export interface RowSource {
  sheet: string | null;
  delimiter: string | null;
  rows(): AsyncIterable<string[]> | Iterable<string[]>;
}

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

/** The first thing that any cell of the file proves. */
async function firstProof<T>(source: RowSource, proofIn: (row: string[]) => T | undefined): Promise<T | undefined> {
  for await (const row of source.rows()) {
    const proof = proofIn(row);
    if (proof) return proof;
  }
  return undefined;
}

/** Settles how numbers and dates are written when a cell first makes that matter: by proof, or by asking. */
async function settle(
  source: RowSource,
  header: Header,
  reader: RowReader,
  cell: CellOf,
  where: string,
  conventions: Conventions,
  notices: Notice[],
): Promise<void> {
  const number = !conventions.decimalMark && reader.numbers.map(cell).find(isAmbiguous);
  if (number) {
    const proven = await firstProof(source, (row) => provenMark(reader.numbers.map(cellsOf(row, header))));
    conventions.decimalMark = proven ?? (source.delimiter === "," ? "POINT" : undefined);
    if (!conventions.decimalMark)
      throw askFor(
        "decimalMark",
        `${where}: "${number}" could have a decimal mark or a thousands separator.`,
        DECIMAL_MARKS,
      );
  }
  const date = !conventions.dateOrder && reader.dates.map(cell).find(needsOrder);
  if (date) {
    const proof = await firstProof(source, (row) => reader.dates.map(cellsOf(row, header)).find(provenOrder));
    conventions.dateOrder = proof === undefined ? undefined : provenOrder(proof);
    if (!conventions.dateOrder)
      throw askFor("dateOrder", `${where}: the day and month of "${date}" could be either way round.`, DATE_ORDERS);
    notices.push({
      code: "DATE_ORDER",
      message: `The dates were read as ${conventions.dateOrder}, which "${proof}" proves. A date that does not fit is refused.`,
    });
  }
}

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

export async function readExperienceRows(source: RowSource, options: ReadOptions): Promise<ReadExperience> {
  const header = await findHeader(source, options);
  requireUnused("column", options.column, "A file with both deaths and exposures");
  if (!header) throw await noHeader([source], options);
  const { columns } = header;
  const reader = isCensus(columns) ? censusReader(columns, options) : cellReader(columns, options);
  const keeps = rowFilter(header, options);
  const conventions: Conventions = { decimalMark: options.decimalMark, dateOrder: options.dateOrder };
  const measured = [...reader.numbers, ...reader.dates, "age" as const];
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
    const unsettled =
      (!conventions.decimalMark && reader.numbers.map(cell).some(isAmbiguous)) ||
      (!conventions.dateOrder && reader.dates.map(cell).some(needsOrder));
    if (unsettled) await settle(source, header, reader, cell, where, conventions, notices);
    const split =
      source.sheet === null && row.length > header.cells.length && row.slice(header.cells.length).some(Boolean);
    const fault = split
      ? "it has more cells than the header. A separator may stand inside a number"
      : reader.add(cell, conventions);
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
  const file = openFile(bytes, options.encoding, limits);
  if (file.format === "XML")
    throw badInput("file", "Experience cannot be read from XML. Save it as CSV, xlsx, xls or ods.");
  const all = sheetsNamed(file.sheets, options.sheet).map(({ name, rows }) => ({
    sheet: name,
    delimiter: file.delimiter,
    rows: () => rows,
  }));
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
