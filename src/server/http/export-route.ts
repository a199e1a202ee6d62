import { withdrawalNotices } from "../../audit/withdrawals.js";
import { requireOneOf } from "../../base/checks.js";
import { Refusal } from "../../base/refusal.js";
import type { Report } from "../../formats/spreadsheet.js";
import type { Call } from "../../graphql/call.js";
import type { LiveColumns } from "../../workbooks/commutation.js";
import type { Format } from "./download.js";
import { basisSheet, download, sourceNotes, versionsText } from "./download.js";
import type { Answer, Exchange } from "./exchange.js";
import { commutationFigures, type Figures, gridFigures, PRODUCT_PARAMETERS, tariffFigures } from "./export-figures.js";
import { inputFrom } from "./export-parameters.js";
import { portfolioExport } from "./export-portfolio.js";
import { quoteExport } from "./export-quote.js";
import { recordsExport } from "./export-records.js";
import { tableFigures, xtbmlHeading } from "./export-table.js";
import { valuationExport } from "./export-valuation.js";

/**
 * Commutation rows with a live formula in each cell. Each cell also keeps its figure, to 20 digits, as its stored
 * value.
 */
function linked({ rows, constants }: Pick<Report, "rows" | "constants">, formulas: LiveColumns): Report["live"] {
  const texts = Object.entries(constants).map(([name, value]) =>
    name === "interest" ? { value, formula: `${formulas.interest.text}&""` } : value,
  );
  return rows.map(([age = null, ...figures]) => [
    age,
    ...figures.map((value, column) => ({ value, formula: formulas.rows.get(Number(age))?.[column]?.text })),
    ...texts,
  ]);
}

async function spreadsheet(
  call: Call,
  given: Figures,
  format: "csv" | "xlsx",
  scientific: boolean,
): Promise<Uint8Array> {
  const { name: _name, versions, notices: own, asked, formulas, sheets = [], ...figures } = given;
  const notices = [...own, ...(await withdrawalNotices(call.source, versions))];
  const report: Report = {
    ...figures,
    scientific,
    notes: sourceNotes(versions, notices),
    constants: { ...figures.constants, versions: await versionsText(call, versions) },
  };
  if (format === "xlsx") {
    report.live = formulas && linked(report, formulas);
    report.sheets = [...sheets, ...(formulas?.sheets ?? []), ...(asked ? [basisSheet(asked, versions, notices)] : [])];
  }
  return call.run("writeReport", 20_000 + 20 * figures.rows.length, report, format);
}

/**
 * Reads the parameter that chooses the notation, and removes it, so that the remaining parameters are the export's own.
 */
function takeNotation(parameters: URLSearchParams): boolean {
  const notation = parameters.get("notation") ?? "plain";
  requireOneOf("notation", notation, ["plain", "scientific"]);
  parameters.delete("notation");
  return notation === "scientific";
}

const ADDRESS = /^\/export\/(tables|commutation|tariffs|grids)\/([\w.-]+)\.(csv|xlsx|xml)$/;
const PRODUCT_ADDRESS = /^\/export\/(products)\/([\w.-]+)\.(yaml|json)$/;

async function productFile(call: Call, key: string, format: Format, parameters: URLSearchParams): Promise<Answer> {
  const version = await call.source.find(
    "Product",
    { key, ...Object(inputFrom(parameters, PRODUCT_PARAMETERS)) },
    "key",
  );
  const { writeProductFile } = await import("../../publishing/product-file/write.js");
  const text = await writeProductFile(call.source, version, format === "json");
  return download(`${key}-v${version.version}`, format, Buffer.from(text));
}

export async function exportRoute({ call, path, search }: Exchange): Promise<Answer> {
  call.requireRead();
  // A staff download may hold a confidential basis, which a browser would otherwise keep on its disk.
  if (call.isStaff) call.confidential = true;
  const [, run, ending] = /^\/export\/valuations\/([\w-]+)(\.csv|\.xlsx|\/cash-flows\.csv)$/.exec(path) ?? [];
  if (run && ending) return valuationExport(call, run, ending, new URLSearchParams(search));
  const [, book] = /^\/export\/portfolios\/([\w.-]+)\.csv$/.exec(path) ?? [];
  if (book) return portfolioExport(call, book, new URLSearchParams(search));
  if (path === "/export/records.csv") return recordsExport(call, new URLSearchParams(search));
  if (path === "/export/quote.xlsx") return quoteExport(call, new URLSearchParams(search));
  const [, subject, key = "", extension] = ADDRESS.exec(path) ?? PRODUCT_ADDRESS.exec(path) ?? [];
  const format = extension as Format;
  const parameters = new URLSearchParams(search);
  if (format === "yaml" || format === "json") return productFile(call, key, format, parameters);
  const scientific = takeNotation(parameters);
  if (subject === "tables") {
    const { figures, content, version } = await tableFigures(call, key, parameters);
    if (format !== "xml") return download(figures.name, format, await spreadsheet(call, figures, format, scientific));
    const heading = await xtbmlHeading(call, version, figures);
    return download(
      figures.name,
      format,
      await call.run("writeXtbml", 20_000 + 20 * content.cells.length, content, heading),
    );
  }
  if (!subject || format === "xml") {
    throw new Refusal(
      "NOT_FOUND",
      "The exports are /export/quote.xlsx?receipt=, /export/records.csv, /export/portfolios/KEY.csv, /export/valuations/ID/cash-flows.csv, /export/tables/KEY.csv, .xlsx or .xml, /export/products/KEY.yaml or .json, and /export/commutation/KEY, /export/valuations/ID, /export/grids/PRODUCT or /export/tariffs/NAME as .csv or .xlsx.",
    );
  }
  const figures = await ({ commutation: commutationFigures, grids: gridFigures }[subject] ?? tariffFigures)(
    call,
    key,
    parameters,
  );
  return download(figures.name, format, await spreadsheet(call, figures, format, scientific));
}
