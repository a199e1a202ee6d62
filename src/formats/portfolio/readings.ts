import type { FileAnswer } from "../../base/file-questions.js";
import { looseName } from "../../projection/book/rows.js";
import { isBlank } from "../numbers.js";
import { saysTotal } from "../policies/scales.js";
import { quoted } from "../policies/words.js";
import { headerWords } from "../text.js";
import type { Batch } from "./batch.js";
import { ROW_TOTALS } from "./header.js";

/** The answers for a column whose header says that it holds a figure in another form than a portfolio's own. */

export const TIMES_IN_FORCE = ["monthsInForce", "yearsInForce"];

/** The column's readings as `name`. Totals of a row come first where the header speaks of totals. */
export function perPolicyOrRow(
  batch: Batch,
  column: string,
  name: string,
  hasCounts: boolean,
  label?: string,
): FileAnswer[] {
  const own = batch.readAs(column, name, label);
  const total = Object.keys(ROW_TOTALS).find((each) => ROW_TOTALS[each] === name);
  if (!total || !hasCounts || !saysTotal(batch.headerOf(column))) return [own];
  return [
    batch.readAs(column, total, `${own.label}, for all the row's policies together`),
    { ...own, label: `${own.label}, for each of the row's policies` },
  ];
}

export const HIGHEST_LIKELY_FACTOR = 10;

/** The readings of a rating, the likeliest first. An extra of 50% and a mortality of 150% are both the factor 1.5. */
export function ratingAnswers(batch: Batch, column: string): { answers: FileAnswer[]; isClear: boolean } {
  const header = batch.headerOf(column);
  const words = headerWords(header);
  const cells = batch.cells(column).filter((cell) => !isBlank(cell));
  const values = cells.map((cell) => Number.parseFloat(cell));
  const saysPercent = /%|percent|\bpct\b/.test(words) || cells.some((cell) => cell.endsWith("%"));
  const isPercent = saysPercent || values.some((value) => value > HIGHEST_LIKELY_FACTOR);
  const saysExtra = /extra|^emr?\b|load|addition/.test(words) || values.includes(0);
  const isExtra = saysExtra || (isPercent && values.some((value) => value <= 50));
  const labels = {
    mortalityFactor: "a factor, where 1 is a standard life",
    mortalityPercent: "a percentage of standard mortality, where 100 is a standard life",
    extraMortality: "extra mortality as a fraction, where 0.5 is half as much again",
    extraMortalityPercent: "extra mortality in percent, where 50 is half as much again",
  };
  const [asFraction, inPercent] = isExtra
    ? (["extraMortality", "extraMortalityPercent"] as const)
    : (["mortalityFactor", "mortalityPercent"] as const);
  const likely = isPercent ? inPercent : asFraction;
  const answers = Object.entries(labels)
    .sort(([a], [b]) => Number(b === likely) - Number(a === likely))
    .map(([name, label]) => batch.readAs(column, name, `Read ${quoted(header)} as ${label}`));
  // A bare "loading" may be of the premium, and a "rating" of 0 to 8 may count tables.
  const isOfMortality = /mort|^emr?\b/.test(words);
  const isClear = isPercent
    ? isOfMortality || (/rating/.test(words) && isExtra)
    : !isExtra && /rating|^mortality/.test(words);
  return { answers, isClear };
}

/** The names for a figure as it stands today, by the name of the same figure at entry. */
const AS_OF_TODAY: Record<string, { name: string; pattern: RegExp; what: string }> = {
  age: {
    name: "attainedAge",
    pattern: /(attained|current|\batt\b|present).*age|age.*(attained|now|today|valuation)/,
    what: "the age today",
  },
  term: {
    name: "remainingTerm",
    pattern: /(remain|outstanding|unexpired|\bo\/?s\b).*(term|years)|(term|years).*(remain|outstanding|to (run|matur))/,
    what: "the term that is left",
  },
};

/** What an unread column holds, where its header says that it is `name` as it stands today. */
export function asOfToday(header: string, name: string): { name: string; what: string } | undefined {
  const today = Object.hasOwn(AS_OF_TODAY, name) ? AS_OF_TODAY[name] : undefined;
  return today?.pattern.test(headerWords(header)) && !/month|mth|prem|pay/i.test(header) ? today : undefined;
}

/** Extracts that give the time in force often give the age on the same day. Graunt's own `age` is the age at entry. */
export function askAboutBareAge(batch: Batch): void {
  const time = TIMES_IN_FORCE.find((name) => batch.cells(name).some((cell) => Number(cell) > 0));
  if (!time || !batch.isInFile("age") || batch.isMapped("age") || looseName(batch.headerOf("age")) !== "age") return;
  if ([time, "amount"].every((name) => looseName(batch.headerOf(name)) === looseName(name))) return;
  const [ages, times] = [batch.cells("age"), batch.cells(time)];
  const perYear = time === "monthsInForce" ? 12 : 1;
  const mustBeAtEntry = ages.some((age, row) => age && Number(age) < Math.floor(Number(times[row]) / perYear));
  const header = quoted(batch.headerOf("age"));
  batch.ask(
    "age at entry or today",
    `Beside ${quoted(batch.headerOf(time))}, the column ${header} may be the age at entry or the age today.`,
    [
      batch.readAs("age", "age", `Read ${header} as the age at entry`),
      batch.readAs("age", "attainedAge", `Read ${header} as the age today`),
    ],
    !mustBeAtEntry,
  );
}
