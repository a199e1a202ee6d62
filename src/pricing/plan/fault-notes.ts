import { MAX_AGE } from "../../base/checks.js";

/** The small checks that the faults of a plan's terms are made of. */

export const MOST = {
  covers: 20,
  states: 12,
  transitions: 60,
  factors: 10,
  combinations: 200,
  entries: MAX_AGE + 1,
  frequency: 365,
  text: 100,
};
const NAME = /^[A-Za-z][\w-]{0,59}$/;

export type Note = (field: string, faulty: unknown, message: string) => void;

export const outside = (value: number | undefined, min: number, max: number): boolean =>
  value !== undefined && (value < min || value > max);
export const isText = (text: string | undefined): boolean =>
  text === undefined ||
  (text !== "" && text === text.trim() && text.length <= MOST.text && !/\p{Cc}|\p{Surrogate}/u.test(text));
export const TEXT_RULE = `must be one line of 1 to ${MOST.text} characters, with no space at either end.`;
export const isName = (name: string): boolean => NAME.test(name) && !(name in Object.prototype);
export const NAME_RULE = 'must start with a letter, and go on with letters, digits, "-" or "_".';
export const repeats = (values: readonly unknown[], index: number): boolean =>
  values.slice(0, index).some((value) => String(value) === String(values[index]));

/** Notes whose fields lie under `prefix`. */
export const under =
  (prefix: string, note: Note): Note =>
  (field, faulty, message) =>
    note(prefix + field, faulty, message);
