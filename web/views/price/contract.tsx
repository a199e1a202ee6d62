import type { ComponentChildren, JSX } from "preact";
import { edit, type Parameters, whole, wholeOrNone } from "../../address";
import { useQuery } from "../../api";
import { asWords } from "../../format";
import { ContractGrid, type ContractKind, ContractPrice, type ContractTariffInput } from "../../generated/operations";
import { Field, type FieldProps, type Options } from "../../parts/fields";
import { HeatMap } from "../../parts/heat-map";
import { termsWith, yearsLabel } from "../../parts/rate-card";
import { Reserves, SurrenderValues } from "../../parts/reserves";
import { Loaded, Section } from "../../parts/status";
import { TableField } from "../../parts/table-field";
import { Pricing } from "./pricing";

/** `value` is the field's first value. */
type FieldSpec = FieldProps & { when?(values: Parameters): boolean };

/** The values of the fields that apply: from the address, or else their first ones. */
function valuesOf(fields: readonly FieldSpec[], parameters: Parameters): Parameters {
  const all = Object.fromEntries(fields.map(({ name, value }) => [name, parameters[name] ?? value]));
  return Object.fromEntries(fields.filter(({ when }) => when?.(all) ?? true).map(({ name }) => [name, all[name]]));
}

/** A blank for each field that no longer applies, which takes its entry out of the address. */
function lapsedBy(fields: readonly FieldSpec[], parameters: Parameters): Parameters {
  const values = valuesOf(fields, parameters);
  return Object.fromEntries(fields.filter(({ name }) => !(name in values)).map(({ name }) => [name, undefined]));
}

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
      <p class="muted">{about} A stronger shade is a higher rate, and a dash means that no rate exists.</p>
      <Loaded query={query}>
        {({ tariff }) =>
          tariff && (
            <HeatMap
              ages={tariff.ages}
              columns={tariff.terms.map(yearsLabel)}
              cells={tariff.grossRates}
              places={2}
              chosen={{ age, column: tariff.terms.indexOf(term) }}
            />
          )
        }
      </Loaded>
    </Section>
  );
}

export function Contract({
  parameters,
  picker,
  loadingSets,
}: {
  parameters: Parameters;
  picker: ComponentChildren;
  loadingSets: Options;
}): JSX.Element {
  const fields: FieldSpec[] = [
    { name: "kind", label: "Contract", value: "ENDOWMENT", options: KINDS.map((name) => [name, asWords(name)]) },
    { name: "table", label: "Table", value: "sult" },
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
  const values = valuesOf(fields, parameters);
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
  const form = fields
    .filter(({ name }) => name in values)
    .map((field) => {
      const Own = field.name === "table" ? TableField : Field;
      return (
        <Own
          {...field}
          key={field.name}
          numeric={Own === Field}
          value={values[field.name]}
          fault={query.outcome?.fault}
          onInput={(value) => edit(field.name, value, lapsedBy(fields, { ...parameters, [field.name]: value }))}
        />
      );
    });
  const policy = fields
    .flatMap(({ name, label, options }) =>
      values[name] ? `${label}: ${options?.find(([value]) => value === values[name])?.[1] ?? values[name]}` : [],
    )
    .join(", ");
  const wholeLife = design.kind === "WHOLE_LIFE";
  const term = wholeLife ? input.premiumTerm : input.term;

  return (
    <Pricing policy={policy} title="A standard contract" form={[picker, form]} fields={fields} query={query}>
      {({ schedule }) => (
        <>
          <Reserves schedule={schedule} graphiql={query.graphiql} />
          <SurrenderValues schedule={schedule} graphiql={query.graphiql} />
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
