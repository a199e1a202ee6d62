import { Refusal } from "../../base/refusal.js";
import { sha256 } from "../canonical.js";
import type { Transaction } from "../database.js";
import type { Entry } from "./log-item.js";
import { subjectOf } from "./log-item.js";

/**
 * The entries with these actions, in order, after one position and up to another. Recorded quotes are never included.
 */
export function entriesOf(
  db: Transaction,
  actions: readonly string[],
  after = 0,
  last = 2 ** 31 - 1,
  limit?: number,
): Promise<Entry[]> {
  // The first condition repeats that of the partial index, so that PostgreSQL reads no recorded quote.
  return db.$queryRaw<Entry[]>`
    SELECT position, at, actor, action, reason, canonical, hash, previous_hash AS "previousHash" FROM audit_entry
    WHERE action <> 'quote.record' AND action = ANY (${actions}::text[]) AND position > ${after} AND position <= ${last}
    ORDER BY position LIMIT ${limit ?? null}::int`;
}

/** The text attached to an entry, checked against the hash in the entry. `what` names the text in a refusal. */
export async function attachmentOf(db: Transaction, entry: Entry, what: string): Promise<string> {
  const { body = "" } = (await db.attachment.findUnique({ where: { position: entry.position } })) ?? {};
  if (sha256(body) === subjectOf(entry).attachmentHash) return body;
  throw new Refusal("CONFLICT", `${what} no longer matches its hash, so it is not used. Run \`graunt verify\`.`);
}
