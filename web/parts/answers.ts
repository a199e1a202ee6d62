import type { Parameters } from "../address";
import type { Outcome } from "../api";
import type { AskedFragment } from "../generated/operations";

/** Which of a user's entries answer a product's questions. An entry that no longer applies is never sent. */

export type Question = AskedFragment;
type Entries = Record<string, string>;

export interface Asked {
  questions: readonly Question[];
  /** An entry for each question, which may be blank. */
  entries: Entries;
  /** The entries that are not blank. */
  answers: Entries;
  /** The questions with the age and the term still open, whose limits hold for a whole tariff. */
  unnarrowed: readonly Question[];
}

/** Each example may open further questions. Products need two or three rounds. */
const MOST_ROUNDS = 6;
const RIDER_ENTRY = /^accident\.(\d+)\.(.+)$/;

/** A whole-life rider is chosen by its risk, and a blank risk takes the whole rider off. */
export const isRiderChoice = (name: string): boolean => RIDER_ENTRY.exec(name)?.[2] === "risk";

export const without = <Text>(entries: Record<string, Text>, ...names: (string | undefined)[]): Record<string, Text> =>
  Object.fromEntries(Object.entries(entries).filter(([name]) => !names.includes(name)));

const filledIn = (entries: Entries): Entries => Object.fromEntries(Object.entries(entries).filter(([, text]) => text));

/** A date of birth takes the place of an age, and the riders that remain close ranks. */
function consistent(entered: Parameters): Entries {
  const riders = Object.keys(entered)
    .filter((name) => isRiderChoice(name) && entered[name])
    .map((name) => Number(RIDER_ENTRY.exec(name)?.[1]))
    .sort((a, b) => a - b);
  return Object.fromEntries(
    Object.entries(entered).flatMap(([name, text = ""]) => {
      if (/(^|\.)age$/.test(name) && entered[name.replace(/age$/, "birthDate")]) return [];
      const [, index, field] = RIDER_ENTRY.exec(name) ?? [];
      if (!field) return [[name, text]];
      return riders.includes(Number(index)) ? [[`accident.${riders.indexOf(Number(index))}.${field}`, text]] : [];
    }),
  );
}

/** The entry for one question, or undefined where `sent` held a choice that is no longer on offer. */
function entryFor(question: Question, entered: Entries, sent: Entries): string | undefined {
  const { name, type, choices, required, example, default: fallback } = question;
  const [own, first] = [entered[name], required || fallback !== null ? String(example ?? "") : ""];
  if (type === "BOOLEAN" && own === "yes") return "true";
  if (!choices || !own) return choices ? first : (own ?? first);
  const choice = choices.find(({ value }) => String(value) === own || Number(value) === Number(own));
  if (choice) return String(choice.value);
  // The question may be on the list only because it was answered, so the next round goes without the answer.
  return sent[name] === own ? undefined : first;
}

/** The questions that apply, with an example in each that is still open. `solved` is left for a budget to answer. */
export async function ask<Data>(
  load: (answers: Entries) => Promise<Outcome<Data>>,
  questionsIn: (data: Data) => readonly Question[] | undefined,
  given: Parameters,
  solved?: string,
): Promise<Outcome<Asked & { form: Data }>> {
  const entered = consistent(given);
  let sent = filledIn(without(entered, solved));
  for (let round = 1; ; round++) {
    const { data: form, fault } = await load(sent);
    if (fault) return { fault };
    const questions = (questionsIn(form) ?? []).filter(({ name }) => name !== solved);
    const entries = Object.fromEntries(questions.map((each) => [each.name, entryFor(each, entered, sent) ?? ""]));
    const answers = filledIn(entries);
    const isSettled = Object.keys({ ...sent, ...answers }).every((name) => sent[name] === answers[name]);
    sent = answers;
    if (!isSettled && round < MOST_ROUNDS) continue;
    const open = await load(without(answers, "age", "birthDate", "term", "premiumTerm"));
    return {
      data: { questions, entries, answers, form, unnarrowed: (open.data && questionsIn(open.data)) ?? questions },
    };
  }
}

/** The answers as the form shows them, such as "Sex: Male, Age at entry: 40". */
export const answersInWords = ({ questions, answers }: Asked): string =>
  questions
    .filter(
      ({ name, default: fallback, askedOf }) =>
        name in answers && (askedOf === "CUSTOMER" || answers[name] !== String(fallback)),
    )
    .map(
      ({ name, label, choices }) =>
        `${label}: ${choices?.find(({ value }) => String(value) === answers[name])?.label ?? answers[name]}`,
    )
    .join(", ");
