import { type FileAnswer, type FileQuestion, fileQuestion } from "../../base/file-questions.js";
import type { Notice } from "../../base/notice.js";
import { badInput } from "../../base/refusal.js";
import type { DecimalMark } from "../numbers.js";
import { isAmbiguous, provenMark } from "../numbers.js";
import { openFile } from "../open-file.js";
import type { FileLimits } from "../sheets.js";
import { sheetsNamed } from "../sheets.js";
import type { DateOrder } from "./dates.js";
import { isPartialDate, needsOrder, provenOrder, readDay } from "./dates.js";
/** A file with one record to a row, and how its numbers and dates are written. */

/** Rows that can be read more than once, so that no reader has to hold them. */
export interface RowSource {
  sheet: string | null;
  delimiter: string | null;
  rows(): AsyncIterable<string[]> | Iterable<string[]>;
}

export function rowSources(
  bytes: Uint8Array,
  { encoding, sheet }: { encoding?: string; sheet?: string },
  limits: FileLimits,
  what: string,
): RowSource[] {
  const file = openFile(bytes, encoding, limits);
  if (file.format === "XML")
    throw badInput("file", `${what} cannot be read from XML. Save it as CSV, xlsx, xls or ods.`);
  return sheetsNamed(file.sheets, sheet).map(({ name, rows }) => ({
    sheet: name,
    delimiter: file.delimiter,
    rows: () => rows,
  }));
}

export const splitFault = (
  { sheet }: RowSource,
  row: readonly string[],
  header: readonly string[],
): string | undefined =>
  sheet === null && row.length > header.length && row.slice(header.length).some(Boolean)
    ? "it has more cells than the header. A separator may stand inside a number"
    : undefined;

export interface Conventions {
  decimalMark?: DecimalMark;
  dateOrder?: DateOrder;
  /** The month and day of dates that give only their year. */
  dayOfYear?: string;
}

/** A row's cells of each kind. */
export interface Measured {
  numbers(row: readonly string[]): string[];
  dates(row: readonly string[]): string[];
}

export const isUnsettled = (
  { numbers, dates }: Measured,
  row: readonly string[],
  { decimalMark, dateOrder, dayOfYear }: Conventions,
): boolean =>
  (!decimalMark && numbers(row).some(isAmbiguous)) ||
  dates(row).some((cell) => (!dateOrder && needsOrder(cell)) || (!dayOfYear && isPartialDate(cell)));

/** The first thing that any cell of the file proves. */
async function firstProof<T>(source: RowSource, proofIn: (row: string[]) => T | undefined): Promise<T | undefined> {
  for await (const row of source.rows()) {
    const proof = proofIn(row);
    if (proof) return proof;
  }
  return undefined;
}

export const MARK_ANSWERS: Record<DecimalMark, FileAnswer> = {
  POINT: { label: "A point marks the decimals", options: { decimalMark: "POINT" } },
  COMMA: { label: "A comma marks the decimals", options: { decimalMark: "COMMA" } },
};
const ORDER_ANSWERS: [FileAnswer, FileAnswer] = [
  { label: "The day comes first", options: { dateOrder: "DAY_FIRST" } },
  { label: "The month comes first", options: { dateOrder: "MONTH_FIRST" } },
];
const fitsOnlyMonthFirst = (cell: string): boolean =>
  !readDay(cell, "DAY_FIRST") && Boolean(readDay(cell, "MONTH_FIRST"));
const dayAnswer = (label: string, dayOfYear: string): FileAnswer => ({ label, options: { dayOfYear } });

/** What the reading of a file has to tell, and to ask. */
export interface Findings {
  notices: Notice[];
  questions: FileQuestion[];
}

/** Settles a convention when a cell first makes it matter: by proof, or by a question and, meanwhile, its suggested answer. */
export async function settle(
  source: RowSource,
  { numbers, dates }: Measured,
  own: readonly string[],
  where: string,
  conventions: Conventions,
  { notices, questions }: Findings,
): Promise<void> {
  const number = !conventions.decimalMark && numbers(own).find(isAmbiguous);
  if (number) {
    const proven = await firstProof(source, (row) => provenMark(numbers(row)));
    const [likely, other] = source.delimiter === ";" ? (["COMMA", "POINT"] as const) : (["POINT", "COMMA"] as const);
    conventions.decimalMark = proven ?? likely;
    const message = `${where}: "${number}" could have a decimal mark or a thousands separator.`;
    if (!proven && source.delimiter !== ",")
      questions.push(fileQuestion("decimalMark", message, [MARK_ANSWERS[likely], MARK_ANSWERS[other]], true));
  }
  const date = !conventions.dateOrder && dates(own).find(needsOrder);
  if (date) {
    const proof = await firstProof(source, (row) => dates(row).find(provenOrder));
    const isMonthFirst = !proof && (await firstProof(source, (row) => dates(row).find(fitsOnlyMonthFirst)));
    conventions.dateOrder = provenOrder(proof ?? "") ?? (isMonthFirst ? "MONTH_FIRST" : "DAY_FIRST");
    if (proof)
      notices.push({
        code: "DATE_ORDER",
        message: `The dates were read as ${conventions.dateOrder}, which "${proof}" proves. A date that does not fit is refused.`,
      });
    else
      questions.push(
        fileQuestion(
          "dateOrder",
          `${where}: the day and month of "${date}" could be either way round.${/^\d+\D\d+\D\d\d\b/.test(date) ? " Either answer takes the last number for the year." : ""}`,
          isMonthFirst ? [ORDER_ANSWERS[1], ORDER_ANSWERS[0]] : ORDER_ANSWERS,
          true,
        ),
      );
  }
  const partial = !conventions.dayOfYear && dates(own).find(isPartialDate);
  if (partial) {
    const isYear = /^\d{4}(\.0)?$/.test(partial);
    const [period, middle] = isYear ? ["year", "07-01"] : ["month", "07-15"];
    conventions.dayOfYear = middle;
    questions.push(
      fileQuestion(
        "dayOfYear",
        `${where}: "${partial}" gives only the ${period}. On which day of it do such dates fall?`,
        [
          dayAnswer(`In the middle of the ${period}`, middle),
          dayAnswer(`On the first day of the ${period}`, "01-01"),
          dayAnswer(`On the last day of the ${period}`, "12-31"),
        ],
      ),
    );
  }
}
