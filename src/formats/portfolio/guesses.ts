import { isBlank } from "../numbers.js";
import { readDay } from "../policies/dates.js";
import { looksLike } from "../policies/headers.js";
import { quoted } from "../policies/words.js";
import { headerWords } from "../text.js";
import type { Batch } from "./batch.js";

/** Columns whose header does not settle what they hold: a duration, dates under an unknown header, and a reference. */

/** Some systems call the term a duration, and others the time in force. */
export function isBareDuration(header: string): boolean {
  const words = headerWords(header);
  return /duration|\bdur\b/.test(words) && !/elapsed|force|\bifm?\b|since|curr|prem|pay|remain|outstanding/.test(words);
}

/** The name under which a duration would be the term. */
export const termNameOf = (header: string): string => (/month|mth/i.test(header) ? "termMonths" : "term");

const OTHER_DATES = ["birthDate", "maturityDate", "exitDate", "deathDate", "stateSince"];

/** Whether a column has a whole date in every row, under a header that names no other event than the start. */
export function mayHoldStarts(batch: Batch, column: string): boolean {
  const isDate = (cell: string): boolean =>
    /\D/.test(cell) && Boolean(readDay(cell, "DAY_FIRST") ?? readDay(cell, "MONTH_FIRST"));
  return !OTHER_DATES.some((name) => looksLike(column, name)) && batch.cells(column).every(isDate);
}

const REFERENCE = /\bref(erence)?\b|^(policy|pol|contract|cert|certificate) ?(no|nr|nbr|num|number|id|key)\b/;

/**
 * Without ids the rows are only numbered, and no later book can be matched with this one. No value depends on the
 * answer, so a file that raises no other question imports without this one.
 */
export function askAboutId(batch: Batch, unread: readonly string[]): void {
  if (batch.isInFile("id") || batch.questions.length === 0) return;
  const columns = unread.filter((column) => {
    const cells = batch.cells(column);
    return REFERENCE.test(headerWords(column)) && !cells.some(isBlank) && new Set(cells).size === cells.length;
  });
  const [first, ...others] = columns;
  if (!first) return;
  const headers = columns.map((column) => quoted(batch.headerOf(column))).join(" or ");
  batch.ask(
    "id",
    `The column ${headers} may be the policy's id, by which an analysis of change matches the rows of two books.`,
    [batch.readAs(first, "id"), ...others.map((column) => batch.readAs(column, "id")), batch.keep(columns)],
    others.length > 0,
  );
}
