import type { Fault, Outcome } from "../../../api";
import { labelOf } from "../../../format";
import { LISTS, listIn, NUMBERS } from "./input";

/** What is wrong with a set's entries, in the form's own words. */

const LABELS = new Map([
  ...Object.keys(NUMBERS).map((name) => [name, labelOf(name)] as const),
  ...Object.entries(LISTS).map(([name, [label]]) => [name, label] as const),
]);

const isNumber = (text: string): boolean => /^[\d.e+-]+$/i.test(text) && Number.isFinite(Number(text));

function remedyFor(text: string): string {
  if (text.includes("%")) return "Write a percentage as a fraction, such as 0.02 for 2%.";
  return text.includes(",")
    ? "Write a decimal point and no commas, as in 0.35 or 1200."
    : "Write it as in 0.35 or 1200.";
}

/** Every entry that is not a number. The server would name only the first. */
export function numberFault(entries: Record<string, string>): Fault | undefined {
  const problems = [...LABELS].flatMap(([field, label]) => {
    const text = entries[field]?.trim() ?? "";
    const bad = (field in LISTS ? (listIn(text) ?? []) : [text]).find((each) => each && !isNumber(each));
    return bad ? { field, message: `${label}: "${bad}" is not a number. ${remedyFor(bad)}` } : [];
  });
  const labels = problems.map(({ field }) => LABELS.get(field)).join(", ");
  const message = `The set can be stored once these entries are mended: ${labels}.`;
  return problems.length > 0 ? { code: "BAD_USER_INPUT", message, problems } : undefined;
}

/** The server's refusal, under the label of the field that it is about. */
export function labelled<Data>(outcome: Outcome<Data>): Outcome<Data> {
  const { fault } = outcome;
  const name = fault?.field?.split(".")[0] ?? "";
  const label = LABELS.get(name);
  if (!fault || !label) return outcome;
  return { fault: { ...fault, message: `${label}: ${fault.message.replace(new RegExp(`^${name}[.\\d]*: `), "")}` } };
}
