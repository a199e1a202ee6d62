import type { JSX } from "preact";
import { forPeople, grouped } from "../format";
import type { AxisInput, CardFragment } from "../generated/operations";
import { type Asked, type Question, without } from "./answers";
import { HeatMap } from "./heat-map";

export const yearsLabel = (years: number): string => (years === 0 ? "Single" : `${years} years`);

/** The usual columns of a grid, with the quote's own among them. */
export const termsWith = (term: number | undefined, usual: readonly number[]): number[] =>
  [...new Set([...usual, term ?? usual[0] ?? 0])].sort((a, b) => a - b);

const USUAL_TERMS = [0, 5, 10, 15, 20, 25, 30, 35, 40];
const allows = ({ min, max }: Question, value: number): boolean =>
  value >= Number(min) && value <= Number(max ?? value);

export interface Card {
  ages: number[];
  terms?: number[];
  /** Set where the columns are the policy without and with this answer. */
  option?: Question;
  /** What the columns run over, in words. */
  across?: string;
  chosen: { age: number; column: number };
  /** A tariff's arguments. */
  axes: { answers: Record<string, string>; rows: AxisInput; columns?: AxisInput };
}

/** The riders that a tariff can leave out: a plan's by their amounts, and a chosen accident rider by its risk. */
export const optionsOf = ({ questions, answers }: Asked): Question[] =>
  questions.filter(({ name }) => /^riders\./.test(name) || (/^accident\.\d+\.risk$/.test(name) && name in answers));

interface CardSettings {
  /** The step between the ages. */
  stride: number;
  /** The name of a rider, for columns that are the policy without that rider and with it. */
  compared?: string;
  /** The policy's age, where it follows from a date of birth. */
  age?: number;
}

/** Ages down and terms across, for a product that asks for an age. The terms are all that any age can take. */
export function cardOf(asked: Asked, { stride, compared, age: datedAge }: CardSettings): Card | undefined {
  const answers = without(asked.answers, "birthDate");
  const open = (name: string): Question | undefined => asked.unnarrowed.find((each) => each.name === name);
  const [age, term] = [open("age"), ["term", "premiumTerm"].filter((name) => name in answers).map(open)[0]];
  if (!age) return undefined;
  const own = { age: Number(answers.age ?? datedAge), term: Number(answers[term?.name ?? ""]) };
  const near = Array.from({ length: stride === 1 ? 46 : 121 }, (_, index) => (stride === 1 ? own.age - 10 : 0) + index);
  const ages = near.filter((each) => allows(age, each) && (each % stride === 0 || each === own.age));
  const rows = { question: "age", values: ages };
  const option = optionsOf(asked).find(({ name }) => name === compared);
  if (option) {
    const values = ["", answers[option.name] ?? String(option.example)];
    return {
      ages,
      option,
      chosen: { age: own.age, column: option.name in answers ? 1 : 0 },
      axes: { answers, rows, columns: { question: option.name, values } },
    };
  }
  // A single premium cannot be paid in instalments, so it has no place beside them.
  const usual = USUAL_TERMS.filter(
    (each) => term && allows(term, each) && (each > 0 || Number(answers.frequency ?? 1) === 1),
  );
  const terms = term && termsWith(own.term, usual);
  return {
    ages,
    terms,
    across: term?.label.toLowerCase(),
    chosen: { age: own.age, column: terms?.indexOf(own.term) ?? 0 },
    axes: { answers, rows, columns: term && terms && { question: term.name, values: terms } },
  };
}

export const cellsOf = ({ amounts, rounded }: CardFragment): (string | null)[][] =>
  amounts.map((row, index) =>
    row.map((amount, column) => amount && forPeople(amount, rounded[index]?.[column] ?? amount)),
  );

export function columnsOf({ terms, option, axes }: Card): string[] {
  if (!option) return terms?.map(yearsLabel) ?? ["Price"];
  const value = String(axes.columns?.values.at(-1));
  return ["Without", `With ${option.choices?.find((each) => each.value === value)?.label ?? grouped(value)}`];
}

/** A date of birth can put a life in another cohort than its age does, so a cell is marked only if it holds `price`. */
export function RateCard({ card, tariff, price }: { card: Card; tariff: CardFragment; price?: string }): JSX.Element {
  const own = tariff.amounts[card.ages.indexOf(card.chosen.age)]?.[card.chosen.column];
  const chosen = price === undefined || Number(own) === Number(price) ? card.chosen : undefined;
  return <HeatMap ages={card.ages} columns={columnsOf(card)} cells={cellsOf(tariff)} chosen={chosen} />;
}
