import type { Reader } from "../catalog/reader.js";
import { productName } from "../projection/book/rows.js";
import { isRating, type Sale } from "../projection/book/sales.js";
import { cellOfAnswer } from "../projection/book/savings-columns.js";
import { readReceipt } from "../quotes/receipt.js";

export interface RecordedSale {
  version: number;
  receipt: string;
}

/** The sales that were recorded under these references, by `productName` of each one's product key and reference. */
export async function recordedSales(
  { catalog }: Reader,
  references: readonly string[],
): Promise<Map<string, RecordedSale>> {
  const { rows } = await catalog.db.pool.query<RecordedSale & { key: string; reference: string }>(
    `SELECT key, reference, version, receipt FROM quote_record JOIN record_use USING (position)
     WHERE type = 'Product' AND reference = ANY($1) ORDER BY position`,
    [references.filter((reference) => !/\0|\p{Surrogate}/u.test(reference))],
  );
  // A record cannot be deleted, so a later one under the same reference is its correction.
  return new Map(rows.map((sale) => [productName(sale.key, sale.reference), sale]));
}

export function saleOf(row: number, { receipt }: RecordedSale): Sale {
  const { input, figures } = readReceipt(receipt);
  const { amount = 0, term = 0, premiumTerm, frequency = 1, riders = {} } = Object(input);
  const ofRiders = Object.entries(riders).map(([key, own]) => [`riders.${key}`, own]);
  const cover = [["amount", amount], ["term", term], ...ofRiders].map(([name, value]) => [name, String(value)]);
  const ofSecond = Object.entries(Object(input.second)).map(([name, value]) => [`second.${name}`, value] as const);
  const rating = [...Object.entries(input), ...ofSecond].filter(([name]) => isRating(name));
  return {
    row,
    rating: Object.fromEntries(rating.map(([name, value]) => [name, String(value)])),
    choices: Object.fromEntries(
      ["premium", "dividendUse"].flatMap((name) => (input[name] ? [[name, cellOfAnswer(input[name])]] : [])),
    ),
    instalment: figures.instalment ?? "",
    frequency: String(frequency),
    premiumTerm: String(premiumTerm ?? (term || "")),
    cover: Object.fromEntries(cover),
  };
}
