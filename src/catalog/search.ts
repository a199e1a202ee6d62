import type { Database } from "./database.js";
import type { VersionType } from "./version.js";

export interface KeyFilter {
  search?: string;
  kind?: string;
  after?: string;
  limit?: number;
}

export interface Listed {
  key: string;
  kind: string | null;
  /** What a search looks through. */
  text: string;
}

/** Not PostgreSQL's lower(), which knows only ASCII in a database with no locale. */
const folded = (text: string): string => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().toUpperCase();

/** The keys that have a version in use, in order, each with its newest such version. */
export async function readListing({ prisma }: Database, type: VersionType): Promise<Listed[]> {
  const rows = await prisma.$queryRaw<{ key: string; title: string; kind: string | null }[]>`
    SELECT DISTINCT ON (key) key, title, kind FROM version v
    WHERE type = ${type} AND NOT EXISTS (SELECT FROM withdrawal w WHERE w.version_position = v.position)
    ORDER BY key, version DESC`;
  return rows.map(({ key, title, kind }) => ({ key, kind, text: folded(`${key}\0${title}`) }));
}

export function keysMatching(
  listing: readonly Listed[],
  { search = "", kind, after = "", limit }: KeyFilter,
): string[] {
  const wanted = folded(search);
  return listing
    .filter((each) => each.key > after && (!kind || each.kind === kind) && each.text.includes(wanted))
    .slice(0, limit)
    .map(({ key }) => key);
}
