import type { JSX } from "preact";
import type { ReadBookFragment } from "../../../generated/operations";
import { Field, type Options } from "../../../parts/fields";
import { Empty, Notices, Section } from "../../../parts/status";
import { type Column, DataTable } from "../../../parts/tables";
import type { Mapping } from "./mapping";

type Reading = NonNullable<ReadBookFragment["reading"]>;

const TOTALS: Column<Reading["totals"][number]>[] = [
  { title: "Product", text: ({ product }) => product },
  { title: "Rows", figure: ({ rows }) => String(rows) },
  { title: "Ended", figure: ({ endedRows }) => String(endedRows) },
  { title: "Priced here", figure: ({ pricedRows }) => String(pricedRows) },
  { title: "Policies", figure: ({ policies }) => policies },
  { title: "Amount", places: 2, figure: ({ amount }) => amount },
  { title: "Instalments", places: 2, figure: ({ instalments }) => instalments },
  { title: "Yearly premiums", places: 2, figure: ({ yearlyPremiums }) => yearlyPremiums },
];

/** What a dry run made of a book's file, to be checked against the system that the file came from. */
export function BookTotals({ book: { reading, notices } }: { book: ReadBookFragment }): JSX.Element {
  return (
    <Section title="Totals to check">
      <Empty>
        Compare these with your policy system. The sums leave out the rows that have ended. Totals cannot show a wrong
        start date, term or age, so check the first rows of those columns above.
      </Empty>
      <DataTable label="Totals by product" rows={reading?.totals ?? []} columns={TOTALS} />
      <Notices notices={notices} />
    </Section>
  );
}

interface ColumnMapProps {
  columns: Reading["columns"];
  names: Options;
  mapping: Mapping;
  onChange(mapping: Mapping): void;
}

/** Each column of the file with its first rows, and a list that says what the column is read as. */
export function ColumnMap({ columns, names, mapping, onChange }: ColumnMapProps): JSX.Element {
  const mapped = mapping.columns ?? [];
  const readAs = ({ header, name, read }: Reading["columns"][number]): string => {
    const own = mapped.find((each) => each.header === header)?.name;
    if (own === undefined) return read ? name : "";
    return own !== header || (read && own === name) ? own : "";
  };
  // A column is kept for totals by mapping it to its own header. A header that Graunt would read needs another name.
  const keptName = (header: string): string =>
    names.some(([name]) => name.toLowerCase() === header.toLowerCase()) ? `${header} [kept]` : header;
  const choose = (header: string, name: string): void =>
    onChange({
      ...mapping,
      columns: [
        ...mapped.filter((each) => each.header !== header && each.name !== name),
        { header, name: name || keptName(header) },
      ],
    });
  return (
    <DataTable
      whole
      label="Columns of the file"
      rows={columns}
      columns={[
        { title: "In the file", text: ({ header }) => header ?? "Not in the file" },
        {
          title: "Read as",
          needs: 200,
          text: ({ name, read }) => (read ? name : "Kept for totals"),
          cell(column) {
            const { header, name, read } = column;
            if (header === null) return names.find(([own]) => own === name)?.[1] ?? name;
            const own: Options = read && !names.some(([each]) => each === name) ? [[name, name]] : [];
            return (
              <Field
                unlabelled
                name="column"
                label={`Read ${header} as`}
                value={readAs(column)}
                options={[["", "Kept for totals"], ...own, ...names]}
                onInput={(chosen) => choose(header, chosen)}
              />
            );
          },
        },
        { title: "First rows", needs: 200, text: ({ sample }) => sample.map((cell) => cell || "–").join(" · ") },
      ]}
    />
  );
}
