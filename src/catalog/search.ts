import type { TableAbout } from "../base/table-about.js";
import { parseJson } from "./canonical.js";
import type { Database } from "./database.js";
import type { VersionType } from "./version.js";

export interface KeyFilter {
  search?: string;
  kind?: string;
  country?: string;
  after?: string;
  limit?: number;
}

export interface Listed {
  key: string;
  kind: string | null;
  country: string;
  /** The key and the title, of which any part is found. */
  name: string;
  /** All that a search looks through, with spaces around each word. */
  words: string;
}

/** Not PostgreSQL's lower(), which knows only ASCII in a database with no locale. */
const folded = (text: string): string => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().toUpperCase();

const wordsOf = (text: string): string[] => folded(text).match(/[\p{L}\p{N}%]+/gu) ?? [];

function startOf(word: string): string {
  // Chinese and Japanese put no space between words.
  if (/^[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]/u.test(word)) return word;
  // One character starts too many words.
  return word.length === 1 ? ` ${word} ` : ` ${word}`;
}

/** The keys that have a version in use, in order, each with its newest such version. `hidden` are as "key 2". */
export async function readListing(
  { prisma }: Database,
  type: VersionType,
  position: number,
  hidden: readonly string[],
): Promise<Listed[]> {
  const rows = await prisma.$queryRaw<
    { key: string; title: string; kind: string | null; source: string | null; origin: string | null }[]
  >`
    SELECT DISTINCT ON (key) key, title, kind, source, CASE WHEN starts_with(origin, '{"about":') THEN origin END AS origin
    FROM version v
    WHERE type = ${type} AND position <= ${position} AND key || ' ' || version <> ALL (${hidden}::text[])
      AND NOT EXISTS (SELECT FROM withdrawal w WHERE w.version_position = v.position)
    ORDER BY key, version DESC`;
  return rows.map(({ key, title, kind, source, origin }) => {
    const { provider, country = "", identity, citation }: TableAbout = Object(Object(parseJson(origin ?? "{}")).about);
    const words = ` ${[...new Set(wordsOf([key, title, source, provider, country, identity, citation].join(" ")))].join(" ")} `;
    return { key, kind, country: folded(country), name: folded(`${key}\0${title}`), words };
  });
}

export function keysMatching(
  listing: readonly Listed[],
  { search = "", kind, country = "", after = "", limit }: KeyFilter,
): string[] {
  const [wanted, where] = [folded(search), folded(country.trim())];
  const words = wordsOf(search).map(startOf);
  // By their starts, so that "male" among other words does not find "female".
  const isFound = (each: Listed): boolean =>
    each.name.includes(wanted) || (words.length > 0 && words.every((word) => each.words.includes(word)));
  return listing
    .filter(
      (each) => each.key > after && (!kind || each.kind === kind) && each.country.startsWith(where) && isFound(each),
    )
    .slice(0, limit)
    .map(({ key }) => key);
}
