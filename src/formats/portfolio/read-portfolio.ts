import type { FileQuestion } from "../../base/file-questions.js";
import { range } from "../../base/lists.js";
import type { Notice } from "../../base/notice.js";
import { badInput } from "../../base/refusal.js";
import type { RowFault } from "../../projection/book/check-batch.js";
import { ROWS_PER_BATCH } from "../../projection/book/rows.js";
import { headersIn } from "../policies/headers.js";
import type { Conventions, Measured, RowSource } from "../policies/row-source.js";
import { isUnsettled, settle, splitFault } from "../policies/row-source.js";
import { rowFilter } from "../policies/words.js";
import { ambiguous, placeOf } from "../sheets.js";
import { sameText } from "../text.js";
import { fromText } from "../worksheet.js";
import type { ColumnSources } from "./batch.js";
import { columnReaders } from "./cell-readers.js";
import type { PortfolioOptions } from "./header.js";
import {
  columnNames,
  isDateColumn,
  isNumberColumn,
  placeIn,
  requireDistinctColumns,
  withMarkedColumns,
} from "./header.js";

/** Reads a portfolio's file into batches, with numbers and dates in one notation. Whether a row is a policy is not asked here. */

export interface ReadBatch {
  /** As `Columns`. */
  text: string;
  /** Each row's number in the file. */
  rows: number[];
  faults: RowFault[];
  /** The file has no ids, so the rows' ids are only their numbers. */
  numbered?: boolean;
  sources?: ColumnSources;
  /** About the file's notation. */
  questions?: FileQuestion[];
}

interface Header {
  source: RowSource;
  number: number;
  headers: string[];
  names: string[];
}

const HEADER_WITHIN = 100;
const MOST_COLUMNS = 100;
/** With no column of amounts, a row needs this many telling cells to be taken for the header. */
const FEWEST_HEADERS = 2;

const hasAmounts = ({ names }: Header): boolean => names.includes("amount") || names.includes("totalAmount");

/** The first row that names an amount, or else the one that looks most like a header. */
async function headerIn(source: RowSource, options: PortfolioOptions): Promise<Header | undefined> {
  let [best, most, number]: [Header | undefined, number, number] = [undefined, FEWEST_HEADERS - 1, 0];
  for await (const cells of source.rows()) {
    if (++number > HEADER_WITHIN) break;
    const headers = cells.map(fromText);
    const header = { source, number, headers, names: columnNames(headers, withMarkedColumns(headers, options)) };
    const telling =
      headersIn(headers) + options.columns.filter((each) => headers.some((cell) => sameText(cell, each.header))).length;
    // A title such as "Amount, EUR" names too little.
    if (hasAmounts(header) && headers.filter(Boolean).length >= most) return header;
    if (telling > most) [best, most] = [header, telling];
  }
  return best;
}

async function headerOf(sources: readonly RowSource[], options: PortfolioOptions): Promise<Header> {
  const all: Header[] = [];
  for (const source of sources) all.push(...[(await headerIn(source, options)) ?? []].flat());
  const withAmounts = all.filter(hasAmounts);
  const found = withAmounts.length > 0 ? withAmounts : all;
  if (found.length > 1)
    throw ambiguous(
      "sheets of policies",
      found.map(({ source: { sheet } }) => ({ label: sheet ?? "", sheet, column: null, filter: [] })),
    );
  const [header] = found;
  if (!header)
    throw badInput(
      "columns",
      `None of the first ${HEADER_WITHIN} rows looks like a header of policies. Name the columns in columns, starting with amount.`,
    );
  if (header.names.length > MOST_COLUMNS) throw badInput("file", `A portfolio has ${MOST_COLUMNS} columns at most.`);
  requireDistinctColumns(header.headers, header.names, options);
  return header;
}

export async function* readPortfolio(
  sources: readonly RowSource[],
  options: PortfolioOptions,
  notices: Notice[],
): AsyncGenerator<ReadBatch> {
  const header = await headerOf(sources, options);
  const { source, headers, names, number: headerRow } = header;
  const keeps = rowFilter(options.filter, headers, (column) => placeIn(headers, names, column));
  const { columns: mappings } = withMarkedColumns(headers, options);
  const columnSources = {
    headers: Object.fromEntries(names.flatMap((name, place) => (name ? [[name, headers[place] ?? ""]] : []))),
    mapped: names.filter((_, place) => mappings.some((each) => sameText(each.header, headers[place] ?? ""))),
  };
  const questions: FileQuestion[] = [];
  const conventions: Conventions = {
    decimalMark: options.decimalMark,
    dateOrder: options.dateOrder,
    dayOfYear: options.dayOfYear,
  };
  const cellsIn = (picks: (name: string) => boolean): Measured["numbers"] => {
    const places = names.flatMap((name, place) => (picks(name) ? place : []));
    return (row) => places.map((place) => row[place] ?? "");
  };
  const measured = { numbers: cellsIn(isNumberColumn), dates: cellsIn(isDateColumn) };
  const columns = columnReaders(headers, names, options, conventions).map((each) => ({
    ...each,
    cells: [] as string[],
  }));
  const rows: number[] = [];
  const faults: RowFault[] = [];
  let [number, policies] = [0, 0];
  const batch = (): ReadBatch => {
    // With no column for them, policies are numbered in order.
    const id = range(policies - rows.length + 1, policies).map(String);
    const text = JSON.stringify({
      id,
      ...Object.fromEntries(columns.map(({ name, cells }) => [name, cells.splice(0)])),
    });
    return {
      text,
      rows: rows.splice(0),
      faults: faults.splice(0),
      numbered: !names.includes("id"),
      sources: {
        ...columnSources,
        decimalMark: conventions.decimalMark ?? (source.delimiter === "," ? "POINT" : undefined),
      },
      questions: [...questions],
    };
  };

  for await (const row of source.rows()) {
    if (++number <= headerRow || !row.some(Boolean) || !keeps(row) || isNoPolicy(row, header)) continue;
    if (isUnsettled(measured, row, conventions))
      await settle(source, measured, row, placeOf(source.sheet, number), conventions, { notices, questions });
    const fault = splitFault(source, row, names);
    if (fault) faults.push({ index: rows.length, message: `${fault.replace(/^i/, "I")}.` });
    for (const { read, cells } of columns) cells.push(read(row));
    policies++;
    if (rows.push(number) === ROWS_PER_BATCH) yield batch();
  }
  if (policies === 0 && options.filter.length > 0) throw badInput("filter", "No row of the file passes the filter.");
  if (policies === 0) throw badInput("file", "The file has a header, and no policy under it.");
  if (rows.length > 0) yield batch();
}

/** A header that is repeated, a footnote, or a line of totals. A lone id is a policy with its cells missing. */
function isNoPolicy(row: readonly string[], { headers, names }: Header): boolean {
  const label = row.find(Boolean) ?? "";
  if (/^\d/.test(label)) return false;
  const filled = row.filter(Boolean).length;
  if (filled === 1) return label.includes(" ");
  if (/^(grand )?totals?:?$/i.test(label))
    return !(row[names.indexOf("product")] && row[names.indexOf("productVersion")]);
  return headers.every((header, place) => header === row[place] || sameText(header, row[place] ?? ""));
}
