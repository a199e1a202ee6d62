import { MAX_AGE } from "../../base/checks.js";
import { ZERO } from "../../base/decimal.js";
import { type FileQuestion, fileQuestion } from "../../base/file-questions.js";
import type { Notice } from "../../base/notice.js";
import { DAYS_TO_CLOSE, type Day, isBefore, isLapse } from "../../construction/census.js";
import { censusFor } from "../../construction/censuses.js";
import { isExit, POLICY_STATUSES, type PolicyStatus } from "../../projection/book/status.js";
import { timeUnitIn } from "../durations.js";
import { isBlank } from "../numbers.js";
import { type DateRole, dayIn, daysBetween, isNoExit, readDay } from "../policies/dates.js";
import { saysTotal, scaleIn } from "../policies/scales.js";
import {
  FOR_LIFE,
  isStateWord,
  likelyStatus,
  quoted,
  saysLapse,
  statusMeant,
  wordQuestion,
} from "../policies/words.js";
import { sameText } from "../text.js";
import type { ExperienceField, Header } from "./columns.js";
import { LateDeaths } from "./late-deaths.js";
import type { ReadOptions } from "./options.js";
import { notA, numberIn, type RowReader } from "./row-reader.js";

/** One policy to a row. Only the totals by cell are kept. */

const CAUSES_KEPT = 1000;
const CAUSES_ASKED_ABOUT = 30;
/** Stands in for a period that has still to be asked for. No policy is in force then. */
const NO_PERIOD = { from: "1700-01-01", to: "1700-01-31" };

const ISSUE_AGE_NOTICE: Notice = {
  code: "AGES_FROM_ISSUE_AGE",
  message:
    "The census has no dates of birth, so each life has its issue age in the first policy year, and grows one year older at each anniversary.",
};

function periodQuestion(first: Day | undefined, last: Day | undefined, { from, to }: ReadOptions): FileQuestion {
  const period = { from: from ?? `${first?.year ?? 2020}-01-01`, to: to ?? `${last?.year ?? 2024}-12-31` };
  const span = first && last ? ` Its exits fall in the years ${first.year} to ${last.year}.` : "";
  return fileQuestion(
    "period",
    `A census needs its period of observation, in from and to. Every exit in that period must be in the file.${span}`,
    [{ label: `Observe from ${period.from} to ${period.to}`, options: from ? { to: period.to } : period }],
    true,
  );
}

const DATES: [ExperienceField, DateRole][] = [
  ["birth", "birth"],
  ["issue", "start"],
  ["exit", "end"],
  ["deathDate", "start"],
  ["maturity", "end"],
];
const EXITS_FIRST = [...new Set(["LAPSED", ...POLICY_STATUSES])];

/** The day on which a term ends, null for a policy with no term, and undefined for a cell that is no term. */
function endOfTerm(issue: Day, cell: string, monthsInUnit: number): Day | null | undefined {
  if (isBlank(cell) || FOR_LIFE.test(cell)) return null;
  const months = issue.month - 1 + monthsInUnit * Number(/^\d{1,4}(?=([.,]0+| ?y[a-z]*)?$)/i.exec(cell)?.[0]);
  return Number.isNaN(months)
    ? undefined
    : { year: issue.year + Math.floor(months / 12), month: (months % 12) + 1, day: issue.day };
}

function outlivedQuestion(field: ExperienceField, column: string, row: number): FileQuestion {
  return fileQuestion(
    "maturity",
    `The policy in row ${row} has an exit or a claim long after the end that ${quoted(column)} gives it, as a renewed policy would.`,
    [
      { label: `Leave ${quoted(column)} unread`, options: { columns: [{ field: "unread", column }] } },
      { label: `End the exposure as ${quoted(column)} says`, options: { columns: [{ field, column }] } },
    ],
    true,
  );
}

export function censusReader({ columns, named, cells: headers }: Header, options: ReadOptions): RowReader {
  const hasPeriod = options.from !== undefined && options.to !== undefined;
  const period = (field: "from" | "to"): Day =>
    readDay((hasPeriod ? options : NO_PERIOD)[field] ?? "", undefined) ?? { year: 1700, month: 1, day: 1 };
  const [lastDay, hasSums] = [period("to"), columns.sumInsured !== undefined];
  const counting = { ...options, amounts: hasSums && options.amounts };
  const census = censusFor(period("from"), lastDay, hasSums ? options.bandLimits : null, counting);
  const ofLapses = options.decrement === "LAPSE";

  const { deathCauses } = options;
  const statuses = new Map<string, PolicyStatus | undefined>();
  const unknown = new Map<string, number>();
  const endedWords = new Set<string>();
  const statusOf = (cause: string): PolicyStatus | undefined => {
    if (deathCauses?.some((each) => sameText(each, cause))) return "DIED";
    const status = isBlank(cause) ? "IN_FORCE" : statusMeant(cause);
    // A word such as Other or Terminated is surely no death, but may be a maturity as well as a lapse.
    if (ofLapses)
      return (status === "LAPSED" && !saysLapse(cause)) || (deathCauses && status === "DIED") ? undefined : status;
    return deathCauses && (!status || status === "DIED") ? "LAPSED" : status;
  };
  let [firstExit, lastExit]: (Day | undefined)[] = [];
  const headerOf = (field: ExperienceField): string => headers[columns[field] ?? -1] ?? "";
  const lateDeaths = new LateDeaths(options.deathsWithinDays);
  const monthsInUnit = timeUnitIn(headerOf("term")) === "MONTH" ? 1 : 12;
  const [sumScale, isSumOfRow] = [10 ** scaleIn(headerOf("sumInsured")), saysTotal(headerOf("sumInsured"))];
  const dueBy = columns.maturity === undefined ? "term" : "maturity";
  let outlivedRow: number | undefined;

  return {
    numbers: ["sumInsured"],
    dates: DATES.map(([field]) => field),
    add(cell, conventions, rowNumber) {
      const [born, issue, left, death, matures] = DATES.map(([field, role]) => dayIn(cell(field), conventions, role));
      const noDate = (field: ExperienceField): string => notA("a date", field, cell(field));
      const hasDate = (field: ExperienceField): boolean => !isBlank(cell(field)) && !isNoExit(cell(field));
      if (columns.birth !== undefined && !born) return noDate("birth");
      if (!issue) return noDate("issue");
      if (!left && hasDate("exit")) return noDate("exit");
      if (!death && hasDate("deathDate")) return noDate("deathDate");
      if (!matures && hasDate("maturity")) return noDate("maturity");
      const due = hasDate("maturity") ? matures : endOfTerm(issue, cell("term"), monthsInUnit);
      if (due === undefined) return notA("a whole number", "term", cell("term"));
      const count = columns.count === undefined ? 1 : Number(/^\d{1,9}(?=([.,]0{1,2})?$)/.exec(cell("count"))?.[0]);
      if (Number.isNaN(count)) return notA("a whole number", "count", cell("count"));
      const issueAge = born ? 0 : Number(/^\d{1,3}(?=([.,]0+)?$)/.exec(cell("issueAge"))?.[0]);
      if (!(issueAge <= MAX_AGE)) return notA("a whole age", "issueAge", cell("issueAge"));

      const cause = cell("cause");
      if (statuses.size > CAUSES_KEPT) statuses.clear();
      if (!statuses.has(cause)) statuses.set(cause, statusOf(cause));
      const status = statuses.get(cause);
      if (!status && !unknown.has(cause) && unknown.size < CAUSES_ASKED_ABOUT) unknown.set(cause, rowNumber);

      const ended = hasDate("exit") ? left : undefined;
      const dated = hasDate("deathDate") ? death : undefined;
      const recorded = status === "DIED" ? (dated ?? ended) : ended;
      if (due && recorded && daysBetween(due, recorded) > DAYS_TO_CLOSE) outlivedRow ??= rowNumber;
      const hasMatured = due && (!recorded || isBefore(due, recorded));
      // A death after the policy has ended is outside the study.
      const isExplained = Boolean(hasMatured) || (isExit(status ?? "") && !/^terminat/i.test(cause));
      const diedOn =
        dated && lateDeaths.counts(dated, hasMatured ? due : recorded, isExplained, rowNumber) ? dated : undefined;
      const exit = diedOn ?? ended;
      if (exit && (!firstExit || isBefore(exit, firstExit))) firstExit = exit;
      if (exit && (!lastExit || isBefore(lastExit, exit))) lastExit = exit;
      if (!status) {
        if (exit && unknown.has(cause)) endedWords.add(cause);
        return undefined;
      }
      // A policy in force may carry the date on which it is due to end.
      if (
        columns.cause !== undefined &&
        exit &&
        !diedOn &&
        !(due && !isBefore(exit, due)) &&
        !isExit(status) &&
        !isBefore(lastDay, exit)
      )
        return "the policy has an exit date, but no cause of exit";
      if (
        !exit &&
        !(dated && hasMatured) &&
        isExit(status) &&
        (status === "DIED" || !deathCauses || ofLapses) &&
        !(due && status === "MATURED")
      )
        return "the policy has a cause of exit, but no exit date";

      const sumInsured = isBlank(cell("sumInsured")) ? null : numberIn(cell("sumInsured"), conventions);
      if (sumInsured === undefined || sumInsured?.lt(ZERO)) return notA("an amount", "sumInsured", cell("sumInsured"));
      const birth = born ?? { ...issue, year: issue.year - issueAge };
      if (count === 0) return undefined;
      // With no date of death, a claim's exit may be the day on which it was settled.
      const died =
        diedOn !== undefined ||
        (status === "DIED" && !dated && !(due && exit && daysBetween(due, exit) > DAYS_TO_CLOSE));
      const each = sumScale === 1 && !isSumOfRow ? sumInsured : sumInsured?.times(sumScale).div(isSumOfRow ? count : 1);
      return census.add({
        birth,
        issue,
        exit: hasMatured && !diedOn ? due : exit,
        died,
        lapsed: isLapse(status) && !died && exit !== undefined && (!due || isBefore(exit, due)),
        sumInsured: each ?? null,
        count,
      });
    },
    questions() {
      const column = headers[columns.cause ?? -1] ?? "";
      // Under a header such as "died", 0 stands for any other exit as well as for none.
      const flags = [...unknown.keys()].filter(
        (word) => likelyStatus(word, column) === "DIED" && !likelyStatus(word, ""),
      );
      const ofWords =
        flags.length > 0 && !deathCauses
          ? [
              fileQuestion("deathCauses", `The column "${column}" holds flags, and not causes of exit.`, [
                {
                  label: `Read ${flags.join(" and ")} as a death, and any other exit as none`,
                  options: { deathCauses: flags },
                },
              ]),
            ]
          : [...unknown].map(([word, row]) =>
              wordQuestion(
                { column, word, row },
                "a cause of exit, or as in force",
                endedWords.has(word) && !isStateWord(word) ? EXITS_FIRST : POLICY_STATUSES,
                likelyStatus(word, column),
              ),
            );
      return [
        ...ofWords,
        ...lateDeaths.questions(),
        ...(outlivedRow && !named.some(({ field }) => field === dueBy)
          ? [outlivedQuestion(dueBy, headerOf(dueBy), outlivedRow)]
          : []),
        ...(hasPeriod ? [] : [periodQuestion(firstExit, lastExit, options)]),
      ];
    },
    finish() {
      const message = `${census.unweighted} policies have no sum insured. They count by lives, and not by amounts.`;
      const notices = [
        ...(columns.birth === undefined && !ofLapses ? [ISSUE_AGE_NOTICE] : []),
        ...(census.unweighted > 0 ? [{ code: "SUMS_MISSING", message }] : []),
        ...lateDeaths.notices(),
        ...(census.notices?.() ?? []),
      ];
      return { rows: census.rows(), notices };
    },
  };
}
