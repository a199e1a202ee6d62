import type { ComponentChildren, JSX } from "preact";
import { forPeople, grouped, stepValue } from "../format";
import type { QuoteDetailFragment } from "../generated/operations";
import { Download } from "./download";
import { DataTable } from "./tables";
import { Pins } from "./versions";

/** N_x+t has the subscript x+t. */
const typeset = (text: string): ComponentChildren =>
  text
    .split(/_([\p{L}\p{N}+:_-]+)/u)
    .map((part, index) => (index % 2 ? <sub key={index}>{part.replaceAll("_", " ")}</sub> : part));

export function Explanation({
  steps,
}: {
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
              <span class="formula">
                {typeset(symbol)}
                {formula && [" = ", typeset(formula)]}
              </span>
            </>
          ),
        },
        { title: "Value", text: (step) => step.value, figure: (step) => stepValue(step.value) },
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

export function Basis({ quote: { provenance } }: { quote: QuoteDetailFragment }): JSX.Element {
  const pins = [provenance.product, ...provenance.tables, provenance.loadings].flatMap((pin) => pin ?? []);
  return <Pins label="Versions that the price was computed on" pins={pins} />;
}

export const QuoteWorkbook = ({ receipt }: { receipt: string }): JSX.Element => (
  <Download address={`/export/quote.xlsx?${new URLSearchParams({ receipt })}`}>Workbook</Download>
);
