import {
  assertInputObjectType,
  assertScalarType,
  GraphQLInputObjectType,
  type GraphQLInputType,
  GraphQLInt,
  GraphQLNonNull,
} from "graphql";
import { offTariffNotices } from "../../audit/tariff-status.js";
import { withdrawalNotices } from "../../audit/withdrawals.js";
import { type Decimal, shown } from "../../base/decimal.js";
import type { Notice } from "../../base/notice.js";
import { Refusal } from "../../base/refusal.js";
import { canonicalJson } from "../../catalog/canonical.js";
import { nameOf, type Version } from "../../catalog/version.js";
import type { Report } from "../../formats/spreadsheet.js";
import { tableReport } from "../../formats/table/write-table.js";
import type { Call } from "../../graphql/call.js";
import { runExtra } from "../../graphql/extras.js";
import { EXTRA_INPUTS } from "../../graphql/method-fields.js";
import { schema } from "../../graphql/schema.js";
import { between, viewed } from "../../graphql/subjects/tables.js";
import { METHODS } from "../../pricing/methods.js";
import { versionsIn } from "../../quotes/basis.js";
import type { Answer, Exchange } from "./exchange.js";
import { inputFrom } from "./export-parameters.js";

type Format = "csv" | "xlsx" | "xml";

const CONTENT_TYPES: Record<Format, string> = {
  csv: "text/csv; charset=utf-8",
  xlsx: "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
  xml: "application/xml; charset=utf-8",
};

interface Figures extends Pick<Report, "columns" | "rows" | "constants" | "exact"> {
  name: string;
  versions: Version[];
  notices: readonly Notice[];
}

const inputType = (name: string): GraphQLInputType => assertInputObjectType(schema.getType(name));
const wholeNumber = { type: GraphQLInt };
const TABLE_PARAMETERS = new GraphQLInputObjectType({ name: "TableExport", fields: { version: wholeNumber } });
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

async function commutationFigures(call: Call, key: string, parameters: URLSearchParams): Promise<Figures> {
  const input: { version?: number; interest: Decimal; from?: number; to?: number; view?: object } = Object(
    inputFrom(parameters, COMMUTATION_PARAMETERS),
  );
  const version = await call.source.find("Table", { key, version: input.version }, "key");
  const { spec, versions } = await viewed(call, version, input.view);
  const columns = call.cache.columns(spec, input.interest);
  return {
    name: `${key}-v${version.version}-commutation`,
    columns: ["age", "lx", "Dx", "Nx", "Sx", "Cx", "Mx", "Rx"],
    rows: between(columns.table, columns.rows(), input.from, input.to).map(({ age, Dx, Nx, Sx, Cx, Mx, Rx }) => [
      age,
      ...[columns.table.l(age), Dx, Nx, Sx, Cx, Mx, Rx].map(shown),
    ]),
    constants: { interest: input.interest.toString(), ...(input.view && { view: canonicalJson(input.view) }) },
    exact: false,
    versions,
    notices: columns.table.notices,
  };
}

async function tariffFigures(call: Call, name: string, parameters: URLSearchParams): Promise<Figures> {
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
  const sheet = extra.sheet(result);
  return {
    ...sheet,
    name: `${name}-tariff`,
    constants: { basis: parameters.toString().replaceAll("%2C", ",") },
    exact: false,
    versions: versionsIn(provenance),
    notices: [...sheet.notices, ...(await offTariffNotices(call.source, provenance))],
  };
}

/** Keys and hashes only, so no user's text gets into a CSV. */
async function versionsText(call: Call, versions: readonly Version[]): Promise<string> {
  const texts = versions.map(
    async (version) =>
      `${version.type} ${version.key} v${version.version} sha256:${version.hash}${(await call.source.withdrawal(version)) ? " WITHDRAWN" : ""}`,
  );
  return (await Promise.all(texts)).join(" + ");
}

async function spreadsheet(
  call: Call,
  { name: _name, versions, notices, ...figures }: Figures,
  format: "csv" | "xlsx",
): Promise<Uint8Array> {
  const notes: Report["notes"] = [
    ...versions.flatMap((version): Report["notes"] => [
      [nameOf(version), version.title],
      ["SHA-256", version.hash],
      ["Source", version.source ?? ""],
    ]),
    ...[...notices, ...(await withdrawalNotices(call.source, versions))].map(({ code, message }): [string, string] => [
      code,
      message,
    ]),
  ];
  const report = {
    ...figures,
    notes,
    constants: { ...figures.constants, versions: await versionsText(call, versions) },
  };
  return call.run("writeReport", 20_000 + 20 * figures.rows.length, report, format);
}

const download = (name: string, format: Format, body: Uint8Array): Answer => ({
  status: 200,
  body,
  headers: { "content-type": CONTENT_TYPES[format], "content-disposition": `attachment; filename="${name}.${format}"` },
});

const ADDRESS = /^\/export\/(tables|commutation|tariffs)\/([\w.-]+)\.(csv|xlsx|xml)$/;

export async function exportRoute({ call, path, search }: Exchange): Promise<Answer> {
  call.requireRead();
  const [, subject, key = "", extension] = ADDRESS.exec(path) ?? [];
  const format = extension as Format;
  const parameters = new URLSearchParams(search);
  if (subject === "tables") {
    const version = await call.source.find("Table", { key, ...Object(inputFrom(parameters, TABLE_PARAMETERS)) }, "key");
    const content = await call.source.content("Table", version);
    const name = `${key}-v${version.version}`;
    if (format !== "xml")
      return download(
        name,
        format,
        await spreadsheet(call, { name, ...tableReport(content), versions: [version], notices: [] }, format),
      );
    const about = { title: version.title, source: version.source, versions: await versionsText(call, [version]) };
    return download(name, format, await call.run("writeXtbml", 20_000 + 20 * content.cells.length, content, about));
  }
  if (!subject || format === "xml") {
    throw new Refusal(
      "NOT_FOUND",
      "The exports are /export/tables/KEY.csv, .xlsx or .xml, and /export/commutation/KEY or /export/tariffs/NAME as .csv or .xlsx.",
    );
  }
  const figures = await (subject === "commutation" ? commutationFigures : tariffFigures)(call, key, parameters);
  return download(figures.name, format, await spreadsheet(call, figures, format));
}
