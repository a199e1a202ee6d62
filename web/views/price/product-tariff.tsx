import type { JSX } from "preact";
import { useQuery } from "../../api";
import { forPeople } from "../../format";
import { ProductGrid, type ProductPriceQueryVariables } from "../../generated/operations";
import { Downloads } from "../../parts/download";
import { Loaded, Section } from "../../parts/states";
import { HeatMap } from "./heat-map";
import { termsWith, yearsLabel } from "./pricing";
import type { Question } from "./questions";

interface Props {
  quote: ProductPriceQueryVariables;
  questions: readonly Question[];
  label: string;
}

const USUAL_TERMS = [0, 5, 10, 15, 20, 25, 30, 35, 40];
const allows = ({ min, max }: Question, value: number): boolean =>
  value >= Number(min) && value <= Number(max ?? value);

function ByAge({
  quote,
  label,
  age,
  term,
}: Omit<Props, "questions"> & { age: Question; term?: Question }): JSX.Element {
  const answers: Record<string, string> = Object(quote.answers);
  const own = { age: Number(answers.age), term: Number(answers[term?.name ?? ""]) };
  const ages = Array.from({ length: 46 }, (_, index) => own.age - 10 + index).filter((each) => allows(age, each));
  // A single premium cannot be paid in instalments, so it has no place beside them.
  const usual = USUAL_TERMS.filter(
    (each) => term && allows(term, each) && (each > 0 || Number(answers.frequency ?? 1) === 1),
  );
  const terms = term && termsWith(own.term, usual);
  const columns = term && terms && { question: term.name, values: terms };
  const query = useQuery(ProductGrid, { ...quote, rows: { question: "age", values: ages }, columns });
  const parameters = {
    ...answers,
    version: String(quote.product.version),
    rows: `age:${ages[0]}..${ages.at(-1)}`,
    ...(columns && { columns: `${columns.question}:${columns.values}` }),
  };
  return (
    <Section title="Tariff" graphiql={query.graphiql}>
      <p class="muted">
        {label}, by age{term && ` and ${term.label.toLowerCase()}`}. A darker cell is a higher figure, and a dash means
        that there is no price.{" "}
        <Downloads path={`grids/${quote.product.key}`} parameters={parameters} formats={["csv", "xlsx"]} />
      </p>
      <Loaded query={query}>
        {({ tariff }) =>
          tariff && (
            <HeatMap
              ages={ages}
              columns={terms?.map(yearsLabel) ?? [label]}
              cells={tariff.amounts.map((row, index) =>
                row.map((amount, column) => amount && forPeople(amount, tariff.rounded[index]?.[column] ?? amount)),
              )}
              chosen={{ age: own.age, column: terms?.indexOf(own.term) ?? 0 }}
            />
          )
        }
      </Loaded>
    </Section>
  );
}

/** Ages down and terms across, for a product that asks for an age. */
export function ProductTariff({ quote, questions, label }: Props): JSX.Element | null {
  const answered = (name: string): Question | undefined =>
    name in Object(quote.answers) ? questions.find((each) => each.name === name) : undefined;
  const age = answered("age");
  return age ? (
    <ByAge quote={quote} label={label} age={age} term={answered("term") ?? answered("premiumTerm")} />
  ) : null;
}
