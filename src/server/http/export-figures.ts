import {
  assertInputObjectType,
  assertScalarType,
  GraphQLInputObjectType,
  type GraphQLInputType,
  GraphQLInt,
  GraphQLNonNull,
} from "graphql";
import { offTariffNotices } from "../../audit/tariff-status.js";
import { requireDistinct } from "../../base/checks.js";
import { Decimal, shown } from "../../base/decimal.js";
import { range } from "../../base/lists.js";
import type { Notice } from "../../base/notice.js";
import { badInput, Refusal } from "../../base/refusal.js";
import { requireOpen } from "../../catalog/access/sealed.js";
import { canonicalJson } from "../../catalog/canonical.js";
import type { Version } from "../../catalog/versions/version.js";
import type { Report } from "../../formats/spreadsheet.js";
import type { Figure } from "../../formats/worksheet.js";
import { gridSheet } from "../../formats/worksheet.js";
import type { Call } from "../../graphql/call.js";
import { runExtra } from "../../graphql/extras.js";
import { roundedGrid } from "../../graphql/fields.js";
import { EXTRA_INPUTS } from "../../graphql/method-fields.js";
import { productTariff } from "../../graphql/product-tariff.js";
import { schema } from "../../graphql/schema.js";
import { shownNotices } from "../../graphql/sealed.js";
import { between, viewed } from "../../graphql/subjects/tables/life-table.js";
import { isBlankAnswer } from "../../pricing/answers.js";
import type { GridAxis } from "../../pricing/grid-cells.js";
import { NO_ANSWER } from "../../pricing/grid-gaps.js";
import { METHODS } from "../../pricing/methods.js";
import { versionsIn } from "../../quotes/basis.js";
import type { LiveColumns } from "../../workbooks/commutation.js";
import { liveColumns } from "../../workbooks/commutation.js";
import { inputFrom } from "./export-parameters.js";
export interface Figures extends Pick<Report, "columns" | "rows" | "constants" | "exact" | "sheets"> {
  /** The inputs of a tariff, to list on the worksheet of its basis. */
  asked?: [string, string][];
  formulas?: LiveColumns;
  name: string;
  versions: Version[];
  notices: readonly Notice[];
}

const inputType = (name: string): GraphQLInputType => assertInputObjectType(schema.getType(name));
const wholeNumber = { type: GraphQLInt };
const COMMUTATION_PARAMETERS = new GraphQLInputObjectType({
  name: "CommutationExport",
  fields: {
    version: wholeNumber,
    interest: { type: new GraphQLNonNull(assertScalarType(schema.getType("Decimal"))) },
    from: wholeNumber,
    to: wholeNumber,
    view: { type: inputType("MortalityView") },
  },
});

export async function commutationFigures(call: Call, key: string, parameters: URLSearchParams): Promise<Figures> {
  const input: { version?: number; interest: Decimal; from?: number; to?: number; view?: object } = Object(
    inputFrom(parameters, COMMUTATION_PARAMETERS),
  );
  const version = await call.source.find("Table", { key, version: input.version }, "key");
  const { spec, versions } = await viewed(call, version, input.view);
  const columns = call.cache.columns(spec, input.interest);
  return {
    name: `${key}-v${version.version}-commutation`,
    columns: ["age", "lx", "Dx", "Nx", "Sx", "Cx", "Mx", "Rx"],
    rows: between(columns.rows(), input.from, input.to).map(({ age, Dx, Nx, Sx, Cx, Mx, Rx }) => [
      age,
      ...[columns.table.l(age), Dx, Nx, Sx, Cx, Mx, Rx].map(shown),
    ]),
    constants: { interest: input.interest.toString(), ...(input.view && { view: canonicalJson(input.view) }) },
    exact: false,
    versions,
    notices: columns.table.notices,
    formulas: liveColumns(columns.table, input.interest),
  };
}

export async function tariffFigures(call: Call, name: string, parameters: URLSearchParams): Promise<Figures> {
  const offered = METHODS.filter(({ extras }) => extras?.tariff?.sheet);
  const method = offered.find((each) => each.name === name);
  const extra = method?.extras?.tariff;
  if (!method || !extra?.sheet)
    throw new Refusal(
      "NOT_FOUND",
      `There is no tariff "${name}". There are: ${offered.map((each) => each.name).join(", ")}.`,
    );
  const { result, provenance } = await runExtra(
    call,
    method,
    extra,
    inputFrom(parameters, inputType(EXTRA_INPUTS.get(extra) ?? "")),
  );
  // This download holds net rates, which reveal the basis. /export/grids has the prices alone.
  requireOpen(call.source, provenance);
  const sheet = extra.sheet(result);
  return {
    ...sheet,
    name: `${name}-tariff`,
    asked: [["Tariff", name], ...parameters],
    sheets:
      sheet.columns[1] === "term"
        ? [gridSheet("Gross per mille", sheet.rows, 3), gridSheet("Net per mille", sheet.rows, 2)]
        : [],
    constants: { basis: parameters.toString().replaceAll("%2C", ",") },
    exact: false,
    versions: versionsIn(provenance),
    notices: [...sheet.notices, ...(await offTariffNotices(call.source, provenance))],
  };
}

export const PRODUCT_PARAMETERS = new GraphQLInputObjectType({
  name: "ProductExport",
  fields: { version: wholeNumber, on: { type: assertScalarType(schema.getType("Date")) } },
});

/** `age:20..60`, or `term:10,20,30`, or both kinds together. A blank is no answer, as in `riders.accident:,50000`. */
function axisIn(call: Call, side: string, text: string | null): GridAxis {
  const [, question, list = ""] = /^([^:]+):(.*)$/s.exec(text ?? "") ?? [];
  if (!question)
    throw badInput(side, `Write ${side} as a question and its values, such as age:20..60 or premiumTerm:10,20.`);
  const values: unknown[] = [];
  for (const part of list.split(",")) {
    const [, from, to] = /^(\d{1,9})\.\.(\d{1,9})$/.exec(part) ?? [];
    call.within("MAX_GRID_CELLS", values.length + Number(to ?? 0) - Number(from ?? 0) + 1, side);
    for (const value of from ? range(Number(from), Number(to)) : [part]) values.push(value);
  }
  return { question, values };
}

/** A product's tariff as it is printed: one question down, and one across. Every other parameter is an answer. */
export async function gridFigures(call: Call, key: string, parameters: URLSearchParams): Promise<Figures> {
  requireDistinct("The address", [...parameters.keys()]);
  const { rows: down = null, columns: across, version: _version, on: _on, ...answers } = Object.fromEntries(parameters);
  const ref = inputFrom(
    [...parameters].filter(([name]) => name === "version" || name === "on"),
    PRODUCT_PARAMETERS,
  );
  const rows = axisIn(call, "rows", down);
  const columns = across === undefined ? undefined : axisIn(call, "columns", across);
  const { result, provenance, headline, shownPlaces } = await productTariff(
    call,
    await call.source.find("Product", { ...Object(ref), key }, "product"),
    { answers, rows, columns },
  );
  const written = (value: unknown): string => (isBlankAnswer(value) ? NO_ANSWER.text : String(value));
  const label = (value: unknown): Figure =>
    /^(0|[1-9]\d{0,14})(\.\d{1,14})?$/.test(String(value)) ? new Decimal(String(value)) : written(value);
  return {
    name: `${key}-v${provenance.product?.version}-grid`,
    columns: [
      rows.question,
      ...(columns?.values.map((value) => `${columns.question} ${written(value)}`) ?? [headline.name]),
    ],
    rows: roundedGrid(call, result.amounts, shownPlaces).map((amounts, row) => [
      label(rows.values[row]),
      ...amounts.map((amount) => (amount ? new Decimal(amount) : null)),
    ]),
    asked: [["Figure", [headline.name, headline.currency].filter(Boolean).join(" in ")], ...parameters],
    constants: {
      figure: [headline.name, headline.currency].filter(Boolean).join(" in "),
      answers: new URLSearchParams(answers).toString(),
    },
    exact: false,
    versions: versionsIn(provenance).filter((version) => call.source.sees(version)),
    notices: shownNotices(call.source, provenance, result.notices),
  };
}
