import { readFileSync } from "node:fs";
import { lazy } from "../../base/lazy.js";
import type { TableAbout, TableSex } from "../../base/table-about.js";
import { packagePath } from "../../package.js";
import { ACTORS } from "../actors.js";
import { parseJson } from "../canonical.js";
import type { Version } from "./version.js";
import { wordsOf } from "./words.js";

/**
 * A table's provider, country and sex. For a table that an earlier release stored, they are inferred when it is read.
 */

const SEX_WORDS: Record<TableSex, string> = {
  MALE: "male males men männer männlich hommes masculin hombres varones masculino homens uomini maschi mannen mężczyźni мужчины 男 男性 남자",
  FEMALE:
    "female females women frauen weiblich femmes féminin mujeres femenino feminino mulheres donne femmine vrouwen kobiety женщины 女 女性 여자",
};
const SEX_BY_WORD = new Map(
  Object.entries(SEX_WORDS).flatMap(([sex, words]) => wordsOf(words).map((word) => [word, sex as TableSex])),
);
const MIXED = wordsOf("unisex blend blended mixed");

/** The sexes that a text names. A mix, such as "80% Male", is undefined. */
function sexesIn(text: string): TableSex[] | undefined {
  const words = wordsOf(text);
  const isShare = (index: number): boolean => words[index - 1] === "%" && words[index - 2] !== "100";
  if (words.some((word, index) => MIXED.includes(word) || (SEX_BY_WORD.has(word) && isShare(index)))) return undefined;
  return [...new Set(words.flatMap((word) => SEX_BY_WORD.get(word) ?? []))];
}

/**
 * The sex that a title or a column's header names. A title may cover both sexes. If the two contradict each other,
 * neither counts.
 */
function statedSex(title: string, column: string): TableSex | undefined {
  // A header's F is female. Its M is not read, since that may stand for mujeres, or for a central rate.
  const named = [sexesIn(title), sexesIn(column.replace(/(?<![\p{L}\p{N}]|column )F(?![\p{L}\p{N}(])/u, "female"))];
  const [only, other] = new Set(named.flatMap((sexes) => (sexes?.length === 1 ? sexes : [])));
  return other || named.includes(undefined) ? undefined : only;
}

const bundled = lazy(() => {
  const seeds: (TableAbout & { key: string })[] = JSON.parse(readFileSync(packagePath("seeds/tables.json"), "utf8"));
  return new Map(seeds.map(({ key, provider, country, sex }) => [key, { provider, country, sex }]));
});

/** What the publisher stated, without a sex that only the title gives. */
export function statedAbout({ key, author }: Pick<Version, "key" | "author">, origin: string | null): TableAbout {
  return (author === ACTORS.server && bundled().get(key)) || Object(Object(parseJson(origin ?? "{}")).about);
}

export function aboutTable(version: Pick<Version, "key" | "author" | "title">, origin: string | null): TableAbout {
  const about = statedAbout(version, origin);
  return {
    ...about,
    sex: about.sex ?? statedSex(version.title, Object(parseJson(origin ?? "{}")).reading?.label ?? ""),
  };
}
