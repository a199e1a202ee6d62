import type { JSX } from "preact";
import { forPeople } from "../format";
import type { AxisInput, CardFragment } from "../generated/operations";
import { HeatMap } from "./heat-map";
import type { Asked, Question } from "./questions";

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
  /** What the columns run over, in words. */
  across?: string;
  chosen: { age: number; column: number };
  /** A tariff's arguments. */
  axes: { answers: Record<string, string>; rows: AxisInput; columns?: AxisInput };
}

/** Ages down and terms across, for a product that asks for an age. `stride` is the step between its ages. */
export function cardOf({ questions, answers }: Asked, stride: number): Card | undefined {
  const answered = (name: string): Question | undefined =>
    name in answers ? questions.find((each) => each.name === name) : undefined;
  const [age, term] = [answered("age"), answered("term") ?? answered("premiumTerm")];
  if (!age) return undefined;
  const own = { age: Number(answers.age), term: Number(answers[term?.name ?? ""]) };
  const near = Array.from({ length: stride === 1 ? 46 : 121 }, (_, index) => (stride === 1 ? own.age - 10 : 0) + index);
  const ages = near.filter((each) => allows(age, each) && (each % stride === 0 || each === own.age));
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
    axes: {
      answers,
      rows: { question: "age", values: ages },
      columns: term && terms && { question: term.name, values: terms },
    },
  };
}

export const cellsOf = ({ amounts, rounded }: CardFragment): (string | null)[][] =>
  amounts.map((row, index) =>
    row.map((amount, column) => amount && forPeople(amount, rounded[index]?.[column] ?? amount)),
  );

export const columnsOf = ({ terms }: Card): string[] => terms?.map(yearsLabel) ?? ["Price"];

export function RateCard({ card, tariff }: { card: Card; tariff: CardFragment }): JSX.Element {
  return <HeatMap ages={card.ages} columns={columnsOf(card)} cells={cellsOf(tariff)} chosen={card.chosen} />;
}
