import { Refusal } from "../base/refusal.js";
import { outageOf } from "../catalog/outage.js";
import type { Choice, Unread } from "../formats/sheets.js";
import { SetupError } from "../server/config.js";
import { flagOf } from "./options.js";
import { shellWord } from "./output.js";

const FILE_FAULTS: Record<string, string> = {
  ENOENT: "does not exist",
  EACCES: "may not be opened",
  EISDIR: "is a folder",
  ENOTDIR: "is not in a folder",
  ENOSPC: "does not fit on the disk",
};

export function flagsOf({ sheet, column, filter }: Choice): string {
  const flags = [
    ...(sheet === null ? [] : ["--sheet", sheet]),
    ...(column === null ? [] : ["--column", column]),
    ...filter.flatMap((each) => ["--filter", `${each.column}=${each.value}`]),
  ];
  return flags.map(shellWord).join(" ");
}

function explainRefusal({ message, field, details }: Refusal, command: string | undefined): string {
  const {
    candidates,
    unread = [],
    options,
  } = details as { candidates?: Choice[]; unread?: Unread[]; options?: string[] };
  if (command === "value" && field === "columns") return `${message}\n  --column NAME=HEADER`;
  if (command !== "import" && command !== "value")
    return [
      message,
      ...(candidates ?? []).map(
        ({ sheet, column, filter }) =>
          `  ${JSON.stringify({ sheet: sheet ?? undefined, column: column ?? undefined, filter })}`,
      ),
    ].join("\n");
  if (candidates)
    return [
      `The file holds ${candidates.length} tables. Add the flags of one:`,
      ...candidates.map((choice) => `  ${flagsOf(choice)}    # ${choice.label}`),
      ...(unread.length > 0 ? [`${unread.length} more cannot be read as they stand:`] : []),
      ...unread.map((choice) => `  ${flagsOf(choice)}    # ${choice.label}: ${choice.reason}`),
    ].join("\n");
  return options && field
    ? `${message}\n${options.map((option) => `  ${flagOf(field)} ${option}`).join("\n")}`
    : message;
}

/** An expected failure in the user's terms, or undefined for a fault of ours. */
export async function explain(error: unknown, command: string | undefined): Promise<string | undefined> {
  if (error instanceof Refusal) return explainRefusal(error, command);
  const { code, path, message } = Object(error);
  if (error instanceof SetupError || error instanceof (await import("../audit/verifier.js")).BrokenHistory)
    return message;
  if (FILE_FAULTS[code]) return `${String(path ?? "The file").replace(/\.\w{8}\.partial$/, "")} ${FILE_FAULTS[code]}.`;
  if (message === "terminated") return "The server broke off its answer. Nothing was written.";
  return outageOf(error);
}
