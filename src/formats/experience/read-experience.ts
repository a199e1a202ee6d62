import { requireUnused } from "../../base/checks.js";
import { type FileQuestion, fileQuestion, questionsRefusal } from "../../base/file-questions.js";
import type { Notice } from "../../base/notice.js";
import { badInput, type Problem, refuseProblems } from "../../base/refusal.js";
import { isBefore } from "../../construction/census.js";
import type { ExperienceRow } from "../../construction/experience.js";
import { isBlank } from "../numbers.js";
import { dayIn } from "../policies/dates.js";
import type { Conventions, Findings, RowSource } from "../policies/row-source.js";
import { isUnsettled, rowSources, settle, splitFault } from "../policies/row-source.js";
import { mappedWords, rowFilter } from "../policies/words.js";
import { ambiguous, type Choice, DEFAULT_FILE_LIMITS, type FileLimits, placeOf } from "../sheets.js";
import { isSummary } from "../table/vocabulary.js";
import { sameText } from "../text.js";
import { cellReader } from "./cell-reader.js";
import { censusReader } from "./census-reader.js";
import { askAboutColumns } from "./column-questions.js";
import { columnNamed, EXPERIENCE_FIELDS, type Header, headerIn, isPopulation } from "./columns.js";
import type { ExperienceFileOptions, ReadOptions } from "./options.js";
import { RepeatedCells } from "./repeated-cells.js";
import type { CellOf } from "./row-reader.js";
import { firstRows, unreadNotices } from "./unread-columns.js";

export interface ReadExperience {
  rows: ExperienceRow[];
  notices: Notice[];
}

const HEADER_WITHIN = 100;
const PROBLEMS_KEPT = 1000;

/** The first row that has all the columns of one form, or else the one that lacks the fewest. */
async function findHeader(source: RowSource, options: ExperienceFileOptions): Promise<Header | undefined> {
  let [best, number]: [Header | undefined, number] = [undefined, 0];
  for await (const cells of source.rows()) {
    if (++number > HEADER_WITHIN || best?.lacks === 0) break;
    const header = headerIn(cells, number, options.columns);
    if (header && header.lacks < (best?.lacks ?? Number.POSITIVE_INFINITY)) best = header;
  }
  return best;
}

/** The place of a column that an option names, by its header, its letter or its field. It is -1 for none. */
function placeIn({ cells, columns }: Header, name: string): number {
  const place = columnNamed(cells, name);
  const field = EXPERIENCE_FIELDS.find((each) => sameText(each, name === "status" ? "cause" : name));
  return place === -1 && field ? (columns[field] ?? -1) : place;
}

/** Gives a row's cell of each field, with the user's own words in their places. */
function cellFinder(
  header: Header,
  { values = [] }: ExperienceFileOptions,
  conventions: Conventions,
): (row: readonly string[]) => CellOf {
  const words = mappedWords(values, header.cells, (column) => placeIn(header, column));
  const cellAt = (row: readonly string[], place = -1): string => {
    const cell = row[place] ?? "";
    return words.get(place)?.get(cell.toLowerCase()) ?? cell;
  };
  const earlier = (cell: string, other: string): string => {
    const [day, otherDay] = [dayIn(cell, conventions, "end"), dayIn(other, conventions, "end")];
    if (isBlank(cell) || isBlank(other)) return isBlank(cell) ? other : cell;
    return !day || (otherDay && isBefore(day, otherDay)) ? cell : other;
  };
  return (row) => (field) =>
    field === "exit" && header.exits.length > 1
      ? header.exits.map((place) => cellAt(row, place)).reduce(earlier)
      : cellAt(row, header.columns[field]);
}

async function countsFromZero(source: RowSource, { columns: { duration } }: Header): Promise<boolean> {
  if (duration !== undefined)
    for await (const row of source.rows()) if (/^0([.,]0+)?$/.test(row[duration] ?? "")) return true;
  return false;
}

/** Men and women are pooled only on request. */
function populationQuestion(column: string, sexes: readonly string[]): FileQuestion {
  const answer = (label: string, values: readonly string[]) => ({
    label,
    options: { filter: values.map((value) => ({ column, value })) },
  });
  return fileQuestion(
    "population",
    `The file holds ${sexes.length} populations, by its column "${column}". Pick one in filter, or list each one that is to be pooled.`,
    [answer("Pool them all", sexes), ...sexes.map((sex) => answer(`Only ${column} ${sex}`, [sex]))],
    true,
  );
}

/** A column that the filter names is one whose populations the user has chosen to pool. */
function repeatedCellsIn(header: Header, { filter, pool, onePopulation }: ReadOptions): RepeatedCells | undefined {
  const { age, issueAge, year, duration, band, sex, deaths, exposure, rate } = header.columns;
  if (header.isCensus || pool || (onePopulation && year === undefined)) return undefined;
  const filtered = filter.map(({ column }) => placeIn(header, column));
  const keys = [age, issueAge, year, duration, onePopulation ? undefined : band, sex, ...filtered];
  const present = (places: (number | undefined)[]): number[] => places.filter((place) => place !== undefined);
  return new RepeatedCells(header.cells, present(keys), present([deaths, exposure, rate]));
}

const NO_HEADER =
  "No header was found. Experience needs columns for age, deaths and exposure, or for birth, issue, exit and cause. Name other headers in columns. Where deaths and exposures are two files, give the second in exposures.";

async function readExperienceRows(source: RowSource, header: Header, options: ReadOptions): Promise<ReadExperience> {
  requireUnused("column", options.column, "A file with both deaths and exposures");
  const absent = options.columns.find(({ column }) => columnNamed(header.cells, column) === -1);
  if (absent)
    throw badInput("columns", `The file has no column "${absent.column}". Its header is: ${header.cells.join(", ")}.`);
  for (const name of header.isCensus ? (["exposureType", "rateType"] as const) : [])
    requireUnused(name, options[name], "A census");
  if (options.decrement === "LAPSE" && (!header.isCensus || header.columns.cause === undefined))
    throw badInput(
      "decrement",
      header.isCensus
        ? "A study of lapses needs the cause of each exit, to tell lapses from maturities. Name that column in columns, as the field cause."
        : "A study of lapses reads a census, with one policy to a row, and this file has cells of deaths and exposures. Give cells of lapses in rows.",
    );
  const { questions, canRead } = askAboutColumns(header, header.isCensus ? await firstRows(source, header) : []);
  const { columns } = header;
  const reader = header.isCensus
    ? censusReader(header, options)
    : cellReader(header, options, await countsFromZero(source, header));
  if (!canRead) throw questionsRefusal([...questions, ...(reader.questions?.() ?? [])]);
  const keeps = rowFilter(options.filter, header.cells, (column) => placeIn(header, column));
  const { decimalMark, dateOrder, dayOfYear } = options;
  const conventions: Conventions = { decimalMark, dateOrder, dayOfYear };
  const cellsOf = cellFinder(header, options, conventions);
  const measured = [...reader.numbers, ...reader.dates, "age" as const, "issueAge" as const];
  const measuredIn = {
    numbers: (row: readonly string[]) => reader.numbers.map(cellsOf(row)),
    dates: (row: readonly string[]) => [
      ...reader.dates.map(cellsOf(row)),
      ...header.exits.map((place) => row[place] ?? ""),
    ],
  };
  const repeats = repeatedCellsIn(header, options);
  const sexes = new Set<string>();
  const problems: (Problem & { fault: string })[] = [];
  const notices: Notice[] = [];
  const findings: Findings = { notices, questions };

  let [number, totals] = [0, 0];
  for await (const row of source.rows()) {
    if (++number <= header.number || !keeps(row)) continue;
    const cell = cellsOf(row);
    const label = row.find(Boolean) ?? "";
    // Footers and repeated headers are no experience, and totals would count it twice.
    const isText =
      row.filter(Boolean).length < 2 ? !/^\d/.test(label) : !measured.some((field) => /\d/.test(cell(field)));
    if (isText) continue;
    if (
      isSummary(label) &&
      label !== cell("sex") &&
      !/\d/.test(cell("issue")) &&
      !options.filter.some(({ value }) => sameText(value, label))
    ) {
      totals++;
      continue;
    }

    const where = placeOf(source.sheet, number);
    if (isUnsettled(measuredIn, row, conventions)) await settle(source, measuredIn, row, where, conventions, findings);

    const fault = splitFault(source, row, header.cells) ?? reader.add(cell, conventions, number);
    if (fault && problems.length < PROBLEMS_KEPT)
      problems.push({ message: `${where}: ${fault}.`, sheet: source.sheet ?? undefined, row: number, fault });
    if (/[1-9]/.test(cell("exposure"))) repeats?.add(row, number);
    if (sexes.size < 20) sexes.add(cell("sex").toLowerCase());
  }

  const sexColumn = header.cells[columns.sex ?? -1];
  const isMixed =
    sexColumn &&
    sexes.size > 1 &&
    !options.pool &&
    !options.filter.some(({ column }) => placeIn(header, column) === columns.sex);
  if (isMixed) questions.push(populationQuestion(sexColumn, [...sexes]));
  questions.push(...(repeats?.questions(options.onePopulation ?? false) ?? []), ...(reader.questions?.() ?? []));
  const candidates =
    isMixed &&
    [...sexes].map(
      (value): Choice => ({
        label: `${sexColumn} ${value}`,
        sheet: source.sheet,
        column: null,
        filter: [...options.filter, { column: sexColumn, value }],
      }),
    );
  if (questions.length > 0) throw questionsRefusal(questions, candidates ? { candidates } : {});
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
  notices.push(...(repeats?.notices() ?? []));
  if (totals > 0) notices.push({ code: "TOTALS_SKIPPED", message: `${totals} rows of totals were left out.` });
  const filtered = options.filter.map(({ column }) => placeIn(header, column));
  if (header.isCensus) notices.push(...unreadNotices(header, filtered));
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
  const found: { source: RowSource; header: Header }[] = [];
  for (const source of all) {
    const header = await findHeader(source, options);
    if (header) found.push({ source, header });
  }
  const complete = found.filter(({ header }) => header.lacks === 0);
  if (complete.length > 1)
    throw ambiguous(
      "sheets of experience",
      complete.map(({ source: { sheet } }) => ({ label: sheet ?? "", sheet, column: null, filter: options.filter })),
    );
  const [first] = found.sort((a, b) => a.header.lacks - b.header.lacks);
  if (!first) throw badInput("file", NO_HEADER);
  return readExperienceRows(first.source, first.header, options);
}
