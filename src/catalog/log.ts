import { at } from "../base/lists.js";
import { announceChange } from "./changes.js";
import type { Transaction } from "./database.js";
import { type Entry, type LogItem, RECORD_ACTION, sealEntry } from "./log-item.js";
import type { Reader } from "./reader.js";
import { insertItems } from "./rows.js";

const WRITE_LOCK = 1_662_000_001;
const WRITE_TIMEOUT_MS = 60_000;
/** The wait for the lock ends this long before its statement would, so that the error names the lock. */
const LOCK_MARGIN_MS = 500;

export interface Append {
  actor: string;
  action: string;
  reason: string;
  subject: object;
  stored?: Pick<LogItem, "version" | "withdrawal" | "record">;
}

/** The place of the next entry. While it is held, no other writer on any replica runs. */
export interface NextEntry {
  db: Transaction;
  position: number;
  at: Date;
  append(entry: Append): Promise<Entry>;
}

/** Gives up after `waitMs`, by the server's own clock, so that no abandoned write is left in the lock's queue. */
export async function lockLog(db: Transaction, waitMs = WRITE_TIMEOUT_MS): Promise<void> {
  // The idle timeout frees the lock of a replica that has frozen, or lost its network, in mid-write.
  await db.$executeRaw`SELECT
    set_config('lock_timeout', ${String(waitMs)}, true),
    set_config('idle_in_transaction_session_timeout', ${String(WRITE_TIMEOUT_MS)}, true),
    CASE current_setting('synchronous_commit') WHEN 'off' THEN set_config('synchronous_commit', 'on', true) END,
    pg_advisory_xact_lock(${WRITE_LOCK})`;
}

/** Runs one write, whose rows and log entry commit together. Inside it, `reader` sees every earlier write. */
export function write<T>(reader: Reader, work: (next: NextEntry) => Promise<T>): Promise<T> {
  const { catalog } = reader;
  const deadline = Date.now() + (catalog.db.options.timeoutMs || WRITE_TIMEOUT_MS) - LOCK_MARGIN_MS;
  const transaction = async (db: Transaction): Promise<T> => {
    await lockLog(db, Math.max(1, deadline - Date.now()));
    reader.refresh();
    // The database's clock serves all replicas. Times rise strictly, so that `asOf` can tell any two entries apart.
    const last = at(
      await db.$queryRaw<{ position: number | null; hash: string | null; ms: bigint }[]>`
      SELECT position, hash, greatest(floor(extract(epoch FROM clock_timestamp()) * 1000), extract(epoch FROM at) * 1000 + 1)::bigint AS ms
      FROM (SELECT) one LEFT JOIN (SELECT position, hash, at FROM audit_entry ORDER BY position DESC LIMIT 1) last ON true`,
      0,
    );
    const place = { position: (last.position ?? 0) + 1, at: new Date(Number(last.ms)) };
    return work({
      db,
      ...place,
      async append({ subject, stored, ...fields }) {
        const entry = sealEntry({ ...place, ...fields, previousHash: last.hash }, subject);
        await insertItems(db, [{ position: place.position, entry, ...stored }]);
        if (entry.action !== RECORD_ACTION) await announceChange(db, entry.hash);
        return entry;
      },
    });
  };
  return catalog
    .inTurn(() =>
      catalog.db.prisma.$transaction(transaction, {
        maxWait: WRITE_TIMEOUT_MS,
        timeout: Math.min(2 ** 31 - 1, Math.max(0, deadline - Date.now()) + WRITE_TIMEOUT_MS),
        isolationLevel: "ReadCommitted",
      }),
    )
    .finally(() => reader.refresh());
}

export function logPage(
  { catalog }: Reader,
  after: number | undefined,
  take: number,
  newestFirst: boolean,
): Promise<Entry[]> {
  return catalog.db.prisma.auditEntry.findMany({
    where: { position: newestFirst ? { lt: after } : { gt: after } },
    orderBy: { position: newestFirst ? "desc" : "asc" },
    take,
  });
}
