import { setImmediate } from "node:timers/promises";
import { stringify } from "csv-stringify/sync";
import { requireWhole } from "../../base/checks.js";
import type { Decimal } from "../../base/decimal.js";
import { range } from "../../base/lists.js";
import { badInput } from "../../base/refusal.js";
import { STAFF_ROLES } from "../../catalog/access/roles.js";
import type { Worksheet } from "../../formats/worksheet.js";
import { asText, moneyFormat, notesSheet } from "../../formats/worksheet.js";
import type { Call } from "../../graphql/call.js";
import { columnOf, rowsIn } from "../../projection/book/rows.js";
import type { LifeCapital } from "../../projection/capital.js";
import { CAPITAL_WORDS, lifeCapital } from "../../projection/capital.js";
import type { Amounts } from "../../projection/flows.js";
import { asDecimal, FLOW_NAMES, netOf } from "../../projection/flows.js";
import { currenciesOfRun, currencyOfBook } from "../../valuation/currency.js";
import { runNotices } from "../../valuation/notices.js";
import type { PolicyValues } from "../../valuation/policy-values.js";
import { policyValues, totalsBy } from "../../valuation/policy-values.js";
import { loadRequest } from "../../valuation/request.js";
import type { NamedScenario } from "../../valuation/results.js";
import { doneResults, hashOfRun, namedScenarios, versionsOfRun } from "../../valuation/results.js";
import type { Run } from "../../valuation/runs.js";
import { findRun } from "../../valuation/runs.js";
import { download, sourceNotes, workbookDownload } from "./download.js";
import type { Answer } from "./exchange.js";

const AMOUNT_NAMES = [...FLOW_NAMES, "net"];
const ROWS_PER_TURN = 500;
const MONEY = moneyFormat();

const amountsIn = (amounts: Amounts): Decimal[] =>
  [...FLOW_NAMES.map((name) => amounts[name]), netOf(amounts)].map(asDecimal);

/** With a fixed number of places, as a small value's exponent is no use to a spreadsheet. */
const valueText = (value: number): string => value.toFixed(6).replace(/^-(?=[0.]+$)/, "");

/** Later additions stand after the values, so that a program that reads columns by their place goes on working. */
async function* policyLines(
  { columns: names, hasInstalments, batches }: PolicyValues,
  scenarios: readonly string[],
  currency: string | null,
): AsyncGenerator<string> {
  const own = ["id", ...names.filter((name) => name !== "id")];
  const added = [...(hasInstalments ? ["instalment"] : []), ...(currency ? ["currency"] : [])].filter(
    (name) => !names.includes(name),
  );
  const csv = (rows: string[][]): string => stringify(rows, { record_delimiter: "windows" });
  yield `\ufeff${csv([[...own, ...AMOUNT_NAMES, ...scenarios.map((name) => `net (${name})`), ...added].map(asText)])}`;
  for await (const { columns, presentValues, otherNets } of batches)
    for (let start = 0; start < rowsIn(columns); start += ROWS_PER_TURN) {
      yield csv(
        range(start, Math.min(start + ROWS_PER_TURN, rowsIn(columns)) - 1).map((row) => {
          const values = presentValues(row);
          const cell = (name: string): string =>
            asText(columnOf(columns, name)?.[row] || (name === "currency" && currency) || "");
          return [
            ...own.map(cell),
            ...[...FLOW_NAMES.map((name) => values[name]), netOf(values), ...otherNets(row)].map(valueText),
            ...added.map(cell),
          ];
        }),
      );
      await setImmediate();
    }
}

/** Each sheet names the currency of its amounts, in a last column. */
function inCurrency(sheet: Worksheet, currency: string | null): Worksheet {
  if (!currency) return sheet;
  return { ...sheet, rows: sheet.rows.map((row, index) => [...row, index === 0 ? "currency" : currency]) };
}

function resultSheets(scenarios: readonly NamedScenario[], capital: LifeCapital | undefined): Worksheet[] {
  const moneyColumns = [...AMOUNT_NAMES, "change"].map(() => MONEY);
  const values: Worksheet = {
    name: "Present values",
    rows: [
      ["scenario", ...AMOUNT_NAMES, "change in net"],
      ...scenarios.map(({ name, presentValues, change }) => [name, ...amountsIn(presentValues), asDecimal(change)]),
    ],
    formats: [undefined, ...moneyColumns],
  };
  const flows: Worksheet = {
    name: "Cash flows",
    rows: [
      ["scenario", "step", "month", "in force", ...AMOUNT_NAMES],
      ...scenarios.flatMap(({ name, cashFlows, stepMonths }) =>
        cashFlows.map((own, step) => [name, step, step * stepMonths, asDecimal(own.inForce), ...amountsIn(own)]),
      ),
    ],
    formats: [undefined, "0", "0", MONEY, ...moneyColumns],
  };
  const risks =
    capital &&
    Object.entries(CAPITAL_WORDS).map(([name, words]) => [name, asDecimal(capital[name as keyof LifeCapital]), words]);
  const ofCapital = risks && {
    name: "Life capital",
    rows: [["item", "amount", "what"], ...risks],
    formats: [undefined, MONEY],
    widths: [16, 20, 64],
  };
  return [values, flows, ...(ofCapital ? [ofCapital] : [])].map((sheet) => ({ widths: [20], frozenRows: 1, ...sheet }));
}

async function totalsSheet(call: Call, run: Run, by: string, index: number): Promise<Worksheet> {
  const totals = await totalsBy(await policyValues(call.source, run), by, (size) =>
    call.within("MAX_GRID_CELLS", size, "by"),
  );
  return {
    name: `Totals ${index + 1}`,
    rows: [
      [by, "rows", "count", ...AMOUNT_NAMES],
      ...totals.map(({ value, policies, count, presentValues }) => [
        value,
        policies,
        asDecimal(count),
        ...amountsIn(presentValues),
      ]),
    ],
    formats: [undefined, "#,##0", MONEY, ...AMOUNT_NAMES.map(() => MONEY)],
    widths: [20],
    frozenRows: 1,
  };
}

/** The CSV has each policy's values, and the workbook the totals, with a sheet for each `by`. */
export async function valuationExport(
  call: Call,
  id: string,
  byPolicy: boolean,
  parameters: URLSearchParams,
): Promise<Answer> {
  call.requireRole(STAFF_ROLES);
  const unknown = [...parameters.keys()].find((name) => byPolicy || name !== "by");
  if (unknown) throw badInput(unknown.slice(0, 100), "Only the workbook takes a parameter: by, a column to total by.");
  const run = await findRun(call.source, id);
  const results = await doneResults(call.source, run);
  const loaded = await loadRequest(call.source, run.request);
  const currency = currencyOfBook(currenciesOfRun(loaded, results));
  if (byPolicy) {
    const lines = policyLines(
      await policyValues(call.source, run),
      run.request.scenarios.map(({ name }) => name),
      currency,
    );
    return download(`valuation-${id}-policies`, "csv", (send) => send(lines));
  }
  const sheets = resultSheets(namedScenarios(run, loaded, results), results.capital && lifeCapital(results.capital));
  requireWhole("by", parameters.getAll("by").length, 0, 10, "their number");
  for (const [index, by] of parameters.getAll("by").entries()) sheets.push(await totalsSheet(call, run, by, index));
  const notes = notesSheet([
    ["Valuation", id],
    ["Date", results.date],
    ["Currency", currency ?? "The products name none."],
    ["Engine", results.engine],
    ["SHA-256 of the results", hashOfRun(run) ?? ""],
    ...sourceNotes(versionsOfRun(loaded, results), await runNotices(call.source, loaded, results)),
  ]);
  return workbookDownload(call, `valuation-${id}`, [...sheets.map((sheet) => inCurrency(sheet, currency)), notes]);
}
