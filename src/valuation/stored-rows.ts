import { checkedBatch } from "../catalog/log/batches.js";
import type { Reader } from "../catalog/reader.js";
import type { Version } from "../catalog/versions/version.js";
import type { Columns } from "../projection/book/rows.js";
import { requireRows } from "./portfolios.js";

/**
 * A portfolio's batches in order, each checked against its hash as it is read. A purged portfolio is refused at once,
 * and one batch is in memory at a time.
 */
export async function storedBatches(
  reader: Reader,
  portfolio: Version,
  field: string,
): Promise<AsyncIterable<Columns>> {
  await requireRows(reader, portfolio, field);
  const { parts } = await reader.content("Portfolio", portfolio);
  return {
    async *[Symbol.asyncIterator]() {
      for (const [ordinal, hash] of parts.entries())
        yield JSON.parse(await checkedBatch(reader.catalog.db.pool, portfolio.position, ordinal, hash));
    },
  };
}
