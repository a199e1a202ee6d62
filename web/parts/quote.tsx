import type { ComponentChildren, JSX } from "preact";
import { forPeople, grouped, placesOf, rounded as roundedTo, significant } from "../format";
import type { QuoteDetailFragment } from "../generated/operations";
import { Download } from "./download";
import { DataTable } from "./tables";
import { type Pinned, Pins } from "./versions";

/** N_x+t has the subscript x+t. */
const typeset = (text: string): ComponentChildren =>
  text
    .split(/_([\p{L}\p{N}+:_-]+)/u)
    .map((part, index) => (index % 2 ? <sub key={index}>{part.replaceAll("_", " ")}</sub> : part));

/** The symbols of the steps that are sums of money. A few symbols are money in one method alone, and go by their label. */
const isMoney = ({ symbol, label }: { symbol: string; label: string }): boolean =>
  /^(G|G\/m|P|P_shown|Σ P|Σ P \+ tax|fee|tax|E0?)$/.test(symbol) ||
  /Annual pension|year's contributions|allocated to the account/.test(label);

export function Explanation({
  steps,
  currency,
}: {
  currency?: string | null;
  steps: readonly { symbol: string; label: string; formula: string | null; value: string }[];
}): JSX.Element {
  return (
    <DataTable
      whole
      label="Steps of the calculation"
      rows={steps}
      columns={[
        {
          title: "Step",
          text: ({ symbol, label, formula }) => `${label}: ${symbol}${formula ? ` = ${formula}` : ""}`,
          cell: ({ symbol, label, formula }) => (
            <>
              {label}{" "}
              <span class={formula ? "formula long" : "formula"}>
                {typeset(symbol)}
                {formula && [" = ", typeset(formula)]}
              </span>
            </>
          ),
        },
        {
          title: "Value",
          text: (step) => step.value,
          figure: (step) => (isMoney(step) ? roundedTo(step.value, placesOf(currency)) : significant(step.value, 7)),
        },
      ]}
    />
  );
}

export function Headline({
  label,
  amount,
  rounded,
  currency,
}: Omit<QuoteDetailFragment["headline"], "name">): JSX.Element {
  return (
    <>
      <p class="muted">{label}</p>
      <p class="headline" role="status">
        {grouped(forPeople(amount, rounded))}
        {currency && ` ${currency}`}
      </p>
    </>
  );
}

export const pinsOf = ({ provenance: { product, tables, loadings } }: QuoteDetailFragment): Pinned[] =>
  [product, ...tables, loadings].flatMap((pin) => pin ?? []);

export function Basis({ quote }: { quote: QuoteDetailFragment }): JSX.Element {
  return <Pins label="Versions that the price was computed on" pins={pinsOf(quote)} />;
}

export const QuoteWorkbook = ({ receipt }: { receipt: string }): JSX.Element => (
  <Download address={`/export/quote.xlsx?${new URLSearchParams({ receipt })}`}>Workbook</Download>
);
