import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { go, whole, wholeOrNone } from "../../../address";
import { request, useQuery } from "../../../api";
import { today } from "../../../format";
import {
  type BookReserveInput,
  EarlierRuns,
  type Ref,
  type ReserveFloor,
  type ReserveMethod,
  type ScenarioInput,
  StartValuation,
  type ValuationInput,
} from "../../../generated/operations";
import { Action } from "../../../parts/action";
import { Field, type Options, wordOptions } from "../../../parts/fields";
import { RowsField } from "../../../parts/rows-field";
import type { PageProps } from "../page";

const SCENARIOS: ScenarioInput[] = [
  { name: "Mortality +10%", mortalityFactor: "1.1" },
  { name: "Mortality −10%", mortalityFactor: "0.9" },
  { name: "Lapses +25%", lapseFactor: "1.25" },
  { name: "Expenses +10%", expenseFactor: "1.1" },
  { name: "Interest +1 point", interestShift: "0.01" },
  { name: "Interest −1 point", interestShift: "-0.01" },
];

type ReserveRow = Record<"name" | "method" | "interest" | "floor", string>;
type RateRow = Record<"currency" | "rate", string>;

const METHODS: Options = [
  ["NET", "Net premium"],
  ["GROSS", "Gross premium"],
  ["ZILLMER", "Zillmer"],
  ["FULL_PRELIMINARY_TERM", "Full preliminary term"],
  ["CRVM", "CRVM"],
];

const reserveOf = ({ name, method, interest, floor }: ReserveRow, index: number): BookReserveInput => ({
  name: name.trim() || `Reserve ${index + 1}`,
  basis: { method: method as ReserveMethod, interest: interest.trim() || undefined },
  floor: floor as ReserveFloor,
});

function inputOf(portfolio: Ref, values: Record<string, string>, form: FormData): ValuationInput {
  const { assumptions = "", date = "", other, since, reporting, volatility, paths, seed } = values;
  const scenarios = SCENARIOS.filter(({ name }) => form.getAll("scenario").includes(name));
  return {
    portfolio,
    assumptions: { key: assumptions },
    date,
    lifeCapital: "capital" in values,
    scenarios: other ? [...scenarios, { name: `On ${other}`, assumptions: { key: other } }] : scenarios,
    since: since || undefined,
    currency: reporting || undefined,
    simulation: volatility ? { volatility, paths: whole(paths), seed: whole(seed) } : undefined,
    idempotencyKey: crypto.getRandomValues(new Uint32Array(4)).join("-"),
  };
}

export function NewRun({ sets, portfolios, parameters: { book, bookVersion } }: PageProps): JSX.Element {
  const [key, setKey] = useState(book ?? portfolios[0]?.[0] ?? "");
  const [reserves, setReserves] = useState<ReserveRow[]>([]);
  const [exchangeRates, setRates] = useState<RateRow[]>([]);
  const version = key === book ? wholeOrNone(bookVersion) : undefined;
  const earlier = (useQuery(EarlierRuns, {}).outcome?.data?.valuations?.nodes ?? [])
    .filter(({ status }) => status === "DONE")
    .map(({ id, date, portfolio }) => [id, `${date}: ${portfolio.key}, run ${id}`] as const);
  const send = (values: Record<string, string>, form: FormData) =>
    request(StartValuation, {
      input: { ...inputOf({ key, version }, values, form), reserves: reserves.map(reserveOf), exchangeRates },
    });
  return (
    <Action column send={send} onDone={({ valuationStart }) => go({ view: "valuations", id: valuationStart?.id })}>
      <div class="grid roomy">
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
        <Field name="since" label="Explain the change since" options={[["", "No earlier run"], ...earlier]} />
        <Field name="other" label="Also value on the set" options={[["", "None"], ...sets]} />
      </div>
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
      <RowsField
        legend="Statutory reserves"
        adding="Add a reserve"
        fields={[
          { name: "name", label: "Reserve's name" },
          { name: "method", label: "Method", options: METHODS },
          { name: "interest", label: "Interest", placeholder: "The product's", numeric: true },
          { name: "floor", label: "Floor of each policy", options: wordOptions(["NONE", "ZERO", "SURRENDER_VALUE"]) },
        ]}
        rows={reserves}
        onChange={setReserves}
      />
      <details>
        <summary>A book in several currencies</summary>
        <div class="grid roomy">
          <Field name="reporting" label="Currency of the results" hint="Such as EUR." />
        </div>
        <RowsField
          legend="Exchange rates"
          adding="Add a rate"
          fields={[
            { name: "currency", label: "One unit of" },
            { name: "rate", label: "Is worth", numeric: true },
          ]}
          rows={exchangeRates}
          onChange={setRates}
        />
      </details>
      <details>
        <summary>Guarantees on accounts, by simulation</summary>
        <div class="grid roomy">
          <Field name="volatility" label="Volatility" hint="As 0.15. Empty for no simulation." numeric />
          <Field name="paths" label="Paths" value="1000" numeric />
          <Field name="seed" label="Seed" value="1" numeric />
        </div>
      </details>
      <p>
        <button type="submit">Value</button>
      </p>
    </Action>
  );
}
