import type { Notice } from "../base/notice.js";
import { badInput } from "../base/refusal.js";
import type { DateOrder } from "./experience/dates.js";
import { DATE_ORDERS, needsOrder, provenOrder } from "./experience/dates.js";
import type { DecimalMark } from "./numbers.js";
import { DECIMAL_MARKS, isAmbiguous, provenMark } from "./numbers.js";
import { openFile } from "./open-file.js";
import type { FileLimits } from "./sheets.js";
import { askFor, sheetsNamed } from "./sheets.js";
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
}

/** A row's cells of each kind. */
export interface Measured {
  numbers(row: readonly string[]): string[];
  dates(row: readonly string[]): string[];
}

export const isUnsettled = (
  { numbers, dates }: Measured,
  row: readonly string[],
  { decimalMark, dateOrder }: Conventions,
): boolean => (!decimalMark && numbers(row).some(isAmbiguous)) || (!dateOrder && dates(row).some(needsOrder));

/** The first thing that any cell of the file proves. */
async function firstProof<T>(source: RowSource, proofIn: (row: string[]) => T | undefined): Promise<T | undefined> {
  for await (const row of source.rows()) {
    const proof = proofIn(row);
    if (proof) return proof;
  }
  return undefined;
}

/** Settles the conventions when a cell first makes one matter: by proof, or by asking. */
export async function settle(
  source: RowSource,
  { numbers, dates }: Measured,
  own: readonly string[],
  where: string,
  conventions: Conventions,
  notices: Notice[],
): Promise<void> {
  const number = !conventions.decimalMark && numbers(own).find(isAmbiguous);
  if (number) {
    const proven = await firstProof(source, (row) => provenMark(numbers(row)));
    conventions.decimalMark = proven ?? (source.delimiter === "," ? "POINT" : undefined);
    if (!conventions.decimalMark)
      throw askFor(
        "decimalMark",
        `${where}: "${number}" could have a decimal mark or a thousands separator.`,
        DECIMAL_MARKS,
      );
  }
  const date = !conventions.dateOrder && dates(own).find(needsOrder);
  if (date) {
    const proof = await firstProof(source, (row) => dates(row).find(provenOrder));
    conventions.dateOrder = proof === undefined ? undefined : provenOrder(proof);
    if (!conventions.dateOrder)
      throw askFor("dateOrder", `${where}: the day and month of "${date}" could be either way round.`, DATE_ORDERS);
    notices.push({
      code: "DATE_ORDER",
      message: `The dates were read as ${conventions.dateOrder}, which "${proof}" proves. A date that does not fit is refused.`,
    });
  }
}
