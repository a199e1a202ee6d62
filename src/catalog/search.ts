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
  /** All that a search looks through, with a space before each word. */
  words: string;
}

/** Not PostgreSQL's lower(), which knows only ASCII in a database with no locale. */
const folded = (text: string): string => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().toUpperCase();

const wordsOf = (text: string): string[] => folded(text).match(/[\p{L}\p{N}]+/gu) ?? [];

/** Chinese and Japanese put no space between words. */
const startOf = (word: string): string =>
  /^[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]/u.test(word) ? word : ` ${word}`;

/** The keys that have a version in use, in order, each with its newest such version. */
export async function readListing({ prisma }: Database, type: VersionType): Promise<Listed[]> {
  const rows = await prisma.$queryRaw<
    { key: string; title: string; kind: string | null; source: string | null; origin: string | null }[]
  >`
    SELECT DISTINCT ON (key) key, title, kind, source, CASE WHEN starts_with(origin, '{"about":') THEN origin END AS origin
    FROM version v
    WHERE type = ${type} AND NOT EXISTS (SELECT FROM withdrawal w WHERE w.version_position = v.position)
    ORDER BY key, version DESC`;
  return rows.map(({ key, title, kind, source, origin }) => {
    const { provider, country = "", identity, citation }: TableAbout = Object(Object(parseJson(origin ?? "{}")).about);
    const words = ["", ...new Set(wordsOf([key, title, source, provider, country, identity, citation].join(" ")))].join(
      " ",
    );
    return { key, kind, country: folded(country), name: folded(`${key}\0${title}`), words };
  });
}

export function keysMatching(
  listing: readonly Listed[],
  { search = "", kind, country = "", after = "", limit }: KeyFilter,
): string[] {
  const [wanted, words, where] = [folded(search), wordsOf(search).map(startOf), folded(country.trim())];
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
