import { type FileAnswer, type FileQuestion, fileQuestion } from "../../base/file-questions.js";
import { at } from "../../base/lists.js";
import type { Notice } from "../../base/notice.js";
import { isBlank } from "../numbers.js";
import { isNoExit, readDay, saysDate } from "../policies/dates.js";
import { meaningOf } from "../policies/headers.js";
import type { RowSource } from "../policies/row-source.js";
import { quoted } from "../policies/words.js";
import { columnLetter } from "../sheets.js";
import { headerWords } from "../text.js";
import { type ExperienceField, fieldOf, type Header } from "./columns.js";

/** The columns of a census that would not be read. One of dates may be what ends a policy's exposure. */

const SAMPLE_ROWS = 2000;

export async function firstRows(source: RowSource, header: Header): Promise<string[][]> {
  const rows: string[][] = [];
  let number = 0;
  for await (const row of source.rows()) {
    if (++number > header.number && row.filter(Boolean).length > 1) rows.push(row);
    if (rows.length === SAMPLE_ROWS) break;
  }
  return rows;
}

const unreadPlaces = ({ cells, columns, named }: Header): number[] =>
  [...cells.keys()].filter(
    (place) => !Object.values(columns).includes(place) && !named.some((each) => each.place === place),
  );

const ENDING = /\b(off|left|leav\w*|ceas\w*|cessation|stop\w*|ended|out|discontinu\w*|forfeit\w*|void\w*)\b/;
/** Such a date is an exit only for the policies that have ended. */
const MAYBE_ENDING = /status|paid|\bptd\b|\blast\b|until|\bto\b|change/;
const NO_ENDING = /extract|valuation|report|\brun\b|as (at|of)|creat|updat|appli|propos|notif|sign|underwr|birth|next/;
/** Where the user has chosen among several columns for one of these, the others need no second question. */
const DATE_FIELDS: ExperienceField[] = ["birth", "issue", "exit", "deathDate", "maturity"];

/** Also sets the header's columns as the suggested answers would. */
export function askAboutUnreadDates(header: Header, rows: readonly string[][]): FileQuestion[] {
  const { cells, columns } = header;
  return unreadPlaces(header).flatMap((place) => {
    const column = at(cells, place) || columnLetter(place);
    const filled = rows.map((row) => row[place] ?? "").filter((cell) => !isBlank(cell) && !isNoExit(cell));
    const dated = filled.filter(
      (cell) => /\D/.test(cell) && (readDay(cell, "DAY_FIRST") ?? readDay(cell, "MONTH_FIRST")),
    );
    const words = headerWords(column);
    const mayHoldDates =
      filled.length > 0 ? filled.some((cell) => /^\d{4}|\d\d$/.test(cell)) : rows.length === SAMPLE_ROWS;
    const isDates = 2 * dated.length > filled.length || (mayHoldDates && (saysDate(column) || ENDING.test(words)));
    if (!isDates || DATE_FIELDS.some((field) => field === fieldOf(column))) return [];

    const exits = header.exits.length > 0 || columns.exit === undefined ? [] : [at(cells, columns.exit)];
    const reading = (field: ExperienceField, label: string, others: string[] = []): FileAnswer => ({
      label,
      options: { columns: [...others, column].map((each) => ({ field, column: each })) },
    });
    const asExit = reading("exit", `Read ${quoted(column)} as the day on which the policy ended`, exits);
    const unread = reading("unread", `Leave ${quoted(column)} unread`);
    const others = [
      reading("maturity", `Read ${quoted(column)} as the day on which the policy is due to end`),
      reading("deathDate", `Read ${quoted(column)} as the date of death`),
    ];
    const lacksExit = columns.exit === undefined;
    const isOther = NO_ENDING.test(words);
    const isExit =
      !isOther && (ENDING.test(words) || (lacksExit && MAYBE_ENDING.test(words) && filled.length < rows.length));
    if (isExit) columns.exit ??= place;
    return fileQuestion(
      `column ${column}`,
      `The column ${quoted(column)} holds dates, and would not be read. If it says when a policy ended, the exposure would run on past that day.`,
      isExit ? [asExit, unread, ...others] : [unread, asExit, ...others],
      !isExit && !isOther && lacksExit,
    );
  });
}

/** `used` are the places of the columns that a filter reads. */
export function unreadNotices(header: Header, used: readonly number[]): Notice[] {
  const names = unreadPlaces(header)
    .filter((place) => !used.includes(place))
    .map((place) => at(header.cells, place))
    .filter((name) => name && !/^id$/i.test(name) && meaningOf(name)?.name !== "id");
  const message = `These columns of the census were not read: ${names.map(quoted).join(", ")}. To have one read, name it in columns.`;
  return names.length > 0 ? [{ code: "COLUMNS_NOT_READ", message }] : [];
}
