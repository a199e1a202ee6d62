import { readFile } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { Command } from "commander";
import { z } from "zod";
import { parseInput } from "../../base/input.js";
import type { Notice } from "../../base/notice.js";
import { badInput } from "../../base/refusal.js";
import { byAgeAndDuration } from "../../construction/experience.js";
import { decodeText, encodingOf } from "../../formats/encoding.js";
import { experienceFileOptions } from "../../formats/experience/options.js";
import { ask, withServer } from "../client.js";
import { enumValue } from "../options.js";
import { type Published, say, sayNotices, sayPublished } from "../output.js";
import { propose, withReview } from "../propose.js";

/** A TableBuildPublishInput whose experience file is named by its path. The server checks the rest. */
const recipeFileSchema = z.looseObject({
  recipe: z.looseObject({
    file: experienceFileOptions
      .extend({
        path: z.string(),
        exposures: z.strictObject({ path: z.string(), sheet: z.string().optional() }).optional(),
      })
      .strict()
      .optional(),
  }),
});

const PREVIEW = `query ($recipe: RecipeInput!) {
  tableBuild(input: $recipe) {
    notices { code message }
    graduation { smoothing fit { chiSquare(round: 1) degreesOfFreedom(round: 1) positiveSigns negativeSigns runs expectedRuns(round: 1) } }
    safety { total(round: 4) }
    stages { age crude(round: 6) graduated(round: 6) secondOrder(round: 6) firstOrder(round: 6) }
  }
}`;
const PUBLISH = `mutation ($input: TableBuildPublishInput!) { tableBuildPublish(input: $input) { created table { key version hash } notices { code message } } }`;

interface Preview {
  notices: Notice[];
  graduation: { smoothing: string; fit: Record<string, string | number | null> };
  safety: { total: string } | null;
  stages: Record<string, string | number | null>[];
}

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

function sayPreview({ graduation: { smoothing, fit }, safety, stages }: Preview, withStages: boolean): void {
  const columns = ["age", "crude", "graduated", "secondOrder", "firstOrder"];
  const rows = withStages ? [columns, ...stages.map((stage) => columns.map((name) => String(stage[name] ?? "")))] : [];
  for (const row of rows) say(row.map((cell) => cell.padStart(12)).join(""));
  say(
    `Smoothing ${smoothing}. Chi-square ${fit.chiSquare ?? "undefined"} on ${fit.degreesOfFreedom} degrees of freedom.`,
  );
  say(
    `${fit.positiveSigns} deviations above and ${fit.negativeSigns} below, in ${fit.runs} runs (${fit.expectedRuns} expected).`,
  );
  if (safety) say(`Total safety loading ${safety.total}.`);
}

async function buildFrom(
  path: string,
  { url, dryRun, propose: proposes, ...overrides }: { url: string; dryRun?: boolean; propose?: boolean },
): Promise<void> {
  const {
    recipe: { file, ...steps },
    ...heading
  } = await readRecipe(path);
  let recipe: object = steps;
  if (file) {
    const { readExperienceFile, readExperiencePair } = await import("../experience-file.js");
    const beside = (name: string): string => resolve(dirname(path), name);
    const experience = file.exposures
      ? await readExperiencePair(beside(file.path), { ...file.exposures, path: beside(file.exposures.path) }, file)
      : await readExperienceFile(beside(file.path), file, showProgress);
    sayNotices(experience.notices);
    recipe = { ...steps, rows: byAgeAndDuration(experience.rows), rowsFrom: experience.file };
  }
  const { tableBuild } = await ask<{ tableBuild: Preview }>(url, PREVIEW, { recipe });
  sayPreview(tableBuild, dryRun ?? false);
  sayNotices(tableBuild.notices);
  if (dryRun) return say("This was a dry run: nothing was stored.");
  const input = { ...heading, ...overrides, recipe };
  if (proposes) return propose(url, String(Object(input).reason ?? ""), [{ tableBuildPublish: input }]);
  sayPublished((await ask<{ tableBuildPublish: Published }>(url, PUBLISH, { input })).tableBuildPublish);
}

export const buildCommand: Command = withReview(withServer(new Command("build")))
  .description("build a table from experience by a recipe, and publish it")
  .argument("<recipe>", "a JSON file")
  .option("--dry-run", "show every stage, and store nothing")
  .option("--key <key>", "in place of the recipe's")
  .option("--reason <text>", "in place of the recipe's")
  .option("--order <order>", "second or first, in place of the recipe's", enumValue)
  .action(buildFrom);
