import type { Transaction } from "./database.js";
import type { Entry } from "./log-item.js";

/** The entries of some actions other than recording, in order, after a position and up to another. */
export function entriesOf(
  db: Transaction,
  actions: readonly string[],
  after = 0,
  last = 2 ** 31 - 1,
  limit?: number,
): Promise<Entry[]> {
  // The first test is the partial index's own, so that no record is read.
  return db.$queryRaw<Entry[]>`
    SELECT position, at, actor, action, reason, canonical, hash, previous_hash AS "previousHash" FROM audit_entry
    WHERE action <> 'quote.record' AND action = ANY (${actions}::text[]) AND position > ${after} AND position <= ${last}
    ORDER BY position LIMIT ${limit ?? null}::int`;
}
