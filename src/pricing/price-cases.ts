import type { ColumnCache } from "../actuarial/column-cache.js";
import { MAX_AMOUNT } from "../base/checks.js";
import { Decimal } from "../base/decimal.js";
import { range } from "../base/lists.js";
import { isUnpriced } from "../base/refusal.js";
import { readAnswers } from "./answers.js";
import { Form, type Question } from "./form.js";
import type { Method } from "./method.js";
import { type DatedBasis, inputOf, shapeFor } from "./storefront.js";

/**
 * The sample policies that show every way in which a product's prices can move. There is one case for each combination
 * of the main choices, such as sex and smoking. Every other answer, such as a rider, a frequency or an amount band,
 * is varied one at a time: once, and again for each combination in which it reads other tables.
 */

type Texts = Record<string, string>;

export interface Span {
  min: number;
  max: number;
}

export interface PriceCase {
  /** The main choices. */
  choices: Texts;
  /** The other answers that set this case apart. */
  varied: Texts;
  /** Those two, with an example for every other question that needs an answer. */
  answers: Texts;
  /** Such as "Sex: Male, Smoker: Yes". */
  label: string;
  ages?: Span;
  terms?: Span;
  /** Where the case gives a date of birth in place of each age: the day on which the insured turned that age. */
  lastBirthday?: string;
}

/** A whole number with no more values than this is tried at each of them. */
const FEW_VALUES = 12;

const hasChoices = ({ choices, type }: Question): boolean => choices !== null || type === "BOOLEAN";
const isAlwaysAnswered = (question: Question): boolean => question.required || question.default !== null;
const isMainChoice = (question: Question): boolean =>
  hasChoices(question) && isAlwaysAnswered(question) && question.name !== "frequency" && !question.name.includes(".");

function valuesToTry(question: Question, steps: readonly Decimal[]): string[] {
  const { name, type, choices, required, example, min, max } = question;
  if (hasChoices(question)) return choices?.map(({ value }) => String(value)) ?? ["false", "true"];
  if (type === "DATE" || name === "age" || name === "term") return [];
  if (type === "INTEGER" && min && max?.minus(min).lt(FEW_VALUES))
    return range(min.toNumber(), max.toNumber()).map(String);
  const limits = {
    MONEY: [...steps, min?.gt(1) && min, max?.lt(MAX_AMOUNT) && max],
    INTEGER: [min, required && max],
    DECIMAL: required ? [min, max] : [String(example) === String(question.default) && max],
  }[type as "MONEY" | "INTEGER" | "DECIMAL"];
  return [example, ...limits.filter((limit) => limit instanceof Decimal)].flatMap((value) =>
    value === null ? [] : String(value),
  );
}

function labelOf(questions: readonly Question[], answers: Texts): string {
  return Object.entries(answers)
    .map(([name, value]) => {
      const { label = name, choices, type } = questions.find((each) => each.name === name) ?? {};
      const chosen = choices?.find((each) => String(each.value) === value)?.label;
      return `${label}: ${chosen ?? (type === "BOOLEAN" ? (value === "true" ? "Yes" : "No") : value)}`;
    })
    .join(", ");
}

function spanOf(questions: readonly Question[], name: string): Span | undefined {
  const { min, max } = questions.find((each) => each.name === name) ?? {};
  return min && max ? { min: min.toNumber(), max: max.toNumber() } : undefined;
}

interface Explored {
  choices: Texts;
  varied: Texts;
  answers: Texts;
  questions: readonly Question[];
  roles: readonly string[];
}

class CaseFinder {
  readonly #tried = new Set<string>();

  constructor(
    private readonly method: Method,
    private readonly basis: DatedBasis,
    private readonly cache: ColumnCache,
    private readonly steps: readonly Decimal[],
    private readonly beforeForm: () => unknown,
  ) {}

  /** With `examples`, each required question that is open takes its example, and narrows the questions after it. */
  async #form(given: Texts, examples: boolean): Promise<Form> {
    await this.beforeForm();
    const shape = shapeFor(this.method, this.basis.terms);
    const form = new Form(shape, readAnswers(shape, given).answers, this.basis.today, examples ? new Map() : undefined);
    this.method.questions?.(form, this.basis, this.cache);
    return form;
  }

  async #explore(choices: Texts, varied: Texts): Promise<Explored | undefined> {
    const given = { ...choices, ...varied };
    const { questions, problems } = await this.#form(given, true);
    if (problems.some(({ field }) => field in varied)) return undefined;
    const answers = { ...given };
    for (const question of questions) {
      // A default choice is written out, because another version of the product may have another default.
      const value = question.required ? question.example : hasChoices(question) ? question.default : null;
      if (value !== null) answers[question.name] ??= String(value);
    }
    return { choices, varied, answers, questions, roles: this.#rolesRead(answers) };
  }

  #rolesRead(given: Texts): string[] {
    const { method, basis } = this;
    try {
      const { answers } = readAnswers(shapeFor(method, basis.terms), given);
      return method.roles(inputOf(method, basis, answers), basis.terms, (role) => Object.hasOwn(basis.tables, role));
    } catch (error) {
      if (!isUnpriced(error)) throw error;
      return [];
    }
  }

  async #combinations(choices: Texts): Promise<Texts[]> {
    const { questions } = await this.#form(choices, true);
    const open = questions.find((question) => isMainChoice(question) && !(question.name in choices));
    if (!open) return [choices];
    const all: Texts[] = [];
    for (const value of valuesToTry(open, []))
      all.push(...(await this.#combinations({ ...choices, [open.name]: value })));
    return all;
  }

  /** Breadth first, since an answer can open further questions, as a rider on a second life does. */
  async #variations(plain: Explored): Promise<Explored[]> {
    const queue = [{ explored: plain, handled: new Set(Object.keys(plain.choices)) }];
    for (const { explored, handled } of queue) {
      const opened = explored.questions.filter(({ name }) => !handled.has(name));
      const handledAfter = new Set([...handled, ...opened.map(({ name }) => name)]);
      for (const question of opened) {
        const { name } = question;
        for (const value of new Set(valuesToTry(question, name === this.method.amount?.field ? this.steps : []))) {
          if (value === (explored.answers[name] ?? String(question.default))) continue;
          const varied = await this.#explore(plain.choices, { ...explored.varied, [name]: value });
          const ownRoles = varied?.roles.filter((role) => !plain.roles.includes(role));
          // The second place in a list of riders offers the same riders as the first.
          const what = `${name.replace(/\.\d+\./, ".")}=${question.required && !hasChoices(question) ? placeOf(question, value) : value} ${ownRoles}`;
          if (!varied || this.#tried.has(what)) continue;
          this.#tried.add(what);
          queue.push({ explored: varied, handled: handledAfter });
        }
      }
    }
    return queue.slice(1).map(({ explored }) => explored);
  }

  async cases(): Promise<PriceCase[]> {
    const [plain, variations]: [Explored[], Explored[]] = [[], []];
    for (const choices of await this.#combinations({})) {
      const explored = await this.#explore(choices, {});
      if (!explored) continue;
      plain.push(explored);
      variations.push(...(await this.#variations(explored)));
    }
    const cases: PriceCase[] = [];
    for (const { choices, varied, answers, questions } of [...plain, ...variations]) {
      const given = { ...choices, ...varied };
      const widest = (await this.#form(given, false)).questions;
      const label = labelOf(questions, given) || "The standard policy";
      cases.push({ choices, varied, answers, label, ages: spanOf(widest, "age"), terms: spanOf(widest, "term") });
    }
    return cases;
  }
}

/** A limit differs from one combination to the next, and trying it once is enough. */
const placeOf = ({ min, max }: Question, value: string): string =>
  min?.eq(value) ? "min" : max?.eq(value) ? "max" : value;

/** `steps` are amounts at which a price changes its rate. `beforeForm` lets the caller charge for the work, and pause it. */
export const priceCases = (
  method: Method,
  basis: DatedBasis,
  cache: ColumnCache,
  steps: readonly Decimal[],
  beforeForm: () => unknown,
): Promise<PriceCase[]> => new CaseFinder(method, basis, cache, steps, beforeForm).cases();
