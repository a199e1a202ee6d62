import type { FileAnswer, FileQuestion } from "../base/file-questions.js";
import { flagOf } from "./options.js";
import { shellWord } from "./output.js";

/** Prints the questions about a file, with each answer as it is to be given. */

const OTHERS_SHOWN = 6;

function wordsOf(name: string, value: unknown): string[] {
  if (name === "constants") return Object.entries(Object(value)).flatMap((pair) => ["--constant", pair.join("=")]);
  if (name === "product") return ["--product", String(Object(value).key)];
  if (!Array.isArray(value)) return [flagOf(name), String(value)];
  return value.flatMap((each) =>
    name === "columns"
      ? ["--column", `${each.name}=${each.header}`]
      : ["--value", `${each.column}:${each.from}=${each.to}`],
  );
}

/** An answer as flags of `graunt value`. */
export const asFlags = ({ options }: FileAnswer): string =>
  Object.entries(options)
    .flatMap(([name, value]) => wordsOf(name, value))
    .map(shellWord)
    .join(" ");

/** An answer as it stands in a recipe's `file`. */
export const asJson = ({ options }: FileAnswer): string => JSON.stringify(options);

export function questionLines(questions: readonly FileQuestion[], written: (answer: FileAnswer) => string): string[] {
  const lines = questions.flatMap(({ message, suggested, others, isExample }, index) => [
    `${index + 1}. ${message}`,
    `   ${isExample ? "For example" : "Suggested"}: ${written(suggested)}    # ${suggested.label}`,
    ...others
      .filter((_, place) => place < OTHERS_SHOWN - 1 || place === others.length - 1)
      .map((answer) => `   Or: ${written(answer)}    # ${answer.label}`),
  ]);
  const sure = questions.filter(({ isExample }) => !isExample);
  const all =
    sure.length > 1 && written === asFlags
      ? ["If the suggested answers are right, add:", `   ${sure.map(({ suggested }) => written(suggested)).join(" ")}`]
      : [];
  return [
    `The file leaves ${questions.length === 1 ? "one question" : `${questions.length} questions`} open, so nothing was stored.`,
    ...lines,
    ...all,
  ];
}
