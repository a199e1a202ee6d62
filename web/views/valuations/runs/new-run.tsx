import type { JSX } from "preact";
import { go, whole, wholeOrNone } from "../../../address";
import { request, useLoaded, useQuery } from "../../../api";
import { today } from "../../../format";
import {
  EarlierReserves,
  EarlierRuns,
  type Ref,
  type ScenarioInput,
  StartValuation,
  type ValuationInput,
} from "../../../generated/operations";
import { Action } from "../../../parts/action";
import { Field, wordOptions } from "../../../parts/fields";
import { RowsField } from "../../../parts/rows-field";
import { useKept, useKeptFields } from "../kept";
import type { PageProps } from "../page";
import { basisInWords, METHODS, type ReserveRow, reserveOf, rowOf } from "./reserve-bases";

const SCENARIOS: ScenarioInput[] = [
  { name: "Mortality +10%", mortalityFactor: "1.1" },
  { name: "Mortality −10%", mortalityFactor: "0.9" },
  { name: "Lapses +25%", lapseFactor: "1.25" },
  { name: "Expenses +10%", expenseFactor: "1.1" },
  { name: "Interest +1 point", interestShift: "0.01" },
  { name: "Interest −1 point", interestShift: "-0.01" },
];

type RateRow = Record<"currency" | "rate", string>;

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
  const { entries, field, discard } = useKeptFields("run");
  // A link to a book goes before the book that was chosen without that link.
  const bookField = field(`book ${book} ${bookVersion}`, book ?? portfolios[0]?.[0]);
  const key = bookField.value;
  const [typedReserves, setReserves] = useKept<ReserveRow[] | undefined>("run's reserves", undefined);
  const [exchangeRates, setRates] = useKept<RateRow[]>("run's exchange rates", []);
  const { since = "" } = entries;
  const opening = useLoaded(since, async () => (since ? request(EarlierReserves, { id: since }) : undefined));
  const openingReserves = opening?.data?.valuation?.reserves ?? [];
  // The form has no field for a reserve's tables, and without them the same name would stand for another basis.
  const withTables = openingReserves.filter(({ tableRoles }) => tableRoles.length > 0);
  const reserves = typedReserves ?? openingReserves.filter((each) => !withTables.includes(each)).map(rowOf);
  const tick = (name: string) => ({
    checked: Boolean(entries[name]),
    onChange: () => field(name).onInput(entries[name] ? "" : "yes"),
  });
  const done = (id: string | undefined): void => {
    for (const clear of [discard, setReserves, setRates]) clear(undefined);
    go({ view: "valuations", id });
  };
  const version = key === book ? wholeOrNone(bookVersion) : undefined;
  const earlier = (useQuery(EarlierRuns, {}).outcome?.data?.valuations?.nodes ?? [])
    .filter(({ status }) => status === "DONE")
    .map(({ id, date, portfolio }) => [id, `${date}: ${portfolio.key}, run ${id}`] as const);
  const send = (values: Record<string, string>, form: FormData) =>
    request(StartValuation, {
      input: { ...inputOf({ key, version }, values, form), reserves: reserves.map(reserveOf), exchangeRates },
    });
  return (
    <Action column send={send} onDone={({ valuationStart }) => done(valuationStart?.id)}>
      <div class="grid roomy">
        <Field
          name="portfolio"
          label="Book"
          value={key}
          options={portfolios}
          hint={version ? `Version ${version}.` : "Its newest version."}
          onInput={bookField.onInput}
        />
        <Field {...field("assumptions", sets[0]?.[0])} label="Assumptions" options={sets} />
        <Field {...field("date", today())} label="Valuation date" type="date" required />
        <Field {...field("since")} label="Explain the change since" options={[["", "No earlier run"], ...earlier]} />
        <Field {...field("other")} label="Also value on the set" options={[["", "None"], ...sets]} />
      </div>
      <fieldset class="choices">
        <legend>Beside the base</legend>
        <label>
          <input type="checkbox" name="capital" {...tick("capital")} /> Life capital
        </label>
        {SCENARIOS.map(({ name }) => (
          <label key={name}>
            <input type="checkbox" name="scenario" value={name} {...tick(name)} /> {name}
          </label>
        ))}
      </fieldset>
      <RowsField
        legend="Statutory reserves"
        hint={
          openingReserves.length > 0
            ? `The earlier run has ${openingReserves.map((each) => `${each.name} (${basisInWords(each)})`).join("; ")}.${withTables.length > 0 ? " A reserve with its own tables is not carried over: use graunt value or the API for it." : ""}`
            : undefined
        }
        adding="Add a reserve"
        fields={[
          { name: "name", label: "Reserve's name" },
          { name: "method", label: "Method", options: Object.entries(METHODS) },
          { name: "interest", label: "Interest", placeholder: "The product's", numeric: true },
          { name: "floor", label: "Floor of each policy", options: wordOptions(["NONE", "ZERO", "SURRENDER_VALUE"]) },
        ]}
        rows={reserves}
        onChange={setReserves}
      />
      <details open={"reporting" in entries || exchangeRates.length > 0 || undefined}>
        <summary>A book in several currencies</summary>
        <div class="grid roomy">
          <Field {...field("reporting")} label="Currency of the results" hint="Such as EUR." />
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
      <details open={"volatility" in entries || undefined}>
        <summary>Guarantees on accounts, by simulation</summary>
        <div class="grid roomy">
          <Field {...field("volatility")} label="Volatility" hint="As 0.15. Empty for no simulation." numeric />
          <Field {...field("paths", "1000")} label="Paths" numeric />
          <Field {...field("seed", "1")} label="Seed" numeric />
        </div>
      </details>
      <p>
        <button type="submit" disabled={since !== "" && !opening}>
          Value
        </button>
      </p>
    </Action>
  );
}
