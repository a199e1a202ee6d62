import { type Command, Option } from "commander";
import { badInput } from "../base/refusal.js";
import { READING } from "./book-reading.js";
import { ask } from "./client.js";
import type { ImportedPortfolio } from "./portfolio-file.js";

/** The flags of `graunt value` that make the book from recorded sales. */
export interface RecordOptions {
  fromRecords?: boolean;
  recordedFrom?: string;
  recordedTo?: string;
}

const FROM_RECORDS = `mutation ($input: PortfolioFromRecordsInput!) {
  portfolio: portfolioFromRecords(input: $input) { key version policies notices { code message } ${READING} } }`;

/** The options that name a file's portfolio, or say how to read a file. */
const OF_FILES = [
  ...["product", "key", "column", "value", "constant", "filter", "dayOfYear", "mapping", "saveMapping"],
  ...["sheet", "decimalMark", "dateOrder", "encoding"],
];

export const withRecordFlags = (command: Command): Command =>
  command
    .addOption(
      new Option("--from-records", "make the book from recorded sales, and store it under the key <book>").conflicts(
        OF_FILES,
      ),
    )
    .option("--recorded-from <day>", "with --from-records, only the sales first recorded on this day or later")
    .option("--recorded-to <day>", "with --from-records, only the sales first recorded on this day or earlier");

export function checkRecordFlags({ fromRecords, recordedFrom, recordedTo }: RecordOptions): void {
  if (!fromRecords && (recordedFrom || recordedTo))
    throw badInput("book", "--recorded-from and --recorded-to go with --from-records.");
}

export async function portfolioFromRecords(
  key: string,
  reason: string,
  { url, dryRun, recordedFrom: from, recordedTo: to }: RecordOptions & { url: string; dryRun?: boolean },
): Promise<ImportedPortfolio> {
  const input = { key, reason, dryRun, from, to };
  return (await ask<{ portfolio: ImportedPortfolio }>(url, FROM_RECORDS, { input })).portfolio;
}
