import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { go, wholeOrNone } from "../../address";
import { type Outcome, request } from "../../api";
import { today } from "../../format";
import { type Ref, type ScenarioInput, StartValuation, type StartValuationMutation } from "../../generated/operations";
import { Action } from "../../parts/action";
import { Field } from "../../parts/fields";
import type { PageProps } from "./page";

const SCENARIOS: ScenarioInput[] = [
  { name: "Mortality +10%", mortalityFactor: "1.1" },
  { name: "Mortality −10%", mortalityFactor: "0.9" },
  { name: "Lapses +25%", lapseFactor: "1.25" },
  { name: "Expenses +10%", expenseFactor: "1.1" },
  { name: "Interest +1 point", interestShift: "0.01" },
  { name: "Interest −1 point", interestShift: "-0.01" },
];

function start(
  portfolio: Ref,
  values: Record<string, string>,
  form: FormData,
): Promise<Outcome<StartValuationMutation>> {
  const scenarios = SCENARIOS.filter(({ name }) => form.getAll("scenario").includes(name));
  if (values.other) scenarios.push({ name: `On ${values.other}`, assumptions: { key: values.other } });
  const idempotencyKey = crypto.getRandomValues(new Uint32Array(4)).join("-");
  const input = {
    portfolio,
    assumptions: { key: values.assumptions ?? "" },
    date: values.date ?? "",
    lifeCapital: "capital" in values,
    scenarios,
    idempotencyKey,
  };
  return request(StartValuation, { input });
}

export function NewRun({ sets, portfolios, parameters: { book, bookVersion } }: PageProps): JSX.Element {
  const [key, setKey] = useState(book ?? portfolios[0]?.[0] ?? "");
  const version = key === book ? wholeOrNone(bookVersion) : undefined;
  return (
    <Action
      column
      send={(values, form) => start({ key, version }, values, form)}
      onDone={({ valuationStart }) => go({ view: "valuations", id: valuationStart?.id })}
    >
      <Field
        name="portfolio"
        label="Book"
        value={key}
        options={portfolios}
        hint={version ? `Version ${version}.` : undefined}
        onInput={setKey}
      />
      <Field name="assumptions" label="Assumptions" options={sets} />
      <Field name="date" label="Valuation date" type="date" value={today()} required />
      <fieldset class="choices">
        <legend>Beside the base</legend>
        <label>
          <input type="checkbox" name="capital" /> Life capital
        </label>
        {SCENARIOS.map(({ name }) => (
          <label key={name}>
            <input type="checkbox" name="scenario" value={name} /> {name}
          </label>
        ))}
      </fieldset>
      <Field name="other" label="And on another set" options={[["", "None"], ...sets]} />
      <button type="submit">Value</button>
    </Action>
  );
}
