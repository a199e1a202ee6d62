import type { JSX } from "preact";
import { whole, wholeOrNone } from "../../address";
import { useQuery } from "../../api";
import { asWords } from "../../format";
import { ContractGrid, type ContractKind, ContractPrice, type ContractTariffInput } from "../../generated/operations";
import type { Options } from "../../parts/fields";
import { Loaded, Section } from "../../parts/states";
import { HeatMap } from "./heat-map";
import { type FieldSpec, type Page, Pricing, termsWith, useDraft, valuesOf, yearsLabel } from "./pricing";
import { Reserves } from "./reserves";

const KINDS: ContractKind[] = ["ENDOWMENT", "TERM", "WHOLE_LIFE", "PURE_ENDOWMENT", "DEFERRED_ANNUITY"];
function Grid({
  input,
  about,
  age,
  term,
}: {
  input: ContractTariffInput;
  about: string;
  age: number;
  term: number;
}): JSX.Element {
  const query = useQuery(ContractGrid, { input });
  return (
    <Section title="Tariff" graphiql={query.graphiql}>
      <p class="muted">{about} A darker cell is a higher rate, and a dash means that no rate exists.</p>
      <Loaded query={query}>
        {({ tariff }) =>
          tariff && (
            <HeatMap
              ages={tariff.ages}
              columns={tariff.terms.map(yearsLabel)}
              cells={tariff.grossRates}
              chosen={{ age, column: tariff.terms.indexOf(term) }}
            />
          )
        }
      </Loaded>
    </Section>
  );
}

export function Contract({
  page,
  tables,
  loadingSets,
}: {
  page: Page;
  tables: Options;
  loadingSets: Options;
}): JSX.Element {
  const fields: FieldSpec[] = [
    { name: "kind", label: "Contract", value: "ENDOWMENT", options: KINDS.map((name) => [name, asWords(name)]) },
    { name: "table", label: "Table", value: "sult", options: tables },
    { name: "age", label: "Age at entry", value: "40" },
    { name: "term", label: "Term in years", value: "25", when: ({ kind }) => kind !== "WHOLE_LIFE" },
    { name: "sumInsured", label: "Sum insured", value: "100000" },
    { name: "interest", label: "Interest, as a fraction", value: "0.03" },
    {
      name: "premiumTerm",
      label: "Years of premiums",
      value: "",
      hint: "Empty for the whole term. 0 is a single premium.",
    },
    {
      name: "frequency",
      label: "Paid",
      value: "12",
      options: [
        ["1", "Yearly"],
        ["2", "Half-yearly"],
        ["4", "Quarterly"],
        ["12", "Monthly"],
      ],
      when: ({ premiumTerm }) => premiumTerm !== "0",
    },
    { name: "loadings", label: "Loadings", value: "", options: [["", "None"], ...loadingSets] },
    { name: "surrenderCharge", label: "Surrender charge, as a fraction", value: "0" },
  ];
  const values = valuesOf(fields, page.parameters);
  const design = {
    kind: values.kind as ContractKind,
    table: { key: values.table ?? "" },
    interest: values.interest ?? "",
    frequency: whole(values.frequency ?? "1"),
    loadings: values.loadings ? { key: values.loadings } : undefined,
  };
  const input = {
    ...design,
    age: whole(values.age),
    term: wholeOrNone(values.term),
    premiumTerm: wholeOrNone(values.premiumTerm),
    sumInsured: values.sumInsured ?? "",
    surrenderCharge: values.surrenderCharge,
  };
  const query = useQuery(ContractPrice, { input });
  const draft = useDraft(page);
  const wholeLife = design.kind === "WHOLE_LIFE";
  const term = wholeLife ? input.premiumTerm : input.term;

  return (
    <Pricing page={page} fields={fields} query={query} draft={draft}>
      {({ schedule }) => (
        <>
          <Reserves schedule={schedule} />
          <Grid
            age={input.age}
            term={term ?? -1}
            input={{
              ...design,
              premiumTerm: wholeLife ? undefined : input.premiumTerm,
              fromAge: input.age,
              toAge: input.age + Math.min(25, schedule.length - 2),
              terms: termsWith(term, [5, 10, 15, 20, 25, 30, 35, 40]),
            }}
            about={`Gross single or annual rates per mille, by ${wholeLife ? "years of premiums" : "term"}.`}
          />
        </>
      )}
    </Pricing>
  );
}
