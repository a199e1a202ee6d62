import type { FileQuestion } from "../base/file-questions.js";
import { type Problem, Refusal } from "../base/refusal.js";
import { outageOf } from "../catalog/outage.js";
import type { Choice, Unread } from "../formats/sheets.js";
import { SetupError } from "../server/config.js";
import { asFlags, asJson, questionLines } from "./file-questions.js";
import { flagOf } from "./options.js";
import { printable, shellWord } from "./output.js";
import { DRAFT_ENDING } from "./replace-file.js";

const FILE_FAULTS: Record<string, string> = {
  ENOENT: "does not exist",
  EACCES: "may not be opened",
  EISDIR: "is a folder",
  ENOTDIR: "is not in a folder",
  ENOSPC: "does not fit on the disk",
};

/** The flags of `graunt value` that answer a question about a book's file. */
const BOOK_FLAGS = new Map([
  ["columns", "--column NAME=HEADER"],
  ["values", "--value COLUMN:FROM=TO"],
  ["constants", "--constant NAME=VALUE"],
]);

export function flagsOf({ sheet, column, filter }: Choice): string {
  const flags = [
    ...(sheet === null ? [] : ["--sheet", sheet]),
    ...(column === null ? [] : ["--column", column]),
    ...filter.flatMap((each) => ["--filter", `${each.column}=${each.value}`]),
  ];
  return flags.map(shellWord).join(" ");
}

/** A refusal has a line for each of its problems. Any other line break in it comes from a user's text. */
function linesOf({ message, details }: Refusal): string[] {
  if (!Array.isArray(details.problems)) return [message];
  return (details.problems as Problem[])
    .reduce((text, problem) => text.replace(problem.message, () => printable(problem.message)), message)
    .split("\n");
}

function explainRefusal(refusal: Refusal, command: string | undefined): string[] {
  const { field, details } = refusal;
  const {
    candidates,
    unread = [],
    singleYears = [],
    options,
  } = details as { candidates?: Choice[]; unread?: Unread[]; singleYears?: Choice[]; options?: string[] };
  if (details.questions)
    return questionLines(details.questions as FileQuestion[], command === "value" ? asFlags : asJson);
  const lines = linesOf(refusal);
  const flag = command === "value" && BOOK_FLAGS.get(field ?? "");
  if (flag) return [...lines, `  ${flag}`];
  if (command !== "import" && command !== "value")
    return [
      ...lines,
      ...(candidates ?? []).map(
        ({ sheet, column, filter }) =>
          `  ${JSON.stringify({ sheet: sheet ?? undefined, column: column ?? undefined, filter })}`,
      ),
    ];
  if (candidates)
    return [
      `The file holds ${candidates.length} ${candidates.length === 1 ? "table" : "tables"}. Add the flags of one:`,
      ...candidates.map((choice) => `  ${flagsOf(choice)}    # ${choice.label}`),
      ...singleYears
        .slice(-1)
        .flatMap((year) => [
          `Or pick one of its ${singleYears.length} single years, which --list-years lists. The last is:`,
          `  ${flagsOf(year)}    # ${year.label}`,
        ]),
      ...(unread.length > 0 ? [`${unread.length} more cannot be read as they stand:`] : []),
      ...unread.map((choice) => `  ${flagsOf(choice)}    # ${choice.label}: ${choice.reason}`),
    ];
  return options && field ? [...lines, ...options.map((option) => `  ${flagOf(field)} ${option}`)] : lines;
}

/** An expected failure in the user's terms, or undefined for a fault of ours. */
export async function explain(error: unknown, command: string | undefined): Promise<string | undefined> {
  if (error instanceof Refusal) return explainRefusal(error, command).map(printable).join("\n");
  const { code, path, message } = Object(error);
  if (error instanceof SetupError || error instanceof (await import("../audit/verifier.js")).BrokenHistory)
    return message;
  if (FILE_FAULTS[code]) return `${String(path ?? "The file").replace(DRAFT_ENDING, "")} ${FILE_FAULTS[code]}.`;
  if (message === "terminated") return "The server broke off its answer. Nothing was written.";
  return outageOf(error);
}
