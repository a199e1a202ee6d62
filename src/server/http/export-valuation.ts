import { setImmediate } from "node:timers/promises";
import { requireOneOf, requireWhole } from "../../base/checks.js";
import { range } from "../../base/lists.js";
import { badInput } from "../../base/refusal.js";
import { STAFF_ROLES } from "../../catalog/access/roles.js";
import { notesSheet, type Worksheet, wrapped } from "../../formats/worksheet.js";
import type { Call } from "../../graphql/call.js";
import { columnOf, rowsIn } from "../../projection/book/rows.js";
import { BENEFIT_CAUSES } from "../../projection/flows.js";
import { type PolicyValues, policyValues, totalsBy } from "../../valuation/policy-values.js";
import { hashOfRun } from "../../valuation/results.js";
import { findRun } from "../../valuation/runs.js";
import { assumptionsSheet } from "../../valuation/sheets/assumptions.js";
import { type FinishedRun, finishedRun } from "../../valuation/sheets/finished-run.js";
import {
  AMOUNT_NAMES,
  amountsIn,
  capitalSheets,
  cashFlowsSheet,
  causesIn,
  changeSheet,
  presentValuesSheet,
  reservesSheets,
  totalsSheet,
  yearsSheet,
} from "../../valuation/sheets/results.js";
import { summarySheet } from "../../valuation/sheets/summary.js";
import { download, sourceNotes, textLines, workbookDownload } from "./download.js";
import type { Answer } from "./exchange.js";

const ROWS_PER_TURN = 500;
const BYTE_ORDER_MARK = "\ufeff";

/** With a fixed number of places, as a small value's exponent is no use to a spreadsheet. */
const valueText = (value: number | undefined): string => value?.toFixed(6).replace(/^-(?=[0.]+$)/, "") ?? "";

/** Later additions stand after the values, so that a program that reads columns by their place goes on working. */
async function* policyLines(
  { columns: names, hasInstalments, hasSurrenderValues, batches }: PolicyValues,
  { run: { request }, loaded, currency }: FinishedRun,
): AsyncGenerator<string> {
  const own = ["id", ...names.filter((name) => name !== "id")];
  const added = [...(hasInstalments ? ["instalment"] : []), ...(currency ? ["currency"] : [])].filter(
    (name) => !names.includes(name),
  );
  const nets = request.scenarios.map(({ name }) => `net (${name})`);
  const reserves = (request.reserves ?? []).map(({ name }) => `reserve (${name})`);
  // A converted row's amount and instalment stay in its own currency, and its values do not.
  const valuedIn = loaded.setup.exchange && currency ? [currency] : [];
  const last = [...(hasSurrenderValues ? ["surrenderValue"] : []), ...reserves, ...valuedIn.map(() => "valuedIn")];
  yield BYTE_ORDER_MARK + textLines([[...own, ...AMOUNT_NAMES, ...nets, ...added, ...last, "excessReturns"]]);
  for await (const batch of batches)
    for (let start = 0; start < rowsIn(batch.columns); start += ROWS_PER_TURN) {
      yield textLines(
        range(start, Math.min(start + ROWS_PER_TURN, rowsIn(batch.columns)) - 1).map((row) => {
          const cell = (name: string): string =>
            columnOf(batch.columns, name)?.[row] || (name === "currency" && currency) || "";
          return [
            ...own.map(cell),
            ...[...amountsIn(batch.presentValues(row)), ...batch.otherNets(row)].map(valueText),
            ...added.map(cell),
            ...[...(hasSurrenderValues ? [batch.surrenderValue(row)] : []), ...batch.reserves(row)].map(valueText),
            ...valuedIn,
            valueText(batch.presentValues(row).excessReturns),
          ];
        }),
      );
      await setImmediate();
    }
}

function cashFlowLines({ scenarios, currency }: FinishedRun): string {
  const rows = scenarios.flatMap(({ name, cashFlows }) =>
    cashFlows.map((own) => [
      name,
      String(own.step),
      own.date,
      ...[own.inForce, ...amountsIn(own), ...causesIn(own)].map(valueText),
      currency ?? "",
      valueText(own.excessReturns ?? 0),
    ]),
  );
  const header = [
    "scenario",
    "step",
    "date",
    "inForce",
    ...AMOUNT_NAMES,
    ...BENEFIT_CAUSES,
    "currency",
    "excessReturns",
  ];
  return BYTE_ORDER_MARK + textLines([header, ...rows]);
}

/** A sheet's name has 31 characters at most, and none of a few signs. */
const totalsName = (by: string, index: number): string =>
  `${index + 1} By ${by.replace(/[^\p{L}\p{N} ._-]/gu, "")}`.slice(0, 31).trim();

/**
 * `forFiling` puts the sheets in the order in which a person reads them. Otherwise the first release's sheets keep their
 * places and names, so that a program that reads them goes on working.
 */
async function valuationSheets(
  call: Call,
  finished: FinishedRun,
  groupings: readonly string[],
  forFiling: boolean,
): Promise<Worksheet[]> {
  const { run, results, currency, versions, notices } = finished;
  requireWhole("by", groupings.length, 0, 10, "their number");
  const totals: Worksheet[] = [];
  for (const [index, by] of groupings.entries()) {
    const sums = await totalsBy(call.source, run, by, (size) => call.within("MAX_GRID_CELLS", size, "by"));
    totals.push({ ...totalsSheet(finished, by, sums, index), ...(forFiling && { name: totalsName(by, index) }) });
  }
  const notes = notesSheet([
    ["Valuation", run.id],
    ["Date", results.date],
    ["Currency", currency ?? "The products name none."],
    ["Engine", results.engine],
    ["SHA-256 of the results", hashOfRun(run) ?? ""],
    ...sourceNotes(versions, notices),
  ]);
  const rows = notes.rows.map(([name = null, text]) => [name, wrapped(String(text))]);
  const sources = { ...notes, rows, widths: [56, 90], isReport: true };
  const [values, steps, capital] = [presentValuesSheet(finished), cashFlowsSheet(finished), capitalSheets(finished)];
  const accounts = [
    summarySheet(finished),
    ...reservesSheets(finished),
    ...(results.change ? [changeSheet(results.change, currency)] : []),
  ];
  const [years, assumptions] = [yearsSheet(finished), await assumptionsSheet(call.source, run)];
  return forFiling
    ? [...accounts, ...totals, values, ...capital, years, assumptions, sources, steps]
    : [values, steps, ...capital, ...totals, sources, ...accounts, years, assumptions];
}

/** `ending` is what follows the valuation's id in the path: .xlsx, .csv or /cash-flows.csv. */
export async function valuationExport(
  call: Call,
  id: string,
  ending: string,
  parameters: URLSearchParams,
): Promise<Answer> {
  call.requireRole(STAFF_ROLES);
  const unknown = [...parameters.keys()].find((name) => ending !== ".xlsx" || (name !== "by" && name !== "layout"));
  if (unknown)
    throw badInput(
      unknown.slice(0, 100),
      "Only the workbook takes parameters: by, a column to total by, and layout=filing.",
    );
  const layout = parameters.get("layout");
  if (layout !== null) requireOneOf("layout", layout, ["filing"]);
  const finished = await finishedRun(call.source, await findRun(call.source, id));
  if (ending === ".xlsx")
    return workbookDownload(
      call,
      `valuation-${id}`,
      await valuationSheets(call, finished, parameters.getAll("by"), layout !== null),
    );
  if (ending !== ".csv") return download(`valuation-${id}-cash-flows`, "csv", cashFlowLines(finished));
  const lines = policyLines(await policyValues(call.source, finished.run), finished);
  return download(`valuation-${id}-policies`, "csv", (send) => send(lines));
}
