import { randomUUID } from "node:crypto";
import { statSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { basename } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Command, InvalidArgumentError } from "commander";
import { type FileQuestion, withAnswer, withSuggestions } from "../../base/file-questions.js";
import type { Notice } from "../../base/notice.js";
import { badInput, Refusal } from "../../base/refusal.js";
import type { ColumnFilter } from "../../formats/sheets.js";
import type { Mapping } from "../book-mapping.js";
import { sayReading } from "../book-reading.js";
import { ask, fetchFrom, isUnreachable, withServer } from "../client.js";
import { firstBytes } from "../first-bytes.js";
import { enumValue, moreFilters, morePairs } from "../options.js";
import { replaceFile, say, sayNotices } from "../output.js";
import type { ImportedPortfolio } from "../portfolio-file.js";
import { checkRecordFlags, portfolioFromRecords, type RecordOptions, withRecordFlags } from "../portfolio-records.js";
import { progressBar, withStatusLine } from "../progress.js";
import { propose } from "../propose.js";
import { type Named, named, type ValuationOptions, valuationFields, withValuationFlags } from "../valuation-flags.js";
import { sayResults } from "../valuation-results.js";

interface Options extends RecordOptions, ValuationOptions {
  url: string;
  assumptions: string;
  dryRun?: boolean;
  mapping?: string;
  saveMapping?: string;
  filter?: ColumnFilter[];
  product?: Named;
  key?: string;
  reason?: string;
  column: [string, string][];
  value: { column: string; from: string; to: string }[];
  constant: [string, string][];
  propose?: boolean;
  by: string[];
  output?: string;
  policies?: string;
  cashFlows?: string;
  forFiling?: boolean;
}

interface Followed {
  status: string;
  progress: number;
  error: string | null;
}

const PUBLISH =
  "mutation ($input: AssumptionSetPublishInput!) { set: assumptionSetPublish(input: $input) { key version } }";
const FIND = "query ($key: ID!, $version: Int) { set: assumptionSet(key: $key, version: $version) { key version } }";
const START = "mutation ($input: ValuationInput!) { run: valuationStart(input: $input) { id } }";
const FOLLOW = "query ($id: ID!) { run: valuation(id: $id) { status progress error } }";
const FOLLOW_MS = 200;
const MOST_SILENCE_MS = 120_000;

/** As in "status:Claimed=DIED". */
function moreValues(text: string, earlier: Options["value"]): Options["value"] {
  const [, column, from, to] = /^([^:]+):(.*)=([^=]*)$/.exec(text) ?? [];
  if (!column || from === undefined || to === undefined) throw new InvalidArgumentError("Write it as COLUMN:FROM=TO.");
  return [...earlier, { column, from, to }];
}

const isFile = (text: string): boolean =>
  statSync(text, { throwIfNoEntry: false })?.isFile() || /[/\\]|\.(csv|txt|xlsx?|ods|ya?ml|json)$/i.test(text);

async function assumptionFile(path: string, reason: string): Promise<{ key: string; reason: string }> {
  const [{ readAssumptionFile }, { MAX_YAML_BYTES }] = await Promise.all([
    import("../../publishing/assumption-file.js"),
    import("../../publishing/yaml-file.js"),
  ]);
  const { input, notices } = readAssumptionFile(await firstBytes(path, MAX_YAML_BYTES + 1));
  sayNotices(notices);
  return { reason, ...input };
}

async function assumptionsIn({ url, assumptions }: Options, reason: string): Promise<Named> {
  const [query, variables] = isFile(assumptions)
    ? [PUBLISH, { input: await assumptionFile(assumptions, reason) }]
    : [FIND, named(assumptions)];
  return (await ask<{ set: Named }>(url, query, variables)).set;
}

async function proposeAssumptions({ url, assumptions }: Options, reason: string): Promise<void> {
  if (!isFile(assumptions))
    throw badInput(
      "assumptions",
      "--propose needs a file in --assumptions. A stored set needs no approval to be used.",
    );
  const input = await assumptionFile(assumptions, reason);
  await propose(url, input.reason, [{ assumptionSetPublish: input }]);
  say(
    `Nothing was valued. Once the proposal is approved, run this command again with --assumptions ${input.key}, and without --propose.`,
  );
}

/** The saved mapping, if there is one, with what the flags add to it. */
async function mappingOf(options: Options): Promise<Mapping> {
  const { checkedMapping, MAPPING_FIELDS, readMapping } = await import("../book-mapping.js");
  const columns = options.column.map(([name, header]) => ({ name, header }));
  const flags = { ...options, columns, values: options.value, constants: Object.fromEntries(options.constant) };
  const given = Object.entries(flags).filter(([name, value]) => MAPPING_FIELDS.includes(name) && value !== undefined);
  return checkedMapping(
    withAnswer(options.mapping ? await readMapping(options.mapping) : {}, Object.fromEntries(given)),
  );
}

async function importFile(book: string, options: Options, reason: string): Promise<ImportedPortfolio> {
  const [{ importPortfolio }, { saveMapping }] = await Promise.all([
    import("../portfolio-file.js"),
    import("../book-mapping.js"),
  ]);
  const {
    url,
    dryRun,
    saveMapping: mappingFile,
    key = basename(book)
      .replace(/\.\w+$/, "")
      .replace(/[^\w.-]+/g, "-")
      .replace(/^[^a-z0-9]+/i, "") || "book",
  } = options;
  const mapping = await mappingOf(options);
  const portfolio = await importPortfolio(url, book, { key, reason, dryRun }, mapping).catch(async (error: unknown) => {
    const questions = error instanceof Refusal && (error.details.questions as FileQuestion[] | undefined);
    if (questions && mappingFile)
      await saveMapping(
        mappingFile,
        withSuggestions(mapping, questions),
        ", with the suggested answers below. Check them, and give the file in --mapping",
      );
    throw error;
  });
  if (mappingFile) await saveMapping(mappingFile, mapping);
  return portfolio;
}

async function portfolioIn(book: string, options: Options, reason: string): Promise<Named & { notices?: Notice[] }> {
  if (!isFile(book) && !options.fromRecords) return named(book);
  const { policies, notices, reading, ...portfolio } = options.fromRecords
    ? await portfolioFromRecords(book, reason, options)
    : await importFile(book, options, reason);
  if (options.dryRun) sayReading(reading);
  else say(`Portfolio ${portfolio.key} version ${portfolio.version} has ${policies.toLocaleString("en")} policies.`);
  sayNotices(notices);
  return { ...portfolio, notices };
}

/** The run outlives a server that restarts, so this waits for one. */
function follow(url: string, id: string): Promise<Followed> {
  return withStatusLine(async (show) => {
    for (let heard = Date.now(); ; await sleep(FOLLOW_MS)) {
      const { run } = await ask<{ run?: Followed }>(url, FOLLOW, { id }).catch((error: unknown) =>
        isUnreachable(error) && Date.now() < heard + MOST_SILENCE_MS ? { run: undefined } : Promise.reject(error),
      );
      if (!run) continue;
      if (run.status !== "QUEUED" && run.status !== "RUNNING") return run;
      heard = Date.now();
      show(() => `${progressBar(run.progress)} ${run.status === "QUEUED" ? "Waiting for a worker" : "Valuing"}`);
    }
  });
}

async function save(url: string, path: string, file: string): Promise<void> {
  const { body } = await fetchFrom(url, path);
  await replaceFile(file, (draft) => writeFile(draft, Object(body), { mode: 0o600 }));
  say(`Wrote ${file}.`);
}

async function value(book: string, options: Options): Promise<void> {
  const { url, date, reason = `For a valuation on ${date}` } = options;
  checkRecordFlags(options);
  if (!isFile(book) && !options.fromRecords && (options.dryRun || options.mapping || options.saveMapping))
    throw badInput("book", `"${book}" is no file. --dry-run, --mapping and --save-mapping go with a file of policies.`);
  if (options.dryRun) {
    await portfolioIn(book, options, reason);
    return say("This was a dry run: nothing was stored or valued.");
  }
  if (!options.assumptions)
    throw badInput("assumptions", "A valuation needs --assumptions. Only --dry-run does without.");
  if (options.propose) return proposeAssumptions(options, reason);
  const fields = valuationFields(options);
  const assumptions = await assumptionsIn(options, reason);
  const { notices: told = [], ...portfolio } = await portfolioIn(book, options, reason);
  const input = { portfolio, assumptions, ...fields, idempotencyKey: randomUUID() };
  const { id } = (await ask<{ run: { id: string } }>(url, START, { input })).run;
  say(`Valuation ${id} runs on ${assumptions.key} version ${assumptions.version}.`);
  const { status, error } = await follow(url, id);
  if (status !== "DONE")
    throw new Refusal("CONFLICT", error ? `The valuation failed. ${error}` : "The valuation was cancelled.");

  await sayResults(url, id, told);
  const totals = new URLSearchParams(options.by.map((column): [string, string] => ["by", column]));
  if (options.forFiling) totals.set("layout", "filing");
  await save(url, `/export/valuations/${id}.xlsx?${totals}`, options.output ?? `valuation-${id}.xlsx`);
  if (options.policies) await save(url, `/export/valuations/${id}.csv`, options.policies);
  if (options.cashFlows) await save(url, `/export/valuations/${id}/cash-flows.csv`, options.cashFlows);
}

export const valueCommand: Command = withValuationFlags(withRecordFlags(withServer(new Command("value"))))
  .description("import a book of policies, value it, and write a workbook")
  .argument("<book>", "a CSV file or a workbook, or a stored portfolio as KEY or KEY@VERSION")
  .option("--assumptions <set>", "a file in YAML or JSON to publish, or a stored set as KEY or KEY@VERSION")
  .option("--product <key>", "KEY or KEY@VERSION, where the file has no column product", named)
  .option("--key <key>", "the portfolio's (default: the file's name)")
  .option("--reason <text>", "for the log")
  .option("--column <name=header>", "such as amount=Cover; may be repeated", morePairs, [])
  .option(
    "--value <column:from=to>",
    "read a word as another, such as status:Claimed=DIED; may be repeated",
    moreValues,
    [],
  )
  .option(
    "--constant <name=value>",
    "a value that the file leaves out, such as frequency=12; may be repeated",
    morePairs,
    [],
  )
  .option("--filter <column=value>", "keep only these rows; may be repeated", moreFilters)
  .option("--day-of-year <MM-DD>", "the month and day of dates that give only a year")
  .option("--mapping <file>", "read the book as this saved mapping says; flags add to it")
  .option("--save-mapping <file>", "save how the book is read, with the suggested answer to any open question")
  .option("--dry-run", "show how each column is read, with totals by product, and store nothing")
  .option("--sheet <name>")
  .option("--decimal-mark <mark>", "point or comma", enumValue)
  .option("--date-order <order>", "day-first or month-first", enumValue)
  .option("--encoding <name>", "such as windows-1251")
  .option("--propose", "propose the file of assumptions for another key to approve, and value nothing yet")
  .option(
    "--by <column>",
    "add totals by this column; may be repeated",
    (text: string, earlier: string[]) => [...earlier, text],
    [],
  )
  .option("-o, --output <file>", "the workbook (default: valuation-ID.xlsx)")
  .option("--for-filing", "put the workbook's sheets in the order in which a person reads them, with the summary first")
  .option("--policies <file>", "also write each policy's values, as CSV")
  .option("--cash-flows <file>", "also write the cash flows by date and cause, as CSV")
  .action(value);
