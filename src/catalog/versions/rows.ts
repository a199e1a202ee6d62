import type { Transaction } from "../database.js";
import type { Version as VersionRow } from "../generated/client.js";
import { dayOf } from "../text.js";
import { descriptorOf } from "./content.js";
import type { HasColumn } from "./kinds/descriptor.js";
import type { Version, VersionType } from "./version.js";
import { VERSION_TYPES } from "./version.js";

/** How the rows of the database become versions and their content. */

export function versionFromRow(row: Omit<VersionRow, "origin" | "durationUnit">): Version {
  const { position, key, version, hash, kind, title, source, author, reason, createdAt } = row;
  const effectiveFrom = row.effectiveFrom && dayOf(row.effectiveFrom);
  return {
    position,
    type: row.type as VersionType,
    key,
    version,
    hash,
    kind,
    effectiveFrom,
    title,
    source,
    author,
    reason,
    createdAt,
  };
}

const HAS_EVERY_COLUMN: HasColumn = async () => true;

/** The JSON form of each version's content, by position, unchecked. */
export async function readContents(
  db: Transaction,
  versions: readonly Version[],
  hasColumn = HAS_EVERY_COLUMN,
): Promise<Map<number, unknown>> {
  const contents = new Map<number, unknown>();
  // A damaged database may hold a version of no known kind, which has no content.
  for (const type of VERSION_TYPES) {
    const ofType = versions.filter((version) => version.type === type);
    if (ofType.length === 0) continue;
    for (const [position, json] of await descriptorOf(type).storage.read(db, ofType, hasColumn))
      contents.set(position, json);
  }
  return contents;
}
