import { readdirSync, readFileSync } from "node:fs";
import { basename } from "node:path";
import type { ColumnCache } from "../../actuarial/column-cache.js";
import { Refusal } from "../../base/refusal.js";
import { ACTORS } from "../../catalog/actors.js";
import { isReadOnly } from "../../catalog/outage.js";
import type { Reader } from "../../catalog/reader.js";
import type { VersionType } from "../../catalog/versions/version.js";
import { packagePath } from "../../package.js";
import { ownLoadingsKey, publishProduct } from "../../publishing/product.js";
import type { Heading } from "../../publishing/publish.js";
import { publishLoadingSet, publishTable } from "../../publishing/values.js";

type Seed = Omit<Heading, "reason"> & {
  kind?: string;
  tables?: { table: { key: string } }[];
  loadings?: { key: string };
};

const seedText = (path: string): string => readFileSync(packagePath(`seeds/${path}`), "utf8");

function valuesOf(key: string, kind?: string): object {
  const [[axis, column] = [], ...rows] = seedText(`tables/${key}.csv`)
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(","));
  if (axis === "duration")
    return { kind, cells: rows.map(([duration, value]) => ({ duration: Number(duration), value })) };
  return { kind, minAge: Number(rows[0]?.[0]), [column === "lx" ? "lx" : "qx"]: rows.map(([, value]) => value) };
}

/** The keys of the tables and plans that release 7912f5c did not bundle. */
const LATER_SEEDS = ["example-sickness", "example-recovery", "example-critical-illness", "example-income-protection"];

/** The keys of the plans that came after those. */
const SAVINGS_SEEDS = ["example-unit-linked", "example-with-profits"];

const listed = (file: string): Seed[] => JSON.parse(seedText(file));

/**
 * Publishes the bundled versions. New seeds go after those of earlier releases, so that log positions stay the same.
 */
async function seedAll(reader: Reader, cache: ColumnCache): Promise<void> {
  const load = async (
    type: VersionType,
    seeds: Seed[],
    publish: (heading: Seed & Heading) => Promise<unknown>,
  ): Promise<void> => {
    const histories = await Promise.all(seeds.map(({ key }) => reader.history(type, key)));
    for (const missing of seeds.filter((_, index) => histories[index]?.length === 0)) {
      await publish({ ...missing, reason: "Bundled with Graunt", expectedVersion: 0 }).catch((error: unknown) => {
        // Another replica has published this key first.
        if (!(error instanceof Refusal && error.field === "expectedVersion")) throw error;
      });
    }
  };
  const isBundled = async (type: VersionType, key: string): Promise<boolean> => {
    const [first] = await reader.history(type, key);
    return first?.version.author === ACTORS.server && !first.withdrawal;
  };
  const loadingSet = (heading: Heading): Promise<unknown> => publishLoadingSet(reader, ACTORS.server, heading);
  const product = async (heading: Seed & Heading): Promise<void> => {
    // A user's table that took a bundled key first must not end up under a bundled product's name.
    const parts = [
      heading.loadings
        ? isBundled("LoadingSet", heading.loadings.key)
        : reader.history("LoadingSet", ownLoadingsKey(heading.key)).then(({ length }) => length === 0),
      ...(heading.tables ?? []).map(({ table }) => isBundled("Table", table.key)),
    ];
    if ((await Promise.all(parts)).every(Boolean)) await publishProduct(reader, cache, ACTORS.server, heading);
  };

  // Their providers, countries and sexes are read from the file and not stored, so that older databases have them too.
  const table = ({ key, kind, title, source, reason, expectedVersion }: Seed & Heading): Promise<unknown> =>
    publishTable(reader, ACTORS.server, { key, title, source, reason, expectedVersion, ...valuesOf(key, kind) });
  const plan = async (heading: Seed & Heading): Promise<void> => {
    const { readProductFile } = await import("../../publishing/product-file/read.js");
    await product({ ...readProductFile(Buffer.from(seedText(`plans/${heading.key}.yaml`))).input, ...heading });
  };
  const tables = listed("tables.json");
  const plans = readdirSync(packagePath("seeds/plans"))
    .sort()
    .map((name) => ({ key: basename(name, ".yaml") }));
  const isLater = ({ key }: Seed): boolean => LATER_SEEDS.includes(key);
  const isSavings = ({ key }: Seed): boolean => SAVINGS_SEEDS.includes(key);
  const isEarlier = (seed: Seed): boolean => !isLater(seed) && !isSavings(seed);

  await load("Table", tables.filter(isEarlier), table);
  await load("LoadingSet", listed("loading-sets.json"), loadingSet);
  await load("Product", listed("products.json"), product);
  await load("LoadingSet", listed("plan-loading-sets.json"), loadingSet);
  await load("Product", plans.filter(isEarlier), plan);
  await load("Table", tables.filter(isLater), table);
  await load("Product", plans.filter(isLater), plan);
  await load("Product", plans.filter(isSavings), plan);
}

/** Publishes each bundled key that has no version yet. One write each, so a start that is cut short resumes. */
export async function seed(reader: Reader, cache: ColumnCache): Promise<void> {
  try {
    await seedAll(reader, cache);
  } catch (error) {
    // A replica that only reads serves what an earlier release stored.
    if (!isReadOnly(error) || (await reader.history("Table", "sult")).length === 0) throw error;
  }
}
