import { setImmediate } from "node:timers/promises";
import { LRUCache } from "lru-cache";
import { badInput } from "../../base/refusal.js";
import type { TableSex } from "../../base/table-about.js";
import type { Database } from "../database.js";
import { descriptorOf } from "./content.js";
import { countryCode, namesOfCountry } from "./countries.js";
import type { VersionType } from "./version.js";
import { folded, wordsOf } from "./words.js";

export interface KeyFilter {
  search?: string;
  kind?: string;
  country?: string;
  sex?: TableSex;
  after?: string;
  limit?: number;
}

/** One key in a listing. `keyWords`, `title` and `words` hold folded words, with a space before and after each word. */
export interface Listed {
  key: string;
  kind: string | null;
  sex?: TableSex;
  country: string;
  countryCode?: string;
  keyWords: string;
  title: string;
  /** All that a search looks through, the key and the title included. */
  words: string;
}

const spaced = (text: string): string => ` ${wordsOf(text).join(" ")} `;

const SEX_WORDS = { MALE: "male men", FEMALE: "female women" };

interface ListedRow {
  key: string;
  title: string;
  kind: string | null;
  source: string | null;
  author: string;
  origin: string | null;
}

function listedOf(type: VersionType, row: ListedRow): Listed {
  const { key, title, kind, source } = row;
  const { provider, country = "", identity, citation, sex } = descriptorOf(type).about?.(row, row.origin) ?? {};
  const code = countryCode(country);
  const texts = [
    key,
    title,
    source,
    provider,
    country,
    ...namesOfCountry(code),
    identity,
    citation,
    sex && SEX_WORDS[sex],
  ];
  const words = ` ${[...new Set(wordsOf(texts.join(" ")))].join(" ")} `;
  return {
    key,
    kind,
    sex,
    country: folded(country),
    countryCode: code,
    keyWords: spaced(key),
    title: spaced(title),
    words,
  };
}

const ROWS_PER_TURN = 250;

/** Rows are cached across epochs, because every write starts a new listing in which nearly all rows are unchanged. */
const listedRows = new LRUCache<string, Listed>({ maxSize: 10_000_000, sizeCalculation: (_, id) => id.length });

/**
 * The keys that have a version in use, sorted, each with its newest such version. `hidden` lists versions to pass over,
 * each as its key, a space and its number.
 */
export async function readListing(
  { prisma }: Database,
  type: VersionType,
  position: number,
  hidden: readonly string[],
): Promise<Listed[]> {
  // A recipe's origin holds its whole experience, and says nothing that is searched.
  const rows = await prisma.$queryRaw<ListedRow[]>`
    SELECT DISTINCT ON (key) key, title, kind, source, author,
      CASE WHEN NOT starts_with(origin, '{"experience":') THEN origin END AS origin
    FROM version v
    WHERE type = ${type} AND position <= ${position} AND key || ' ' || version <> ALL (${hidden}::text[])
      AND NOT EXISTS (SELECT FROM withdrawal w WHERE w.version_position = v.position)
    ORDER BY key, version DESC`;
  const listing: Listed[] = [];
  for (const row of rows) {
    const id = JSON.stringify([type, row]);
    const known = listedRows.get(id);
    const listed = known ?? listedOf(type, row);
    if (!known) listedRows.set(id, listed);
    // A first listing of thousands of tables must not hold up other requests.
    if (listing.push(listed) % ROWS_PER_TURN === 0) await setImmediate();
  }
  return listing;
}

/** A word is found at the start of a word, so that "male" does not find "female". */
function startOf(word: string, isLast: boolean): string {
  // Chinese and Japanese put no space between words.
  if (/^[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]/u.test(word)) return word;
  // One character is a name, as in "Table B male", unless it is still being typed.
  return word.length === 1 && !isLast ? ` ${word} ` : ` ${word}`;
}

/** How well a key matches a search. Ranks are compared entry by entry, and higher is better. */
function rankOf({ keyWords, title, words: all }: Listed, words: readonly string[]): number[] {
  const [phrase, name] = [` ${words.join(" ")} `, keyWords + title];
  const count = (text: string, end: string): number => words.filter((word) => text.includes(` ${word}${end}`)).length;
  return [
    Number(keyWords === phrase),
    Number(title === phrase),
    count(name, " "),
    count(name, ""),
    Number(title.startsWith(phrase)),
    Number(title.includes(phrase)),
    count(all, " "),
    // Of two titles that hold the same search words, the shorter is the closer match.
    keyWords.startsWith(phrase) || count(title, "") === 0 ? 0 : -title.split(" ").length,
  ];
}

function bestFirst(found: readonly Listed[], words: readonly string[]): string[] {
  const ranked = found.map((each) => ({ key: each.key, rank: rankOf(each, words) }));
  ranked.sort(({ rank: a }, { rank: b }) => {
    const place = a.findIndex((value, each) => value !== b[each]);
    return (b[place] ?? 0) - (a[place] ?? 0);
  });
  return ranked.map(({ key }) => key);
}

/** The keys that pass a filter: sorted, or with a search the best match first. */
export function keysMatching(
  listing: readonly Listed[],
  { search = "", kind, country = "", sex, after = "", limit }: KeyFilter,
): string[] {
  const [code, name] = [countryCode(country), folded(country.trim())];
  const listed = listing.filter(
    (each) =>
      (!kind || each.kind === kind) &&
      (!sex || each.sex === sex) &&
      (code && each.countryCode ? each.countryCode === code : each.country.startsWith(name)),
  );
  if (!search) return listed.flatMap(({ key }) => (key > after ? key : [])).slice(0, limit);

  const words = wordsOf(search);
  const starts = words.map((word, index) => startOf(word, index === words.length - 1));
  const isFound = (each: Listed): boolean =>
    folded(each.key).startsWith(folded(search)) ||
    (starts.length > 0 && starts.every((start) => each.words.includes(start)));
  const keys = bestFirst(listed.filter(isFound), words);
  if (after && !keys.includes(after))
    throw badInput(
      "after",
      "The results of this search have changed since the page before. Start again without after.",
    );
  return keys.slice(keys.indexOf(after) + 1).slice(0, limit);
}
