import { z } from "zod";
import { badInput } from "../../base/refusal.js";
import { isDayColumn, looseName } from "../../projection/book/rows.js";
import { DATE_ORDERS, dayOfYearSchema } from "../policies/dates.js";
import { meaningOf } from "../policies/headers.js";
import { valueMappings } from "../policies/words.js";
import { fileOptions } from "../sheets.js";
import { sameText } from "../text.js";

/** Which of a portfolio's columns is which. */

export const portfolioOptions = fileOptions.extend({
  dateOrder: z.enum(DATE_ORDERS).optional(),
  dayOfYear: dayOfYearSchema.optional(),
  columns: z.array(z.object({ name: z.string(), header: z.string() })).default([]),
  values: valueMappings.default([]),
  constants: z
    .record(z.string().min(1), z.union([z.string(), z.number(), z.boolean()], "must be a text or a number."))
    .default({}),
});
export type PortfolioOptions = z.output<typeof portfolioOptions>;

/** A premium for a whole period, and the number of those periods in a year. Such a column is read only if it is mapped. */
export const PREMIUM_PERIODS: Record<string, number> = { annualPremium: 1, monthlyPremium: 12 };

/** Figures of all a row's policies together, each with the name of the same figure for one policy. */
export const ROW_TOTALS: Record<string, string> = {
  totalAmount: "amount",
  totalInstalment: "instalment",
  totalAnnualPremium: "annualPremium",
  totalMonthlyPremium: "monthlyPremium",
  totalAccount: "account",
  totalBonus: "bonus",
};

/** Other ways to write a `mortalityFactor`, which is `plus` + the figure / `per`. */
export const RATINGS: Record<string, { plus: number; per: number }> = {
  mortalityPercent: { plus: 0, per: 100 },
  extraMortality: { plus: 1, per: 1 },
  extraMortalityPercent: { plus: 1, per: 100 },
};

const MAPPED_ONLY = [...[PREMIUM_PERIODS, ROW_TOTALS, RATINGS].flatMap(Object.keys), "attainedAge", "remainingTerm"];
/** Whether a name stands for a figure in another form, and is read only where the user maps a column to it. */
export const isMappedOnly = (name: string): boolean => MAPPED_ONLY.includes(name);

export const isMoneyColumn = (name: string): boolean =>
  name.startsWith("riders.") || Object.entries(ROW_TOTALS).flat().includes(name);

const LIFE_NUMBERS = ["age", "mortalityFactor", "flatExtra", "flatExtraYears"];
const NUMBERS = [
  ...["productVersion", "count", "monthsInForce", "yearsInForce", "instalment", "amount"],
  ...["term", "termMonths", "premiumTerm", "frequency"],
  ...LIFE_NUMBERS,
  ...LIFE_NUMBERS.map((name) => `second.${name}`),
];

const NAMES = new Map(
  [
    ...NUMBERS,
    "id",
    "product",
    "startDate",
    "birthDate",
    "second.birthDate",
    "maturityDate",
    "exitDate",
    "stateSince",
  ].map((name): [string, string] => [looseName(name), name]),
);

export const isNumberColumn = (name: string): boolean =>
  NUMBERS.includes(name) || name.startsWith("riders.") || isMappedOnly(name);
export const isDateColumn = (name: string): boolean => isDayColumn(name) || name === "maturityDate";

export const ownName = (header: string): string =>
  NAMES.get(looseName(header)) ?? header.replace(/^riders?[._ ]/i, "riders.");

/** The name under which a column is kept for totals, where its header alone would have it read. */
export const keptName = (header: string): string => `${header} (the file's)`;

/** Ends the header of a column that a download keeps for totals alone, where an import would read it or ask about it. */
export const KEPT_MARK = " [kept]";

export const isMarked = (header: string): boolean => header.toLowerCase().endsWith(KEPT_MARK);

/** The options with each marked column mapped to its own name. The user's own mappings come later, and so prevail. */
export function withMarkedColumns(headers: readonly string[], options: PortfolioOptions): PortfolioOptions {
  const marked = headers.filter((header) => isMarked(header));
  const kept = marked.map((header) => ({ name: header.slice(0, -KEPT_MARK.length), header }));
  return { ...options, columns: [...kept, ...options.columns] };
}

/** The columns of each group say the same, so one of them is enough. */
export const ALTERNATIVES = [
  ["startDate", "monthsInForce", "yearsInForce"],
  ["age", "birthDate", "attainedAge"],
  ["term", "termMonths", "maturityDate", "remainingTerm"],
  ["amount", "totalAmount"],
  ["instalment", ...Object.keys(PREMIUM_PERIODS), "totalInstalment", "totalAnnualPremium", "totalMonthlyPremium"],
  ["mortalityFactor", ...Object.keys(RATINGS)],
];
export const alternativesTo = (name: string): string[] => ALTERNATIVES.find((names) => names.includes(name)) ?? [name];

/** The name of each column, or "" for one with no header. */
export function columnNames(cells: readonly string[], { columns }: PortfolioOptions): string[] {
  const chosen = cells.map((cell) => columns.findLast(({ header }) => sameText(header, cell))?.name);
  const taken = chosen.flatMap((name) => (name === undefined ? [] : looseName(ownName(name))));
  const names = cells.map((cell, index) => {
    const name = ownName(chosen[index] ?? cell);
    // A column that is mapped goes before one that merely has that name.
    return chosen[index] === undefined && taken.includes(looseName(name)) ? keptName(cell) : name;
  });
  const meant = cells
    .flatMap((cell, index) => (chosen[index] === undefined ? [{ index, ...meaningOf(cell) }] : []))
    .sort((a, b) => (a.rank ?? 0) - (b.rank ?? 0));
  for (const { index, name, yearOnly } of meant) {
    if (!name) continue;
    // Beside a date of birth, a bare "age" may be the age today. So both are named, and the import asks.
    const isDoubtful =
      name === "birthDate" &&
      !yearOnly &&
      cells.some((cell, place) => chosen[place] === undefined && looseName(cell) === "age");
    const rivals = (isDoubtful ? [name] : alternativesTo(name)).map(looseName);
    if (!names.some((each) => rivals.includes(looseName(each)))) names[index] = name;
  }
  return names;
}

export function requireDistinctColumns(
  cells: readonly string[],
  names: readonly string[],
  { columns }: PortfolioOptions,
): void {
  const absent = columns.find(({ header }) => !cells.some((cell) => sameText(header, cell)));
  if (absent)
    throw badInput("columns", `The file has no column "${absent.header}". Its header is: ${cells.join(", ")}.`);
  const twice = names.find((name, index) => name && names.indexOf(name) !== index);
  if (twice) throw badInput("columns", `Two columns stand for ${twice}. Map one of them to a name of your own.`);
}

/** The place of a column that an option names, by its name or by its header. It is -1 for none. */
export function placeIn(headers: readonly string[], names: readonly string[], column: string): number {
  const place = names.findIndex((name) => name !== "" && looseName(name) === looseName(ownName(column)));
  return place >= 0 ? place : headers.findIndex((header) => sameText(header, column));
}
