import { isPlainObject } from "../base/input.js";
import { type AnswerProblem, choiceFault, type Fault, type Option, problemOf, REQUIRED } from "./problems.js";
import type { Leaf, Shape } from "./shape.js";
import { thousandsFault } from "./thousands.js";
import { inPlainNotation } from "./typed-text.js";
import { phrase } from "./wording/phrase.js";
import { ENGLISH, type Wording } from "./wording/wording.js";

/** A customer's answers, as a form sends them: nested or by path, and with numbers as text if need be. */

/** Values of the right types, by path. */
export type Answers = ReadonlyMap<string, unknown>;

/** The entries that a list of answers may have. */
export const MOST_LISTED = 100;
const INDEX = /^(0|[1-9]\d?)$/;
const BOOLEANS = new Map<unknown, boolean>([
  [true, true],
  ["true", true],
  ["yes", true],
  [false, false],
  ["false", false],
  ["no", false],
]);
const BASIS_FIELDS = new Set(["loadings", "customLoadings", "product", "table"]);

/** One entry of an answer that may be a list. */
const entryOf = (shape: Shape): Shape => ({ ...shape, orList: false, required: false });

function shapeIn(shape: Shape | undefined, name: string): Shape | undefined {
  if (shape?.kind === "LIST") return INDEX.test(name) ? shape.item : undefined;
  if (shape?.orList) return INDEX.test(name) ? entryOf(shape) : undefined;
  const field = shape?.kind === "GROUP" ? shape.fields.get(name) : undefined;
  return field?.notAsked ? undefined : field;
}

export const shapeAt = (shape: Shape, path: string): Shape | undefined => path.split(".").reduce(shapeIn, shape);

export function leafAt(shape: Shape, path: string): Leaf | undefined {
  const own = shapeAt(shape, path);
  return own?.kind === "GROUP" || own?.kind === "LIST" ? undefined : own;
}

export const isBlankAnswer = (value: unknown): boolean =>
  value == null || (typeof value === "string" && value.trim() === "");

/** The value, or undefined where it is not of the leaf's type. */
export function readLeaf(leaf: Leaf, given: unknown): unknown {
  const value = typeof given === "string" ? given.trim() : given;
  if (leaf.kind === "BOOLEAN") return BOOLEANS.get(typeof value === "string" ? value.toLowerCase() : value);
  if (leaf.kind === "INTEGER")
    return /^[+-]?\d{1,9}$/.test(typeof value === "object" ? "" : String(value)) ? Number(value) + 0 : undefined;
  if (leaf.kind === "CHOICE") return leaf.values?.find((each) => typeof value !== "object" && each === String(value));
  return leaf.schema.safeParse(value).data;
}

export const choicesOf = (question: string, { values, choices }: Leaf, wording: Wording): Option[] | undefined =>
  values?.map((value) => ({ value, label: wording.choice(question, value, choices?.[value]?.[0] ?? value) }));

function typeFault(question: string, leaf: Leaf, wording: Wording): Fault {
  switch (leaf.kind) {
    case "INTEGER":
      return { code: "NOT_A_WHOLE_NUMBER", phrase: phrase("{label} must be a whole number.") };
    case "DECIMAL":
      return {
        code: "NOT_A_NUMBER",
        phrase: leaf.money
          ? phrase("{label} must be an amount, written as 25000 or 25000.50.")
          : phrase("{label} must be a number, written as 0.03."),
      };
    case "DATE":
      return { code: "NOT_A_DATE", phrase: phrase("{label} must be a real date, written as 1980-05-31.") };
    case "BOOLEAN":
      return { code: "NOT_A_BOOLEAN", phrase: phrase("{label} must be true or false.") };
    case "CHOICE": {
      const fault = choiceFault(choicesOf(question, leaf, wording) ?? [], wording);
      // A customer picks a label. The author of a product file or a book, who has no wording, must write the value.
      if (wording !== ENGLISH) return fault;
      return {
        ...fault,
        phrase: phrase("{label} must be one of {allowed}.", { allowed: leaf.values?.join(", ") ?? "" }),
      };
    }
    case "TEXT":
      return { code: "WRONG_TYPE", phrase: phrase("{label} must be a text.") };
  }
}

export const typeProblem = (question: string, leaf: Leaf, wording = ENGLISH): AnswerProblem =>
  problemOf(question, wording.label(question, leaf), typeFault(question, leaf, wording), wording);

/** What a customer has given for one question, or else why it cannot be read. */
export function readAnswer(
  question: string,
  leaf: Leaf,
  given: unknown,
  wording: Wording,
): { answer?: unknown; problem?: AnswerProblem } {
  const unclear = leaf.money && thousandsFault(given, leaf.places);
  if (unclear) return { problem: problemOf(question, wording.label(question, leaf), unclear, wording) };
  const answer = readLeaf(leaf, inPlainNotation(given, leaf, wording.tag));
  return answer === undefined ? { problem: typeProblem(question, leaf, wording) } : { answer };
}

export function unknownQuestion(path: string, wording: Wording): AnswerProblem {
  const field = path.slice(0, 100);
  const words = BASIS_FIELDS.has(field.split(".")[0] ?? "")
    ? phrase("The product has its own tables and loadings, so {label} is no answer. Leave it out.")
    : phrase('This product does not ask for "{label}". Leave it out.');
  return problemOf(field, field, { code: "UNKNOWN_QUESTION", phrase: words }, wording);
}

const ANSWERED_TWICE: Fault = { code: "ANSWERED_TWICE", phrase: phrase("{label} is answered twice.") };
const NOT_A_LIST: Fault = { code: "WRONG_TYPE", phrase: phrase("{label} must be a list.") };
const NOT_AN_OBJECT: Fault = {
  code: "WRONG_TYPE",
  phrase: phrase("{label} must be an object with an entry for each answer."),
};

/** Whether an answer that may be a list has been given both as one value and as a list. */
const isAnsweredOtherwise = (answers: Answers, path: string, { orList }: Shape): boolean =>
  orList === false
    ? answers.has(path.slice(0, path.lastIndexOf(".")))
    : !!orList && [...answers.keys()].some((other) => other.startsWith(`${path}.`));

/** A blank answer counts as none. */
export function readAnswers(
  shape: Shape,
  given: unknown,
  wording = ENGLISH,
): { answers: Map<string, unknown>; problems: AnswerProblem[] } {
  const answers = new Map<string, unknown>();
  const problems: AnswerProblem[] = [];
  const note = (field: string, own: Shape, fault: Fault): void =>
    void problems.push(problemOf(field, wording.label(field, own), fault, wording));
  const read = (own: Shape | undefined, path: string, value: unknown): void => {
    if (isBlankAnswer(value)) return;
    if (!own) problems.push(unknownQuestion(path, wording));
    else if (own.orList && Array.isArray(value))
      for (const [index, entry] of value.entries()) {
        if (isBlankAnswer(entry)) note(`${path}.${index}`, own, REQUIRED);
        else read(shapeIn(own, String(index)), `${path}.${index}`, entry);
      }
    else if (own.kind !== "GROUP" && own.kind !== "LIST") {
      const { answer, problem } = readAnswer(path, own, value, wording);
      if (problem) problems.push(problem);
      else if (answers.has(path) || isAnsweredOtherwise(answers, path, own)) note(path, own, ANSWERED_TWICE);
      else answers.set(path, answer);
    } else if (isPlainObject(value) || (own.kind === "LIST" && Array.isArray(value))) {
      for (const [name, part] of Object.entries(value)) read(shapeAt(own, name), path ? `${path}.${name}` : name, part);
    } else note(path || "answers", own, own.kind === "LIST" ? NOT_A_LIST : NOT_AN_OBJECT);
  };
  read(shape, "", given);
  return { answers, problems };
}

/** A copy of an input with one value changed. */
export function withAnswer(input: unknown, [name = "", ...rest]: readonly string[], value: unknown): object {
  const own = rest.length === 0 ? value : withAnswer(Object(input)[name], rest, value);
  if (!Array.isArray(input) && !(input === undefined && INDEX.test(name))) return { ...Object(input), [name]: own };
  return Object.assign([...(input ?? [])], { [name]: own });
}

export function nested(answers: Answers): object {
  let input: Record<string, unknown> = {};
  for (const [path, value] of answers) {
    if (path.includes(".")) input = Object(withAnswer(input, path.split("."), value));
    else input[path] = value;
  }
  return input;
}
