import { MAX_AGE } from "../../base/checks.js";
import { ZERO } from "../../base/decimal.js";
import { type FileQuestion, fileQuestion } from "../../base/file-questions.js";
import type { Notice } from "../../base/notice.js";
import { Census, type Day, isBefore } from "../../construction/census.js";
import { isExit, POLICY_STATUSES, type PolicyStatus } from "../../projection/book/status.js";
import { isBlank } from "../numbers.js";
import { dayIn, isNoExit, readDay } from "../policies/dates.js";
import { likelyStatus, statusMeant, wordQuestion } from "../policies/words.js";
import { sameText } from "../text.js";
import type { ExperienceField, Header } from "./columns.js";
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

export function censusReader({ columns, cells: headers }: Header, options: ReadOptions): RowReader {
  const hasPeriod = options.from !== undefined && options.to !== undefined;
  const period = (field: "from" | "to"): Day =>
    readDay((hasPeriod ? options : NO_PERIOD)[field] ?? "", undefined) ?? { year: 1700, month: 1, day: 1 };
  const [lastDay, hasSums] = [period("to"), columns.sumInsured !== undefined];
  const census = new Census(period("from"), lastDay, hasSums ? options.bandLimits : null, hasSums && options.amounts);

  const { deathCauses } = options;
  const statuses = new Map<string, PolicyStatus | undefined>();
  const unknown = new Map<string, number>();
  const statusOf = (cause: string): PolicyStatus | undefined => {
    if (deathCauses?.some((each) => sameText(each, cause))) return "DIED";
    const status = isBlank(cause) ? "IN_FORCE" : statusMeant(cause);
    return deathCauses && (!status || status === "DIED") ? "LAPSED" : status;
  };
  let [firstExit, lastExit]: (Day | undefined)[] = [];

  return {
    numbers: ["sumInsured"],
    dates: ["birth", "issue", "exit", "deathDate"],
    add(cell, conventions, rowNumber) {
      const [born, issue, left, death] = this.dates.map((field) => dayIn(cell(field), conventions));
      const noDate = (field: ExperienceField): string => notA("a date with a four-digit year", field, cell(field));
      const hasDate = (field: ExperienceField): boolean => !isBlank(cell(field)) && !isNoExit(cell(field));
      if (columns.birth !== undefined && !born) return noDate("birth");
      if (!issue) return noDate("issue");
      if (!left && hasDate("exit")) return noDate("exit");
      if (!death && hasDate("deathDate")) return noDate("deathDate");
      const issueAge = born ? 0 : Number(/^\d{1,3}(?=([.,]0+)?$)/.exec(cell("issueAge"))?.[0]);
      if (!(issueAge <= MAX_AGE)) return notA("a whole age", "issueAge", cell("issueAge"));

      const cause = cell("cause");
      if (statuses.size > CAUSES_KEPT) statuses.clear();
      if (!statuses.has(cause)) statuses.set(cause, statusOf(cause));
      const status = statuses.get(cause);
      if (!status && !unknown.has(cause) && unknown.size < CAUSES_ASKED_ABOUT) unknown.set(cause, rowNumber);

      const ended = hasDate("exit") ? left : undefined;
      // A death after the policy has ended is outside the study.
      const diedOn =
        hasDate("deathDate") && death && (status === "DIED" || !ended || !isBefore(ended, death)) ? death : undefined;
      const exit = diedOn ?? ended;
      if (exit && (!firstExit || isBefore(exit, firstExit))) firstExit = exit;
      if (exit && (!lastExit || isBefore(lastExit, exit))) lastExit = exit;
      if (!status) return undefined;
      // A policy in force may carry the date on which it is due to end.
      if (columns.cause !== undefined && exit && !diedOn && !isExit(status) && !isBefore(lastDay, exit))
        return "the policy has an exit date, but no cause of exit";
      if (!exit && isExit(status) && (status === "DIED" || !deathCauses))
        return "the policy has a cause of exit, but no exit date";

      const sumInsured = isBlank(cell("sumInsured")) ? null : numberIn(cell("sumInsured"), conventions);
      if (sumInsured === undefined || sumInsured?.lt(ZERO)) return notA("an amount", "sumInsured", cell("sumInsured"));
      const birth = born ?? { ...issue, year: issue.year - issueAge };
      return census.add({ birth, issue, exit, died: diedOn !== undefined || status === "DIED", sumInsured });
    },
    questions() {
      const column = headers[columns.cause ?? -1] ?? "";
      // Under a header such as "died", 0 stands for any other exit as well as for none.
      const flags = [...unknown.keys()].filter(
        (word) => likelyStatus(word, column) === "DIED" && !likelyStatus(word, ""),
      );
      const ofWords =
        flags.length > 0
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
                POLICY_STATUSES,
                likelyStatus(word, column),
              ),
            );
      return hasPeriod ? ofWords : [...ofWords, periodQuestion(firstExit, lastExit, options)];
    },
    finish() {
      const message = `${census.unweighted} policies have no sum insured. They count by lives, and not by amounts.`;
      const notices = [
        ...(columns.birth === undefined ? [ISSUE_AGE_NOTICE] : []),
        ...(census.unweighted > 0 ? [{ code: "SUMS_MISSING", message }] : []),
      ];
      return { rows: census.rows(), notices };
    },
  };
}
