import type { TableContent } from "../actuarial/table-content.js";
import { parseInput } from "../base/input.js";
import { distinctNotices, type Notice } from "../base/notice.js";
import { parseJson } from "../catalog/canonical.js";
import type { Reader } from "../catalog/reader.js";
import { hashOf } from "../catalog/versions/content.js";
import { findPinned, type VersionSource } from "../catalog/versions/history.js";
import type { Pin, Version } from "../catalog/versions/version.js";
import type { Forecast } from "../construction/forecast/forecast.js";
import { builtTable } from "../construction/recipe.js";
import type { JobRunner } from "../jobs/jobs.js";
import { forecastContent, runForecast } from "../publishing/forecast.js";
import { type Imported, type Lineage, lineageSchema, recipeLineageSchema } from "../publishing/origin.js";
import { type RecipeRun, runRecipe } from "../publishing/recipe.js";

export async function importOf(reader: Reader, version: Version): Promise<Imported | null> {
  const origin: Imported | Lineage | undefined = Object(parseJson((await reader.origin(version)) ?? "{}"));
  return origin?.type === "IMPORT" ? origin : null;
}

export async function lineageOf(reader: Reader, version: Version): Promise<Lineage | null> {
  const origin = parseJson((await reader.origin(version)) ?? "{}");
  return ["RECIPE", "FORECAST"].includes(Object(origin).type) ? parseInput(lineageSchema, origin) : null;
}

const parentsSchema = recipeLineageSchema.pick({ versions: true });

/** The versions that a table's recipe read, without the work of reading its experience. */
export async function builtFrom(reader: Reader, version: Version): Promise<Pin[]> {
  return parentsSchema.safeParse(parseJson((await reader.origin(version)) ?? "{}")).data?.versions ?? [];
}

/** Exactly one of `recipeRun` and `forecast` is set. */
export interface Rebuild {
  hash: string;
  matches: boolean;
  recipeRun?: RecipeRun;
  forecast?: Forecast;
}

type Rerun = Pick<Rebuild, "recipeRun" | "forecast"> & { content: TableContent };

async function rerun(source: VersionSource, jobs: JobRunner, lineage: Lineage): Promise<Rerun> {
  const experience = { rows: lineage.experience };
  // The stored rows cannot show again what reading their file showed.
  const withStored = (notices: readonly Notice[]): Notice[] =>
    distinctNotices([...(lineage.notices ?? []), ...notices]);
  if (lineage.type === "FORECAST") {
    const { forecast } = await runForecast(jobs, lineage.settings, experience);
    return {
      forecast: { ...forecast, notices: withStored(forecast.notices) },
      content: await forecastContent(jobs, forecast),
    };
  }
  await Promise.all(lineage.versions.map((pin) => findPinned(source, pin, "lineage")));
  const recipeRun = await runRecipe(source, jobs, lineage.recipe, experience, lineage.fitted);
  const build = { ...recipeRun.build, notices: withStored(recipeRun.build.notices) };
  return { recipeRun: { ...recipeRun, build }, content: builtTable(build, lineage.order) };
}

export async function rebuild(
  source: VersionSource,
  jobs: JobRunner,
  version: Version,
  lineage: Lineage,
): Promise<Rebuild> {
  const { content, ...run } = await rerun(source, jobs, lineage);
  const hash = hashOf({ type: "Table", content });
  return { hash, matches: hash === version.hash, ...run };
}
