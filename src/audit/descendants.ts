import { z } from "zod";
import { groupBy } from "../base/lists.js";
import { parseJson } from "../catalog/canonical.js";
import type { Reader } from "../catalog/reader.js";
import type { Version, VersionName } from "../catalog/versions/version.js";
import { nameOf, pinSchema } from "../catalog/versions/version.js";

/** A table's descendants: the tables that recipes built from it, directly or through other built tables. */

const parentsSchema = z.array(pinSchema);

async function childrenByName(reader: Reader): Promise<Map<string, VersionName[]>> {
  reader.mayChange();
  const epoch = await reader.epoch();
  return epoch.once("children", async () => {
    // An origin is canonical JSON, so a recipe's starts with its experience and ends with its list of versions.
    // A forecast's starts alike, but reads no table and ends with no list.
    const rows = await reader.catalog.db.prisma.$queryRaw<{ key: string; version: number; parents: string }[]>`
      SELECT key, version, split_part(origin, '"type":"RECIPE","versions":', -1) AS parents FROM version
      WHERE type = 'Table' AND position <= ${epoch.position} AND starts_with(origin, '{"experience":')
        AND right(origin, 2) = ']}'`;
    const edges = rows.flatMap(({ key, version, parents }) =>
      (parentsSchema.safeParse(parseJson(parents.slice(0, -1))).data ?? []).map((parent) => ({
        parent: nameOf(parent),
        type: "Table" as const,
        key,
        version,
      })),
    );
    return groupBy(edges, ({ parent }) => parent);
  });
}

/** A table's descendants, oldest first, including those that the viewer may not see. */
export async function descendantsOf(reader: Reader, table: VersionName): Promise<Version[]> {
  const children = await childrenByName(reader);
  const found = new Map([[nameOf(table), table]]);
  for (const name of found.keys()) for (const child of children.get(name) ?? []) found.set(nameOf(child), child);
  const versions = [...found.values()]
    .slice(1)
    .map(({ key, version }) => reader.unrestricted.find("Table", { key, version }, "key"));
  return (await Promise.all(versions)).sort((a, b) => a.position - b.position);
}
