import type { VersionSource } from "../catalog/versions/history.js";
import { distinctVersions, loadPinned, pinTable, type TableRef, tableRefOf } from "../catalog/versions/refs.js";
import { pinOf, type Version } from "../catalog/versions/version.js";
import { graduationCost } from "../construction/graduation.js";
import { builtTable, mapTables, type Recipe, type TableOrder } from "../construction/recipe.js";
import type { Experience, JobResult, JobRunner } from "../jobs/jobs.js";
import { makingOf, type TracedExperience } from "./experience-reading.js";
import type { RecipeLineage } from "./origin.js";
import type { Draft } from "./publish.js";

export interface RecipeRun extends JobResult<"build"> {
  /** The recipe, with a version number for every table that it names. */
  recipe: Recipe<TableRef>;
  versions: Version[];
  experience: TracedExperience;
}

const RECIPE_COST = 100_000;

export function experienceCost(experience: Experience): number {
  return "rows" in experience ? 30 * experience.rows.length : 50_000 + experience.upload.content.length / 20;
}

export async function runRecipe(
  source: VersionSource,
  jobs: JobRunner,
  given: Recipe<TableRef>,
  experience: TracedExperience,
  fitted?: RecipeLineage["fitted"],
): Promise<RecipeRun> {
  const versions: Version[] = [];
  const pinned = await mapTables(given, (ref) => pinTable(source, ref, "recipe"));
  const loaded = await mapTables(pinned, async (table) => {
    const { spec, versions: read } = await loadPinned(source, table);
    versions.push(...read);
    return spec;
  });
  const graduations = [given.graduation, given.populationGraduation].map((step) =>
    step ? graduationCost(Math.min(200, Math.abs(step.toAge - step.fromAge)), step) : 0,
  );
  const cost = RECIPE_COST + experienceCost(experience) + graduations.reduce((a, b) => a + b);
  const result = await jobs.run("build", cost, loaded, experience, fitted ?? null);
  return {
    ...result,
    experience,
    recipe: await mapTables(pinned, tableRefOf),
    versions: distinctVersions(versions).sort((a, b) => a.position - b.position),
  };
}

export function builtDraft(
  { build, recipe, rows, file, versions, experience }: RecipeRun,
  order: TableOrder,
): Draft & { origin: RecipeLineage } {
  const origin: RecipeLineage = {
    type: "RECIPE",
    recipe,
    order,
    experience: rows,
    file,
    ...makingOf(experience, build.notices),
    fitted: recipe.tail?.fit && build.tail?.parameters,
    versions: versions.map(pinOf),
  };
  return { type: "Table", content: builtTable(build, order), origin, builtFrom: versions };
}
