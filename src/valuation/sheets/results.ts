import type { Decimal } from "../../base/decimal.js";
import { at, groupBy } from "../../base/lists.js";
import { type Cell, dayCell, moneyFormat, type Worksheet, wrapped } from "../../formats/worksheet.js";
import { CAPITAL_WORDS, type LifeCapital, lifeCapital } from "../../projection/capital.js";
import { CHANGE_CAUSES, CHANGE_WORDS, type ChangeSums } from "../../projection/change/causes.js";
import { asDecimal, BENEFIT_CAUSES, type DetailedAmounts, FLOW_NAMES, netOf } from "../../projection/flows.js";
import type { Total } from "../policy-values.js";
import type { FinishedRun } from "./finished-run.js";

/** The sheets of a valuation's figures. Each is a plain table under one row of headers, so that a program can read it too. */

export const AMOUNT_NAMES: readonly string[] = [...FLOW_NAMES, "net"];
export const MONEY: string = moneyFormat();

/** deathBenefits and NEW_BUSINESS as "death benefits" and "new business". */
export const inWords = (name: string): string => name.replace(/(?<=[a-z])(?=[A-Z])|_/g, " ").toLowerCase();

export const amountsIn = (amounts: DetailedAmounts): number[] => [
  ...FLOW_NAMES.map((name) => amounts[name]),
  netOf(amounts),
];
export const causesIn = (amounts: DetailedAmounts): (number | undefined)[] =>
  BENEFIT_CAUSES.map((cause) => amounts[cause]);

const figures = (values: readonly (number | undefined)[]): (Decimal | null)[] =>
  values.map((value) => (value === undefined ? null : asDecimal(value)));

const CAUSE_NAMES = BENEFIT_CAUSES.map(inWords);

/** The currency follows the `header`'s columns. Columns with no format of their own are money. */
function table(
  name: string,
  header: readonly string[],
  rows: Cell[][],
  currency: string | null,
  own: Partial<Worksheet> = {},
): Worksheet {
  const [names, cells] = currency ? [["currency"], [currency]] : [[], []];
  return {
    name,
    rows: [[...header, ...names], ...rows.map((row) => [...row, ...cells])],
    widths: [20],
    frozenRows: 1,
    isReport: true,
    ...own,
    formats: header.map((_, column) => own.formats?.[column] ?? MONEY),
  };
}

/** A table of flows with one more column at its end, so that a program that reads columns by their place goes on working. */
function withExcessReturns(sheet: Worksheet, byRow: readonly Pick<DetailedAmounts, "excessReturns">[]): Worksheet {
  const cells = ["excess returns", ...figures(byRow.map(({ excessReturns = 0 }) => excessReturns))];
  const rows = sheet.rows.map((row, index) => [...row, cells[index] ?? null]);
  return { ...sheet, rows, formats: at(rows, 0).map((_, column) => sheet.formats?.[column] ?? MONEY) };
}

export const presentValuesSheet = ({ scenarios, currency }: FinishedRun): Worksheet =>
  withExcessReturns(
    table(
      "Present values",
      ["scenario", ...AMOUNT_NAMES, "change in net", ...CAUSE_NAMES],
      scenarios.map(({ name, presentValues, change }) => [
        name,
        ...figures([...amountsIn(presentValues), change, ...causesIn(presentValues)]),
      ]),
      currency,
    ),
    scenarios.map(({ presentValues }) => presentValues),
  );

export const cashFlowsSheet = ({ scenarios, currency }: FinishedRun): Worksheet =>
  withExcessReturns(
    table(
      "Cash flows",
      ["scenario", "step", "month", "in force", ...AMOUNT_NAMES, "date", ...CAUSE_NAMES],
      scenarios.flatMap(({ name, cashFlows }) =>
        cashFlows.map((own) => [
          name,
          own.step,
          own.month,
          ...figures([own.inForce, ...amountsIn(own)]),
          dayCell(own.date),
          ...figures(causesIn(own)),
        ]),
      ),
      currency,
      { formats: [MONEY, "0", "0"], widths: [16, 8, 8, 20] },
    ),
    scenarios.flatMap(({ cashFlows }) => cashFlows),
  );

/** The base scenario's cash flows in each year from the valuation date. */
export function yearsSheet({ scenarios, currency }: FinishedRun): Worksheet {
  const years = groupBy(at(scenarios, 0).cashFlows, ({ month }) => Math.floor(month / 12) + 1);
  const rows = [...years].map(([year, steps]): Cell[] => {
    const all = steps.map((own) => [...amountsIn(own), ...causesIn(own)]);
    const sums = at(all, 0).map((first, column) =>
      first === undefined ? first : all.reduce((total, row) => total + (row[column] ?? 0), 0),
    );
    return [year, dayCell(at(steps, 0).date), ...figures([at(steps, 0).inForce, ...sums])];
  });
  const excess = [...years.values()].map((steps) => ({
    excessReturns: steps.reduce((total, { excessReturns = 0 }) => total + excessReturns, 0),
  }));
  const sheet = table(
    "Cash flows by year",
    ["year", "from", "in force", ...AMOUNT_NAMES, ...CAUSE_NAMES],
    rows,
    currency,
    {
      formats: ["0"],
      widths: [8, 12, 20],
    },
  );
  return withExcessReturns(sheet, excess);
}

export function capitalSheets({ results, currency }: FinishedRun): Worksheet[] {
  if (!results.capital) return [];
  const capital = lifeCapital(results.capital);
  const rows = Object.entries(CAPITAL_WORDS).map(([name, words]) => [
    name,
    asDecimal(capital[name as keyof LifeCapital]),
    wrapped(words),
  ]);
  return [table("Life capital", ["item", "amount", "what"], rows, currency, { widths: [16, 20, 80, 10] })];
}

export function totalsSheet(
  { run, currency }: FinishedRun,
  by: string,
  totals: readonly Total[],
  index: number,
): Worksheet {
  const reserves = (run.request.reserves ?? []).map(({ name }) => `reserve (${name})`);
  const rows = totals.map(({ value, policies, count, presentValues, surrenderValue, reserves: own }) => [
    value,
    policies,
    ...figures([count, ...amountsIn(presentValues), surrenderValue, ...own.map(({ total }) => total)]),
  ]);
  const sheet = table(
    `Totals ${index + 1}`,
    [by, "rows", "count", ...AMOUNT_NAMES, "surrender value", ...reserves],
    rows,
    currency,
    {
      formats: [MONEY, "#,##0"],
      widths: [28, 10, 14, 22],
    },
  );
  return withExcessReturns(
    sheet,
    totals.map(({ presentValues }) => presentValues),
  );
}

export function reservesSheets({ run, results, currency }: FinishedRun): Worksheet[] {
  const rows = (run.request.reserves ?? []).map(({ name, method, interest, tables, floor }, index): Cell[] => [
    name,
    asDecimal(at(results.reserves ?? [], index)),
    method,
    interest ?? "each product's own",
    floor,
    tables.map(({ role, table: { key, version } }) => `${role}: ${key} version ${version}`).join("; ") ||
      "each product's own",
  ]);
  const layout = { formats: [MONEY, MONEY, MONEY, "0.00##%"], widths: [28, 22, 26, 20, 20, 60, 10] };
  return rows.length > 0
    ? [table("Reserves", ["reserve", "total", "method", "interest", "floor", "tables"], rows, currency, layout)]
    : [];
}

/** The running total is a formula, so that a reader sees the steps add up to the closing liability. */
export function changeSheet(change: ChangeSums, currency: string | null): Worksheet {
  let running = 0;
  const rows = CHANGE_CAUSES.map((cause, index): Cell[] => {
    const isBold = cause === "OPENING" || cause === "CLOSING";
    if (cause !== "CLOSING") running += change[cause];
    const formula = `SUM(B$2:B${cause === "CLOSING" ? index + 1 : index + 2})`;
    return [
      { value: inWords(cause), isBold },
      { value: asDecimal(change[cause]), isBold },
      { value: asDecimal(running), formula },
      wrapped(CHANGE_WORDS[cause]),
    ];
  });
  return table("Analysis of change", ["step", "amount", "running total", "what"], rows, currency, {
    widths: [26, 22, 22, 70, 10],
  });
}
