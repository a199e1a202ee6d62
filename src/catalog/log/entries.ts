import { Refusal } from "../../base/refusal.js";
import { sha256 } from "../canonical.js";
import type { Transaction } from "../database.js";
import type { Entry } from "./log-item.js";
import { subjectOf } from "./log-item.js";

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

/** The text whose hash an entry holds. `what` names it in a refusal. */
export async function attachmentOf(db: Transaction, entry: Entry, what: string): Promise<string> {
  const { body = "" } = (await db.attachment.findUnique({ where: { position: entry.position } })) ?? {};
  if (sha256(body) === subjectOf(entry).attachmentHash) return body;
  throw new Refusal("CONFLICT", `${what} no longer matches its hash, so it is not used. Run \`graunt verify\`.`);
}
