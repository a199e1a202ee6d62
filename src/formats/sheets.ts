import { z } from "zod";
import { badInput, limitExceeded, Refusal } from "../base/refusal.js";
import { DECIMAL_MARKS } from "./numbers.js";
import { sameText } from "./text.js";

/** Cells as text. Row n of the file is `rows[n − 1]`. A text file is one sheet with no name. */
export interface Sheet {
  name: string | null;
  rows: string[][];
}

export interface FileLimits {
  maxFileBytes: number;
  maxUnpackedBytes: number;
}

export const DEFAULT_FILE_LIMITS: FileLimits = { maxFileBytes: 20 * 2 ** 20, maxUnpackedBytes: 100 * 2 ** 20 };

export interface ColumnFilter {
  column: string;
  value: string;
}

/** The options that every reader of a file takes. */
export const fileOptions = z.object({
  sheet: z.string().optional(),
  filter: z.array(z.object({ column: z.string(), value: z.string() })).default([]),
  encoding: z.string().optional(),
  decimalMark: z.enum(DECIMAL_MARKS).optional(),
});

export function requireFileSize(size: number, { maxFileBytes }: FileLimits): void {
  if (size > maxFileBytes)
    throw limitExceeded("MAX_FILE_BYTES", `The file is larger than ${maxFileBytes} bytes`, "file");
}

export function sheetsNamed<T extends { name: string | null }>(sheets: T[], name: string | undefined): T[] {
  if (name === undefined) return sheets;
  const exact = sheets.filter((sheet) => sheet.name === name);
  const named = exact.length > 0 ? exact : sheets.filter((sheet) => sheet.name !== null && sameText(sheet.name, name));
  if (named.length > 0) return named;
  const names = sheets.flatMap((sheet) => sheet.name ?? []);
  throw badInput(
    "sheet",
    names.length > 0
      ? `The file has no sheet "${name}". It has: ${names.join(", ")}.`
      : "This file has no sheets. Leave sheet out.",
  );
}

/** What to send back to pick one of a file's tables. */
export interface Choice {
  label: string;
  sheet: string | null;
  column: string | null;
  filter: ColumnFilter[];
}

const CHOICES_IN_MESSAGE = 5;
const CHOICES_IN_DETAILS = 2000;

export function ambiguous(what: string, choices: readonly Choice[]): Refusal {
  const labels =
    choices
      .slice(0, CHOICES_IN_MESSAGE)
      .map(({ label }) => `"${label}"`)
      .join(", ") + (choices.length > CHOICES_IN_MESSAGE ? ", …" : "");
  const candidates = choices
    .slice(0, CHOICES_IN_DETAILS)
    .map(({ label, sheet, column, filter }) => ({ label, sheet, column, filter }));
  return new Refusal(
    "AMBIGUOUS",
    `The file holds ${choices.length} ${what}: ${labels}. Pick one of the candidates.`,
    "file",
    { candidates },
  );
}

/** Asks for an option, where the file leaves a reading open. */
export const askFor = (field: string, message: string, options: readonly string[]): Refusal =>
  new Refusal("AMBIGUOUS", `${message} Set ${field} to ${options.join(" or ")}.`, field, { options });

export function columnLetter(index: number): string {
  return (index >= 26 ? columnLetter(Math.floor(index / 26) - 1) : "") + String.fromCharCode(65 + (index % 26));
}

export const placeOf = (sheet: string | null, row: number): string =>
  sheet === null ? `Row ${row}` : `Sheet "${sheet}", row ${row}`;
