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
  /** One year of a generational table that is offered whole too. */
  part?: boolean;
}

/** A table that was found, and that needs an option or cannot be read. */
export interface Unread extends Choice {
  reason: string;
}

const CHOICES_IN_MESSAGE = 5;
const CHOICES_IN_DETAILS = 2000;

const picks = ({ label, sheet, column, filter, part }: Choice): Choice => ({
  label,
  sheet,
  column,
  filter,
  ...(part && { part }),
});

export function ambiguous(
  what: string,
  choices: readonly Choice[],
  unread: readonly Unread[] = [],
  singleYears: readonly Choice[] = [],
): Refusal {
  const labels =
    choices
      .slice(0, CHOICES_IN_MESSAGE)
      .map(({ label }) => `"${label}"`)
      .join(", ") + (choices.length > CHOICES_IN_MESSAGE ? ", …" : "");
  const [first] = unread;
  const others = first
    ? ` ${unread.length} more cannot be read as they stand, such as "${first.label}": ${first.reason}`
    : "";
  const years =
    singleYears.length > 0 ? ` Its ${singleYears.length} single years can each be picked too: see singleYears.` : "";
  const listed =
    choices.length > 0
      ? `The file holds ${choices.length} ${choices.length === 1 ? what.replace(/s\b/, "") : what}: ${labels}. Pick one of the candidates.`
      : "The file holds no whole table that can be read as it stands.";
  return new Refusal("AMBIGUOUS", `${listed}${years}${others}`, "file", {
    candidates: choices.slice(0, CHOICES_IN_DETAILS).map(picks),
    ...(singleYears.length > 0 && { singleYears: singleYears.slice(0, CHOICES_IN_DETAILS).map(picks) }),
    ...(first && {
      unread: unread.slice(0, CHOICES_IN_DETAILS).map((each) => ({ ...picks(each), reason: each.reason })),
    }),
  });
}

/** Asks for an option, where the file leaves a reading open. */
export const askFor = (field: string, message: string, options: readonly string[]): Refusal =>
  new Refusal("AMBIGUOUS", `${message} Set ${field} to ${options.join(" or ")}.`, field, { options });

export function columnLetter(index: number): string {
  return (index >= 26 ? columnLetter(Math.floor(index / 26) - 1) : "") + String.fromCharCode(65 + (index % 26));
}

export const placeOf = (sheet: string | null, row: number): string =>
  sheet === null ? `Row ${row}` : `Sheet "${sheet}", row ${row}`;
