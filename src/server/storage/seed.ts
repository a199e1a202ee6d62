import { readFileSync } from "node:fs";
import type { ColumnCache } from "../../actuarial/column-cache.js";
import { Refusal } from "../../base/refusal.js";
import { ACTORS } from "../../catalog/keys.js";
import type { Heading } from "../../catalog/publish.js";
import type { Reader } from "../../catalog/reader.js";
import type { VersionType } from "../../catalog/version.js";
import { packagePath } from "../../package.js";
import { publishProduct } from "../../publishing/product.js";
import { publishLoadingSet, publishTable } from "../../publishing/values.js";

type Seed = Omit<Heading, "reason"> & { tables?: { table: { key: string } }[]; loadings?: { key: string } };

const seedText = (path: string): string => readFileSync(packagePath(`seeds/${path}`), "utf8");

function valuesOf(key: string): object {
  const [[, column] = [], ...rows] = seedText(`tables/${key}.csv`)
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(","));
  return { minAge: Number(rows[0]?.[0]), [column === "lx" ? "lx" : "qx"]: rows.map(([, value]) => value) };
}

/** Publishes each bundled key that has no version yet. One write each, so a start that is cut short resumes. */
export async function seed(reader: Reader, cache: ColumnCache): Promise<void> {
  const load = async (
    type: VersionType,
    file: string,
    publish: (heading: Seed & Heading) => Promise<unknown>,
  ): Promise<void> => {
    const seeds: Seed[] = JSON.parse(seedText(file));
    const histories = await Promise.all(seeds.map(({ key }) => reader.history(type, key)));
    for (const missing of seeds.filter((_, index) => histories[index]?.length === 0)) {
      await publish({ ...missing, reason: "Bundled with Graunt", expectedVersion: 0 }).catch((error: unknown) => {
        // Another replica got there first.
        if (!(error instanceof Refusal && error.field === "expectedVersion")) throw error;
      });
    }
  };
  const isBundled = async (type: VersionType, key: string): Promise<boolean> =>
    (await reader.history(type, key))[0]?.version.author === ACTORS.server;

  await load("Table", "tables.json", (heading) =>
    publishTable(reader, ACTORS.server, { ...heading, ...valuesOf(heading.key) }),
  );
  await load("LoadingSet", "loading-sets.json", (heading) => publishLoadingSet(reader, ACTORS.server, heading));
  await load("Product", "products.json", async (heading) => {
    // A user's table that took a bundled key first must not end up under a filed product's name.
    const parts = [
      isBundled("LoadingSet", heading.loadings?.key ?? ""),
      ...(heading.tables ?? []).map(({ table }) => isBundled("Table", table.key)),
    ];
    if ((await Promise.all(parts)).every(Boolean)) await publishProduct(reader, cache, ACTORS.server, heading);
  });
}
