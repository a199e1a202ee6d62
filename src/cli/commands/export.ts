import { createWriteStream } from "node:fs";
import { extname } from "node:path";
import { pipeline } from "node:stream/promises";
import { Argument, Command, Option } from "commander";
import { at } from "../../base/lists.js";
import { badInput } from "../../base/refusal.js";
import { SetupError } from "../../server/config.js";
import { fetchFrom, withServer } from "../client.js";
import { morePairs, pair } from "../options.js";
import { replaceFile, say } from "../output.js";

const FOLDERS: Record<string, string> = {
  table: "tables",
  commutation: "commutation",
  tariff: "tariffs",
  grid: "grids",
  product: "products",
  portfolio: "portfolios",
  valuation: "valuations",
};
const SHEET_FORMATS = ["csv", "xlsx", "xml"];
const PRODUCT_FORMATS = ["yaml", "json"];

/** These have a row for each policy, which other users of the machine must not read. */
const PRIVATE_SUBJECTS = ["portfolio", "valuation", "records"];

function pathOf(subject: string, name: string | undefined, parameters: [string, string][], format: string): string {
  if (subject === "records") {
    // Records have no name, so the first filter stands in its place.
    if (name !== undefined && name.indexOf("=") < 1)
      throw badInput("name", `Records take filters and no name. Write a filter as NAME=VALUE, as in product=${name}.`);
    return `records.csv?${new URLSearchParams(name === undefined ? [] : [pair(name), ...parameters])}`;
  }
  if (name === undefined) throw badInput("name", `Name the ${subject} to save. \`graunt export --help\` says how.`);
  return subject === "quote"
    ? `quote.xlsx?${new URLSearchParams({ receipt: name })}`
    : `${FOLDERS[subject]}/${encodeURIComponent(name)}.${format}?${new URLSearchParams(parameters)}`;
}

/** A server that fails in the middle of a file can only drop the connection. */
async function* chunksOf({ body }: Response): AsyncGenerator<Uint8Array> {
  try {
    yield* Object(body);
  } catch (error) {
    if (!(error instanceof TypeError)) throw error;
    throw new SetupError("The download broke off before its end. The server's log may say why.");
  }
}

async function exportTo(
  subject: string,
  name: string | undefined,
  parameters: [string, string][],
  options: { url: string; output?: string; format?: string },
): Promise<void> {
  const { url, output } = options;
  const formats =
    { product: PRODUCT_FORMATS, quote: ["xlsx"], portfolio: ["csv"], records: ["csv"] }[subject] ?? SHEET_FORMATS;
  const ending = output && extname(output).slice(1).toLowerCase().replace(/^yml$/, "yaml");
  const format = options.format ?? ending ?? at(formats, 0);
  if (!formats.includes(format))
    throw badInput(
      "format",
      `${options.format ? `${subject === "records" ? "Records are" : `A ${subject} is`} not saved as ${format}` : `The format cannot be told from "${output}"`}. Add --format with one of ${formats.join(", ")}.`,
    );
  const chunks = chunksOf(await fetchFrom(url, `/export/${pathOf(subject, name, parameters, format)}`));
  if (!output)
    return pipeline(chunks, process.stdout, { end: false }).catch((error: unknown) => {
      // A reader such as `head` has had enough.
      if (Object(error).code !== "EPIPE") throw error;
    });
  const mode = PRIVATE_SUBJECTS.includes(subject) ? 0o600 : undefined;
  await replaceFile(output, (draft) => pipeline(chunks, createWriteStream(draft, { mode })));
  say(`Wrote ${output}.`);
}

export const exportCommand: Command = withServer(new Command("export"))
  .description(
    "save a table, its commutation columns, a tariff of rates, a product, its grid, a quote, a portfolio, a valuation or the records",
  )
  .addArgument(new Argument("<subject>").choices([...Object.keys(FOLDERS), "quote", "records"]))
  .argument(
    "[name]",
    "a table's or a portfolio's key; for a product or a grid, a product's; for a tariff, whole-life, pension, fund or contract; a quote's receipt; a valuation's id; none for records",
  )
  .argument(
    "[parameters...]",
    "such as version=2 or interest=0.03; for records, the filters reference, from, to, product and onTariff",
    morePairs,
    [],
  )
  .option("-o, --output <file>", "the file to write (default: standard output)")
  .addOption(
    new Option(
      "--format <format>",
      "xml is XTbML (default: by the file's ending, or else csv, and yaml for a product)",
    ).choices([...SHEET_FORMATS, ...PRODUCT_FORMATS]),
  )
  .action(exportTo);
