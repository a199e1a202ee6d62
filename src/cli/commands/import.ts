import { readFile, stat } from "node:fs/promises";
import { basename } from "node:path";
import { Command } from "commander";
import { describeCell } from "../../actuarial/table-content.js";
import { badInput } from "../../base/refusal.js";
import type { ColumnFilter } from "../../formats/sheets.js";
import { ask, withServer } from "../client.js";
import { enumValue, pair, wholeNumber } from "../options.js";
import { type Published, say, sayNotices, sayPublished } from "../output.js";

const MUTATION = `mutation ($input: TableImportInput!) {
  tableImport(input: $input) {
    created
    notices { code message }
    table {
      key version hash
      cells { age duration year value }
      imported { reading { format encoding label kind measure unit ageSteps selectAges closing } }
    }
  }
}`;

interface Imported extends Published {
  table: Published["table"] & {
    cells: { age: number | null; duration: number | null; year: number | null; value: string }[];
    imported: { reading: Record<string, string | null> } | null;
  };
}

/** Far above any server's limit, and still safe to hold as base64. */
const LARGEST_SENDABLE = 300 * 2 ** 20;

async function importFile(file: string, { url, ...options }: { url: string; dryRun?: boolean }): Promise<void> {
  if ((await stat(file)).size > LARGEST_SENDABLE) throw badInput("file", `${file} is too large to be a table.`);
  const input = { ...options, fileName: basename(file), base64: await readFile(file, "base64") };
  const { tableImport: result } = await ask<{ tableImport: Imported }>(url, MUTATION, { input });
  const { cells, imported, hash } = result.table;

  if (options.dryRun) for (const cell of cells) say(`${describeCell(cell)}: ${cell.value}`);
  if (options.dryRun || result.created) {
    say(
      `Read ${cells.length} values. ${Object.entries(imported?.reading ?? {})
        .flatMap(([name, value]) => (value ? [`${name}: ${value}`] : []))
        .join("; ")}`,
    );
  }
  sayNotices(result.notices);
  if (options.dryRun) say(`Hash: ${hash}\nThis was a dry run: nothing was stored.`);
  else sayPublished(result);
}

function addFilter(text: string, earlier: ColumnFilter[] = []): ColumnFilter[] {
  const [column, value] = pair(text);
  return [...earlier, { column, value }];
}

export const importCommand: Command = withServer(new Command("import"))
  .description("import a table from XTbML, CSV, text, xlsx, xls or ods")
  .argument("<file>")
  .requiredOption("--key <key>", "the table's key")
  .requiredOption("--reason <text>", "why it is published")
  .option("--title <text>")
  .option("--source <text>", "where the figures come from")
  .option("--expected-version <number>", "fail unless this is the key's newest version", wholeNumber)
  .option("--dry-run", "show the table and how it was read, and store nothing")
  .option("--sheet <name>", "a workbook's sheet, or the number of a table in an XTbML file")
  .option("--column <name>", "the values' header, or their spreadsheet letter")
  .option("--filter <column=value>", "keep only these rows; may be repeated", addFilter)
  .option("--kind <kind>", "mortality, incidence, improvement or lapse", enumValue)
  .option("--measure <measure>", "rate, monthly-rate, survivors or force", enumValue)
  .option("--unit <unit>", "probability, percent, per-mille or per-100000", enumValue)
  .option("--age-steps <meaning>", "abridged, band-start or central", enumValue)
  .option("--select-ages <key>", "issue or attained", enumValue)
  .option("--closing <age>", "next-age or last-age", enumValue)
  .option("--decimal-mark <mark>", "point or comma", enumValue)
  .option("--encoding <name>", "such as windows-1251")
  .action(importFile);
