import { parseInput } from "../base/input.js";
import { parseJson } from "../catalog/canonical.js";
import type { Reader } from "../catalog/reader.js";
import { findPinned, type VersionSource } from "../catalog/versions/history.js";
import { hashOf, type Pin, type Version } from "../catalog/versions/version.js";
import { type Build, builtTable } from "../construction/recipe.js";
import type { JobRunner } from "../jobs/jobs.js";
import { type Imported, type Lineage, lineageSchema } from "../publishing/origin.js";
import { runRecipe } from "../publishing/recipe.js";

export async function importOf(reader: Reader, version: Version): Promise<Imported | null> {
  const origin: Imported | Lineage | undefined = Object(parseJson((await reader.origin(version)) ?? "{}"));
  return origin?.type === "IMPORT" ? origin : null;
}

export async function lineageOf(reader: Reader, version: Version): Promise<Lineage | null> {
  const origin = parseJson((await reader.origin(version)) ?? "{}");
  return Object(origin).type === "RECIPE" ? parseInput(lineageSchema, origin) : null;
}

const parentsSchema = lineageSchema.pick({ versions: true });

/** The versions that a table's recipe read, without the work of reading its experience. */
export async function builtFrom(reader: Reader, version: Version): Promise<Pin[]> {
  return parentsSchema.safeParse(parseJson((await reader.origin(version)) ?? "{}")).data?.versions ?? [];
}

export interface Rebuild {
  hash: string;
  matches: boolean;
  build: Build;
  versions: Version[];
}

export async function rebuild(
  source: VersionSource,
  jobs: JobRunner,
  version: Version,
  lineage: Lineage,
): Promise<Rebuild> {
  await Promise.all(lineage.versions.map((pin) => findPinned(source, pin, "lineage")));
  const { build, versions } = await runRecipe(
    source,
    jobs,
    lineage.recipe,
    { rows: lineage.experience },
    lineage.fitted,
  );
  const hash = hashOf({ type: "Table", content: builtTable(build, lineage.order) });
  return { hash, matches: hash === version.hash, build, versions };
}
