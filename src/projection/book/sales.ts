import { isRider } from "./contracts.js";
import { type Columns, rowsIn } from "./rows.js";

/** What a recorded sale says of a row's policy, by the names of a book's columns. */
export interface Sale {
  row: number;
  instalment: string;
  frequency: string;
  /** Blank for premiums that are paid for life. */
  premiumTerm: string;
  /** The amount, the term and each rider's amount. */
  cover: Record<string, string>;
  /** The underwriter's answers for each life. */
  rating: Record<string, string>;
  /** The customer's answers `premium` and `dividendUse`, in a plan that asks for them. */
  choices: Record<string, string>;
}

export const isRating = (name: string): boolean => /^(second\.)?(mortalityFactor|flatExtra|flatExtraYears)$/.test(name);

/** A blank is no rider, no extra, and a mortality factor of 1. */
const numberIn = (name: string, text: string | undefined): number =>
  Number(text || (name.endsWith("mortalityFactor") ? 1 : 0));

/**
 * A row with no instalment pays what it was sold at, and has the rating that this price was for. Returns the rows that
 * are no longer the policy that was sold, and that the product must therefore price.
 */
export function withSoldInstalments(columns: Columns, sales: readonly Sale[]): number[] {
  const inFile = Object.keys(columns);
  const changed: number[] = [];
  for (const { row, instalment, frequency, premiumTerm, cover, rating, choices } of sales) {
    const cell = (name: string): string => columns[name]?.[row] ?? "";
    if (cell("instalment") || (choices.premium && cell("premium"))) continue;
    const sold = { ...cover, ...rating };
    const compared = [...Object.keys(cover), ...inFile.filter((name) => isRider(name) || isRating(name))];
    const isAsSold = compared.every((name) => numberIn(name, cell(name)) === numberIn(name, sold[name]));
    const isPaidAsSold =
      (cell("frequency") || frequency) === frequency && (cell("premiumTerm") || cell("term")) === premiumTerm;
    if (!isAsSold || !isPaidAsSold) {
      changed.push(row);
      continue;
    }
    const unanswered = Object.entries(choices).filter(([name]) => !cell(name));
    for (const [name, value] of Object.entries({
      instalment,
      frequency,
      ...rating,
      ...Object.fromEntries(unanswered),
    })) {
      columns[name] ??= new Array(rowsIn(columns)).fill("");
      columns[name][row] = value;
    }
  }
  return changed;
}
