import { at, groupBy } from "../../base/lists.js";
import { looseName } from "../../projection/book/rows.js";
import { looksLike } from "../policies/headers.js";
import { quoted } from "../policies/words.js";
import { headerWords } from "../text.js";
import type { Batch } from "./batch.js";

/** Which plan each word of a book's column `product` names. */

export interface PlanName {
  key: string;
  title: string;
}

const wordsIn = (text: string): string[] => headerWords(text).match(/\p{L}+|\d+/gu) ?? [];

/** As ENDW is for endowment. */
function abbreviates(short: string, word: string): boolean {
  let place = 0;
  for (const letter of word) if (letter === short[place]) place++;
  return short.length > 2 && short[0] === word[0] && place === short.length;
}

/** The plans, those first whose key and title share the most words with a name. A word of the key counts twice. */
function rankedPlans(name: string, plans: readonly PlanName[]): { key: string; score: number }[] {
  const shared = (text: string): number => {
    const words = wordsIn(text);
    const initials = words.map(([first]) => first).join("");
    const fits = (own: string): boolean =>
      (own.length === 2 && initials.includes(own)) || words.some((word) => own === word || abbreviates(own, word));
    return wordsIn(name).filter((own) => own.length > 1 && fits(own)).length;
  };
  return plans
    .map(({ key, title }) => ({ key, score: 2 * shared(key) + shared(title) }))
    .sort((a, b) => b.score - a.score);
}

const WORDS_GUESSED = 100;

function askForProduct(batch: Batch, plans: readonly PlanName[]): void {
  const column = batch.names.find(
    (name) => !batch.isMapped(name) && looksLike(name, "product") && batch.cells(name).some(Boolean),
  );
  const [first, ...others] = [
    ...(column ? [batch.readAs(column, "product")] : []),
    ...plans
      .slice(0, 30)
      .map(({ key }) => ({ label: `Every row is a policy of ${key}`, options: { product: { key } } })),
  ];
  const message = "Neither the import nor a column product names the plan of the policies.";
  batch.ask(
    "product",
    message,
    [first ?? { label: "Publish a plan, and name it", options: { product: { key: "KEY" } } }, ...others],
    !column,
  );
  if (column) batch.assume(column, "product");
  else batch.ensure("product");
}

/**
 * Writes each row's product as its key, in the key's own case, and asks about other words. `named` is the import's own
 * product, and `keys` are those of all products.
 */
export function withProductKeys(
  batch: Batch,
  named: string | undefined,
  plans: readonly PlanName[],
  keys: ReadonlySet<string>,
): void {
  if (!named && !batch.has("product")) askForProduct(batch, plans);
  const offered = named ? [{ key: named, title: "" }] : plans;
  const bySpelling = groupBy(offered, ({ key }) => looseName(key));
  const unknown = new Map<string, number>();
  const meant = new Map<string, string>([["", ""]]);
  const cells = batch.cells("product");
  for (const [row, word] of cells.entries()) {
    if (!meant.has(word)) {
      const spelled = keys.has(word) ? [{ key: word }] : (bySpelling.get(looseName(word)) ?? []);
      if (spelled.length !== 1) unknown.set(word, row);
      const guess =
        named ??
        (unknown.size > WORDS_GUESSED ? undefined : rankedPlans(word, plans).find(({ score }) => score > 0)?.key);
      meant.set(word, spelled.length === 1 ? at(spelled, 0).key : (guess ?? ""));
    }
    cells[row] = meant.get(word) ?? "";
  }
  const what = named ? `the plan ${quoted(named)}, which the import names` : "the key of a plan";
  batch.askAboutWords("product", unknown, what, (word) => {
    const ranked = rankedPlans(word, offered);
    const [best, next] = ranked;
    const isLikely = (named !== undefined && meant.size === 2) || (best?.score ?? 0) > (next?.score ?? 0);
    return { choices: ranked.map(({ key }) => key), likely: isLikely ? best?.key : undefined };
  });
}
