import { printable, say } from "./output.js";

/** Prints how a book's file was read, to be checked against the system that it came from. */

export const READING = `reading {
  columns { header name read sample }
  totals { product rows endedRows pricedRows policies amount(round: 2) instalments(round: 2) yearlyPremiums(round: 2) } }`;

export interface Reading {
  columns: { header: string | null; name: string; read: boolean; sample: string[] }[];
  totals: ({ product: string } & Record<"rows" | "endedRows" | "pricedRows", number> &
    Record<"policies" | "amount" | "instalments" | "yearlyPremiums", string>)[];
}

const grouped = (figure: string | number): string =>
  String(figure).replace(/^\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));

/** The first `texts` columns are aligned left, and the others right. */
function sayTable(given: readonly string[][], texts: number): void {
  const rows = given.map((row) => row.map(printable));
  const widthOf = (place: number): number => Math.max(...rows.map((row) => row[place]?.length ?? 0));
  for (const row of rows)
    say(
      `  ${row.map((cell, place) => (place < texts ? cell.padEnd(widthOf(place)) : cell.padStart(widthOf(place)))).join("  ")}`.trimEnd(),
    );
}

export function sayReading({ columns, totals }: Reading): void {
  say("Columns");
  sayTable(
    [
      ["in the file", "read as", "first rows"],
      ...columns.map(({ header, name, read, sample }) => [
        header ?? "(none)",
        read ? name : "(kept for totals)",
        ...sample,
      ]),
    ],
    Number.POSITIVE_INFINITY,
  );
  say("Totals of the rows that have not ended");
  sayTable(
    [
      ["product", "rows", "ended", "priced here", "policies", "amount", "instalments", "yearly premiums"],
      ...totals.map((each) => [
        each.product,
        ...[
          each.rows,
          each.endedRows,
          each.pricedRows,
          each.policies,
          each.amount,
          each.instalments,
          each.yearlyPremiums,
        ].map(grouped),
      ]),
    ],
    1,
  );
}
