import type { JSX } from "preact";
import type { ImportPortfolioMutation } from "../../generated/operations";
import { Notices, Section } from "../../parts/states";
import { type Column, DataTable } from "../../parts/tables";

export type CheckedBook = NonNullable<ImportPortfolioMutation["portfolioImport"]>;
type Total = NonNullable<CheckedBook["reading"]>["totals"][number];

const TOTALS: Column<Total>[] = [
  { title: "Product", text: ({ product }) => product },
  { title: "Rows", figure: ({ rows }) => String(rows) },
  { title: "Ended", figure: ({ endedRows }) => String(endedRows) },
  { title: "Priced here", figure: ({ pricedRows }) => String(pricedRows) },
  { title: "Policies", figure: ({ policies }) => policies },
  { title: "Amount", figure: ({ amount }) => amount },
  { title: "Instalments", figure: ({ instalments }) => instalments },
  { title: "Yearly premiums", figure: ({ yearlyPremiums }) => yearlyPremiums },
];

/** What a dry run made of a book's file, to be checked against the system that the file came from. */
export function BookReading({ book: { reading, notices } }: { book: CheckedBook }): JSX.Element {
  return (
    <Section title="How the file was read">
      <p class="muted">Nothing has been stored. The sums leave out the rows that have ended.</p>
      <DataTable label="Totals by product" rows={reading?.totals ?? []} columns={TOTALS} />
      <Notices notices={notices} />
      <DataTable
        label="Columns of the file"
        rows={reading?.columns ?? []}
        columns={[
          { title: "In the file", text: ({ header }) => header ?? "None" },
          { title: "Read as", text: ({ name, read }) => (read ? name : "Kept for totals") },
          { title: "First rows", text: ({ sample }) => sample.map((cell) => cell || "–").join(" · ") },
        ]}
      />
    </Section>
  );
}
