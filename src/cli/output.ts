import type { Notice } from "../base/notice.js";

/** Control characters, line separators, and the marks that turn the direction of the text after them. */
const UNPRINTABLE = /[\p{Cc}\p{Zl}\p{Zp}\u202a-\u202e\u2066-\u2069]/gu;
const SHORT_ESCAPES: Record<string, string> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

/** Users' text may hold codes that a terminal would obey, or line breaks that would pass for our own lines. */
export const printable = (text: string): string =>
  text.replace(UNPRINTABLE, (mark) => SHORT_ESCAPES[mark] ?? `\\u${mark.charCodeAt(0).toString(16).padStart(4, "0")}`);

/** Prints one line for each argument. A line break within an argument is shown as \n. */
export function say(...lines: string[]): void {
  process.stdout.write(lines.map((line) => `${printable(line)}\n`).join(""));
}

export function sayNotices(notices: readonly Notice[]): void {
  for (const { code, message } of notices) say(`Notice ${code}: ${message}`);
}

export const shellWord = (text: string): string =>
  /^[\w./=+:-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;

export { replaceFile } from "./replace-file.js";

export interface Published {
  created: boolean;
  table: { key: string; version: number; hash: string };
  notices: Notice[];
}

export function sayPublished({ created, table: { key, version, hash } }: Published): void {
  say(
    created
      ? `Published ${key} version ${version}.`
      : `${key} version ${version} holds this table already, so nothing was stored.`,
  );
  say(`Hash: ${hash}`);
}

export function sayColumns(rows: readonly (string | number | null | undefined)[][]): void {
  for (const row of rows) say(row.map((cell) => String(cell ?? "").padStart(12)).join(""));
}
