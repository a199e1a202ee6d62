import { readFile } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { Command } from "commander";
import { z } from "zod";
import { parseInput } from "../../base/input.js";
import { badInput } from "../../base/refusal.js";
import { decodeText, encodingOf } from "../../formats/encoding.js";
import { experienceFileOptions } from "../../formats/experience/options.js";
import { FORECAST_BUILDER } from "../build-forecast.js";
import { RECIPE_BUILDER, type TableBuilder } from "../build-recipe.js";
import { ask, withServer } from "../client.js";
import { enumValue } from "../options.js";
import { type Published, say, sayNotices, sayPublished } from "../output.js";
import { propose, withReview } from "../propose.js";

const stepsSchema = z.looseObject({
  file: experienceFileOptions
    .extend({
      path: z.string(),
      exposures: z.strictObject({ path: z.string(), sheet: z.string().optional() }).optional(),
    })
    .strict()
    .optional(),
});

/** A TableBuildPublishInput or a ForecastPublishInput whose experience is named by its path. The server checks the rest. */
const recipeFileSchema = z.looseObject({ recipe: stepsSchema.optional(), forecast: stepsSchema.optional() });

async function readRecipe(file: string): Promise<z.output<typeof recipeFileSchema>> {
  const bytes = await readFile(file);
  try {
    return parseInput(recipeFileSchema, JSON.parse(decodeText(bytes, encodingOf(bytes))));
  } catch (error) {
    throw error instanceof SyntaxError ? badInput("file", `${file} is not JSON: ${error.message}.`) : error;
  }
}

function showProgress(rows: number, share: number): void {
  process.stderr.write(
    `Read ${rows.toLocaleString("en")} rows (${Math.round(share * 100)}%)${process.stderr.isTTY ? "\r" : "\n"}`,
  );
}

/** The steps with the rows of their file in place of its path, which is relative to `folder`. */
async function withRows(
  { file, ...steps }: z.output<typeof stepsSchema>,
  folder: string,
  builder: TableBuilder,
): Promise<object> {
  if (!file) return steps;
  const { readExperienceFile, readExperiencePair } = await import("../experience-file.js");
  const beside = (name: string): string => resolve(folder, name);
  const experience = file.exposures
    ? await readExperiencePair(beside(file.path), { ...file.exposures, path: beside(file.exposures.path) }, file)
    : await readExperienceFile(beside(file.path), { ...file, ...builder.reading }, showProgress);
  const { rows, notices } = builder.condense(experience, steps);
  sayNotices(notices);
  const { path: _path, exposures, ...options } = file;
  const sheets = exposures?.sheet && { exposures: { sheet: exposures.sheet } };
  return { ...steps, rows, rowsFrom: experience.file, rowsReading: { options: { ...options, ...sheets }, notices } };
}

async function buildFrom(
  path: string,
  { url, dryRun, propose: proposes, ...overrides }: { url: string; dryRun?: boolean; propose?: boolean },
): Promise<void> {
  const { recipe, forecast, ...heading } = await readRecipe(path);
  const given = recipe ?? forecast;
  if (!given || (recipe && forecast)) throw badInput("recipe", `${path} needs exactly one of recipe and forecast.`);
  if (forecast && "order" in { ...heading, ...overrides })
    throw badInput("order", "A forecast has no order. For a prudent table, give the forecast a quantile.");
  const builder = forecast ? FORECAST_BUILDER : RECIPE_BUILDER;
  const steps = await withRows(given, dirname(path), builder);
  sayNotices(await builder.preview(url, steps, dryRun ?? false));
  if (dryRun) return say("This was a dry run: nothing was stored.");
  const input = { ...heading, ...overrides, [forecast ? "forecast" : "recipe"]: steps };
  if (proposes) return propose(url, String(Object(input).reason ?? ""), [{ [builder.mutation]: input }]);
  const publish = `mutation ($input: ${builder.inputType}!) {
    published: ${builder.mutation}(input: $input) { created table { key version hash } notices { code message } }
  }`;
  sayPublished((await ask<{ published: Published }>(url, publish, { input })).published);
}

export const buildCommand: Command = withReview(withServer(new Command("build")))
  .description("build or forecast a table from experience by a recipe, and publish it")
  .argument("<recipe>", "a JSON file")
  .option("--dry-run", "show every stage or a forecast's parameters, and store nothing")
  .option("--key <key>", "in place of the recipe's")
  .option("--reason <text>", "in place of the recipe's")
  .option("--order <order>", "second or first, in place of the recipe's", enumValue)
  .action(buildFrom);
