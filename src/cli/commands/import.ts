import { readFile, stat } from "node:fs/promises";
import { basename } from "node:path";
import { createInterface } from "node:readline/promises";
import { Command } from "commander";
import { describeCell } from "../../actuarial/table-content.js";
import { badInput, Refusal } from "../../base/refusal.js";
import { ask, withServer } from "../client.js";
import { libraryAt } from "../library/files.js";
import { importLibrary } from "../library/import-library.js";
import type { LoadOptions } from "../library/load.js";
import { LARGEST_SENDABLE } from "../library/load.js";
import { enumValue, flagOf, moreFilters, wholeNumber } from "../options.js";
import { type Published, say, sayNotices, sayPublished } from "../output.js";
import { propose, withReview } from "../propose.js";

const MUTATION = `mutation ($input: TableImportInput!, $dryRun: Boolean!) {
  tableImport(input: $input) {
    created
    notices { code message }
    replaces { differences table { version title } }
    table {
      key version hash kind sex
      cells { age @include(if: $dryRun) duration year value @include(if: $dryRun) }
      glance { rates { age duration year value } lifeExpectancy { age years(round: 2) } }
      imported { reading { format encoding label kind measure unit ageSteps selectAges lastDuration durationUnit years closing } }
    }
  }
}`;

type Cell = { age: number | null; duration: number | null; year: number | null; value: string };

interface Imported extends Published {
  replaces: { differences: string[]; table: { version: number; title: string } } | null;
  table: Published["table"] & {
    kind: string;
    sex: string | null;
    cells: Cell[];
    glance: { rates: Cell[]; lifeExpectancy: { age: number; years: string } | null };
    imported: { reading: Record<string, string | null> } | null;
  };
}

interface Options extends LoadOptions {
  key?: string;
  yes?: boolean;
  listYears?: boolean;
}

const cellLine = (cell: Cell): string => `${describeCell(cell)}: ${cell.value}`;

function sayReading({ kind, sex, cells, imported, glance: { rates, lifeExpectancy } }: Imported["table"]): void {
  const choices = Object.entries(imported?.reading ?? {}).flatMap(([name, value]) =>
    value ? [`${name}: ${value}`] : [],
  );
  say(`Read ${cells.length} values. ${choices.join("; ")}`);
  say(
    `Some rates: ${rates.map((cell) => cellLine({ ...cell, value: String(Number(Number(cell.value).toPrecision(6))) })).join("; ")}`,
  );
  const year = rates[0]?.year;
  const sense = year ? `complete, on the rates of calendar year ${year} alone` : "complete";
  if (lifeExpectancy) say(`Life expectancy at age ${lifeExpectancy.age}: ${lifeExpectancy.years} years (${sense})`);
  if (kind === "MORTALITY")
    say(sex ? `Sex: ${sex.toLowerCase()}` : "No sex is stated. For a table of one sex, import it with --sex.");
}

/** Only a person is asked. A script goes on, as it has said what it wants. */
async function confirmDifference({ replaces, table }: Imported, yes: boolean | undefined): Promise<void> {
  if (!replaces?.differences.length) return;
  say(`${table.key} holds a very different table: version ${replaces.table.version}, "${replaces.table.title}".`);
  for (const difference of replaces.differences) say(`  ${difference}`);
  if (yes || !process.stdin.isTTY || !process.stdout.isTTY) return;
  const prompt = createInterface({ input: process.stdin, output: process.stdout });
  const answer = await prompt.question("Publish this one as its next version? [y/N] ").catch(() => "");
  prompt.close();
  if (!/^y(es)?$/i.test(answer.trim())) throw new Refusal("CONFLICT", "Nothing was stored.");
}

function withSingleYears(error: unknown): unknown {
  if (!(error instanceof Refusal) || !error.details.singleYears) return error;
  const { singleYears, candidates, ...rest } = error.details;
  return new Refusal(error.code, error.message, error.field, { ...rest, candidates: [candidates, singleYears].flat() });
}

async function isTaken(url: string, key: string): Promise<boolean> {
  return ask(url, "query ($key: ID!) { table(key: $key) { version } }", { key }).then(
    () => true,
    (error: unknown) => (error instanceof Refusal ? false : Promise.reject(error)),
  );
}

async function importFile(
  file: string,
  { url, key, yes, listYears, prefix, propose: proposes, ...options }: Options,
): Promise<void> {
  if (key === undefined) throw badInput("key", "A single file needs --key.");
  if (prefix !== undefined) throw badInput("prefix", "--prefix goes with a folder or a zip.");
  if ((await stat(file)).size > LARGEST_SENDABLE) throw badInput("file", `${file} is too large to be a table.`);
  const input = { ...options, key, fileName: basename(file), base64: await readFile(file, "base64") };
  const send = async (dryRun: boolean): Promise<Imported> =>
    (
      await ask<{ tableImport: Imported }>(url, MUTATION, {
        input: { ...input, dryRun },
        dryRun: options.dryRun ?? false,
      }).catch((error: unknown) => Promise.reject(listYears ? withSingleYears(error) : error))
    ).tableImport;

  if (!options.dryRun && (await isTaken(url, key))) await confirmDifference(await send(true), yes);
  const result = await send(Boolean(options.dryRun || proposes));
  if (options.dryRun) for (const cell of result.table.cells) say(cellLine(cell));
  if (options.dryRun || proposes || result.created) sayReading(result.table);
  sayNotices(result.notices);
  if (options.dryRun) say(`Hash: ${result.table.hash}`, "This was a dry run: nothing was stored.");
  else if (proposes) await propose(url, options.reason, [{ tableImport: input }]);
  else sayPublished(result);
}

const ONE_TABLE_ONLY = ["key", "title", "expectedVersion", "yes", "listYears"];

async function importPath(path: string, options: Options): Promise<void> {
  const library = await libraryAt(path);
  if (!library) return importFile(path, options);
  const wrong = ONE_TABLE_ONLY.find((name) => name in options);
  if (wrong)
    throw badInput(
      wrong,
      `${flagOf(wrong)} goes with a single file. A library's keys come from its files, and from --prefix.`,
    );
  await importLibrary(library, options);
}

export const importCommand: Command = withReview(withServer(new Command("import")))
  .description("import a table from XTbML, CSV, text, xlsx, xls or ods, or all those in a folder or a zip")
  .argument("<path>")
  .option("--key <key>", "the table's key, for a single file")
  .option("--prefix <text>", "starts each key of a folder or a zip")
  .requiredOption("--reason <text>", "why it is published")
  .option("--title <text>")
  .option("--source <text>", "where the figures come from")
  .option("--provider <name>", "who published it")
  .option("--country <name>")
  .option("--sex <sex>", "male or female, where the title or the column's header does not say", enumValue)
  .option("--yes", "do not ask before following a very different table")
  .option("--expected-version <number>", "fail unless this is the key's newest version", wholeNumber)
  .option("--dry-run", "show the table and how it was read, and store nothing")
  .option("--sheet <name>", "a workbook's sheet, or the number of a table in an XTbML file")
  .option("--column <name>", "the values' header, or their spreadsheet letter")
  .option("--filter <column=value>", "keep only these rows; may be repeated", moreFilters)
  .option("--kind <kind>", "mortality, incidence, improvement, lapse, yield, transition or premium", enumValue)
  .option("--measure <measure>", "rate, monthly-rate, survivors or force", enumValue)
  .option("--unit <unit>", "probability, percent, per-mille, per-10000 or per-100000", enumValue)
  .option("--age-steps <meaning>", "abridged, band-start or central", enumValue)
  .option("--select-ages <key>", "issue or attained", enumValue)
  .option("--last-duration <meaning>", "ultimate or select, for a select table with no ultimate rates", enumValue)
  .option("--duration-unit <unit>", "year or month, for lapses and transitions", enumValue)
  .option("--list-years", "list the single years of a generational table too, where a file holds several tables")
  .option("--years <meaning>", "calendar or birth, for a generational table", enumValue)
  .option("--first-age <age>", "for a file with no column of ages", wholeNumber)
  .option("--closing <age>", "next-age or last-age", enumValue)
  .option("--decimal-mark <mark>", "point or comma", enumValue)
  .option("--encoding <name>", "such as windows-1251")
  .action(importPath);
