import { at } from "../../base/lists.js";
import { nameOf } from "../../catalog/versions/version.js";
import { type Cell, type Worksheet, wrapped } from "../../formats/worksheet.js";
import { lifeCapital } from "../../projection/capital.js";
import { CHANGE_CAUSES } from "../../projection/change/causes.js";
import { asDecimal, BENEFIT_CAUSES, netOf } from "../../projection/flows.js";
import { hashOfRun, namedReserves } from "../results.js";
import type { FinishedRun } from "./finished-run.js";
import { inWords, MONEY } from "./results.js";

/** The sheet that a valuation's workbook opens on: what was valued, by whom, and the figures for the accounts. */

const sentence = (name: string): string => inWords(name).replace(/^./, (letter) => letter.toUpperCase());

const section = (title: string, lines: readonly Cell[][]): Cell[][] =>
  lines.length > 0 ? [[], [{ value: title, isBold: true }], ...lines] : [];

const line = (label: string, amount: number | undefined, isBold = false): Cell[][] =>
  amount === undefined
    ? []
    : [
        [
          { value: label, isBold },
          { value: asDecimal(amount), format: MONEY, isBold },
        ],
      ];

function particulars({ run, loaded, results, currency }: FinishedRun): Cell[][] {
  const { request, start, end } = run;
  return [
    ["Valuation date", request.date],
    ["Currency", currency ?? "The products name none."],
    ...(request.exchangeRates ?? []).map(({ currency: own, rate }) => [`One ${own} in ${currency}`, String(rate)]),
    ["Portfolio", `${nameOf(request.portfolio)}, with ${loaded.content.policies.toLocaleString("en")} rows`],
    ["Assumptions", nameOf(request.assumptions)],
    ["Valuation", run.id],
    ["Started by", start.actor],
    ["Finished at", end ? new Date(end.at).toISOString() : ""],
    ["Engine", results.engine],
    ["SHA-256 of the results", hashOfRun(run) ?? ""],
  ];
}

function bestEstimate({ scenarios }: FinishedRun): Cell[][] {
  const { presentValues: values } = at(scenarios, 0);
  const byCause = BENEFIT_CAUSES.flatMap((cause) => line(sentence(cause), values[cause]));
  return [
    ...(byCause.length > 0 ? byCause : line("Benefits", values.benefits)),
    ...line("Expenses", values.expenses),
    ...line("Commissions", values.commissions),
    ...line("Less premiums", 0 - values.premiums),
    ...(values.excessReturns ? line("Less excess returns on linked accounts", 0 - values.excessReturns) : []),
    ...line("Best-estimate liability", 0 - netOf(values), true),
  ];
}

export function summarySheet(finished: FinishedRun): Worksheet {
  const { run, results, scenarios, notices } = finished;
  const { change, capital, surrenderValue, guarantees } = results;
  const { volatility, paths, seed } = run.request.simulation ?? {};
  const reserves = namedReserves(run, results.reserves).flatMap(({ name, total }) =>
    line(`Reserve: ${name}`, total, true),
  );
  const steps = CHANGE_CAUSES.flatMap((cause) => line(sentence(cause), change?.[cause], cause === "CLOSING"));
  const rows = [
    [{ value: `Valuation of ${run.request.portfolio.key} on ${run.request.date}`, isBold: true }],
    [],
    ...particulars(finished),
    ...section("Present values on the assumptions", bestEstimate(finished)),
    ...section("Reserves and surrender values", [...reserves, ...line("Surrender values", surrenderValue)]),
    ...section(`Change in the liability since ${run.request.since?.date} (valuation ${run.request.since?.id})`, steps),
    ...section(
      "Rise in the liability under each scenario",
      scenarios.slice(1).flatMap((own) => line(own.name, 0 - own.change)),
    ),
    ...section(`Guarantees on ${paths} paths, at a volatility of ${volatility} and with the seed ${seed}`, [
      ...line("Floors and minimum credits", guarantees?.mean, true),
      ...line("Standard error", guarantees?.standardError),
    ]),
    ...section("Capital", line("Life underwriting risks", capital && lifeCapital(capital).total)),
    ...section(
      "Notices",
      notices.map(({ code, message }) => [code, null, wrapped(message)]),
    ),
  ];
  return { name: "Summary", rows, widths: [36, 24, 80], isReport: true, opensFirst: true };
}
