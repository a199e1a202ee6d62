import { writeFile } from "node:fs/promises";
import { extname } from "node:path";
import { Argument, Command, Option } from "commander";
import { badInput } from "../../base/refusal.js";
import { fetchFrom, withServer } from "../client.js";
import { pair } from "../options.js";
import { replaceFile, say } from "../output.js";

const FOLDERS: Record<string, string> = {
  table: "tables",
  commutation: "commutation",
  tariff: "tariffs",
  grid: "grids",
};
const FORMATS = ["csv", "xlsx", "xml"];

async function exportTo(
  subject: string,
  name: string,
  parameters: [string, string][],
  options: { url: string; output?: string; format?: string },
): Promise<void> {
  const { url, output } = options;
  const format = options.format ?? (output ? extname(output).slice(1).toLowerCase() : "csv");
  if (!FORMATS.includes(format))
    throw badInput(
      "format",
      `The format cannot be told from "${output}". Add --format with one of ${FORMATS.join(", ")}.`,
    );
  const response = await fetchFrom(
    url,
    `/export/${FOLDERS[subject]}/${encodeURIComponent(name)}.${format}?${new URLSearchParams(parameters)}`,
  );
  const bytes = new Uint8Array(await response.arrayBuffer());
  if (!output) return void process.stdout.write(bytes);
  await replaceFile(output, (draft) => writeFile(draft, bytes));
  say(`Wrote ${output}.`);
}

export const exportCommand: Command = withServer(new Command("export"))
  .description("save a table, its commutation columns, a tariff of rates or a product's grid")
  .addArgument(new Argument("<subject>").choices(Object.keys(FOLDERS)))
  .argument("<name>", "a table's key; for a grid, a product's; for a tariff, whole-life, pension, fund or contract")
  .argument(
    "[parameters...]",
    "such as version=2 or interest=0.03",
    (text, earlier: [string, string][]) => [...earlier, pair(text)],
    [],
  )
  .option("-o, --output <file>", "the file to write (default: standard output)")
  .addOption(new Option("--format <format>", "xml is XTbML (default: by the file's ending, or csv)").choices(FORMATS))
  .action(exportTo);
