import { z } from "zod";
import { Refusal } from "./refusal.js";

/** How the readers of books and of censuses ask about a file: everything at once, each question with its answers. */

const answerSchema = z.object({
  label: z.string().max(500),
  /** What to add to the request's input. `withAnswer` adds it. */
  options: z.record(z.string(), z.unknown()),
});
export type FileAnswer = z.output<typeof answerSchema>;

export const fileQuestionSchema = z.object({
  /** What the question is about. A file gets one question on each subject. */
  subject: z.string().max(500),
  /** The input that the suggested answer sets. */
  field: z.string().max(100),
  message: z.string().max(1000),
  suggested: answerSchema,
  others: z.array(answerSchema),
  /** Nothing in the file speaks for the suggested answer, so it only shows how to answer. */
  isExample: z.boolean(),
});
export type FileQuestion = z.output<typeof fileQuestionSchema>;

export function fileQuestion(
  subject: string,
  message: string,
  [suggested, ...others]: [FileAnswer, ...FileAnswer[]],
  isExample = false,
): FileQuestion {
  return { subject, field: Object.keys(suggested.options)[0] ?? "file", message, suggested, others, isExample };
}

/** Lists and constants grow, and any other option is replaced. */
export function withAnswer(options: Record<string, unknown>, answer: FileAnswer["options"]): Record<string, unknown> {
  const merged = Object.entries(answer).map(([name, value]) => {
    const earlier = options[name];
    if (Array.isArray(earlier) && Array.isArray(value)) return [name, [...earlier, ...value]];
    return [name, name === "constants" ? { ...Object(earlier), ...Object(value) } : value];
  });
  return { ...options, ...Object.fromEntries(merged) };
}

/** The options with every suggestion that the file gives a reason for. */
export const withSuggestions = (
  options: Record<string, unknown>,
  questions: readonly FileQuestion[],
): Record<string, unknown> =>
  questions.reduce((all, { suggested, isExample }) => (isExample ? all : withAnswer(all, suggested.options)), options);

export const MOST_QUESTIONS = 100;

export function questionsRefusal(all: readonly FileQuestion[], details: Record<string, unknown> = {}): Refusal {
  const questions = all
    .filter(({ subject }, index) => all.findIndex((each) => each.subject === subject) === index)
    .slice(0, MOST_QUESTIONS);
  const lines = questions.map(
    ({ message, suggested, isExample }) =>
      `${message} ${isExample ? "For example" : "Suggested"}: ${JSON.stringify(suggested.options)}`,
  );
  const { field, suggested, others = [] } = questions[0] ?? {};
  const options = [suggested, ...others].map((answer) => answer?.options[field ?? ""]);
  return new Refusal("AMBIGUOUS", lines.join("\n"), field, {
    questions,
    ...(options.every((option) => typeof option === "string") && { options }),
    ...details,
  });
}
