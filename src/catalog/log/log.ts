import { requireOneOf, requireWhole } from "../../base/checks.js";
import { at } from "../../base/lists.js";
import type { Catalog } from "../catalog.js";
import type { Transaction } from "../database.js";
import type { Reader } from "../reader.js";
import { requireText } from "../text.js";
import { announceChange } from "./changes.js";
import { insertItems } from "./insert-items.js";
import type { Append, Appender } from "./log-item.js";
import { ACTIONS, type Entry, type LogItem, sealEntry } from "./log-item.js";

const WRITE_LOCK = 1_662_000_001;
const WRITE_TIMEOUT_MS = 60_000;
/** The wait for the lock ends this long before the statement would time out, so that the error names the lock. */
const LOCK_MARGIN_MS = 500;

/** The end of the log, during a write. While a writer holds it, no other writer runs on any replica. */
export interface NextEntry extends Appender {
  db: Transaction;
  position: number;
  append(entry: Append): Entry;
}

/**
 * Takes the log's lock. PostgreSQL itself gives up after `waitMs`, so that no abandoned write stays in the lock's
 * queue.
 */
export async function lockLog(db: Transaction, waitMs = WRITE_TIMEOUT_MS): Promise<void> {
  // The idle timeout frees the lock of a replica that has frozen, or lost its network, in mid-write. Sequential scans
  // are off because a session caches the plans of triggers and foreign keys, and a plan made while the log was short
  // would scan the whole log on each write. JIT is off because, before PostgreSQL 18, a scan that cannot be avoided
  // then looks costly enough to compile.
  await db.$executeRaw`SELECT
    set_config('lock_timeout', ${String(waitMs)}, true),
    set_config('idle_in_transaction_session_timeout', ${String(WRITE_TIMEOUT_MS)}, true),
    set_config('enable_seqscan', 'off', true),
    set_config('jit', 'off', true),
    CASE current_setting('synchronous_commit') WHEN 'off' THEN set_config('synchronous_commit', 'on', true) END,
    pg_advisory_xact_lock(${WRITE_LOCK})`;
}

/** The time by which a write that starts now must have the lock. */
export const lockDeadline = ({ db }: Catalog): number =>
  Date.now() + (db.options.timeoutMs || WRITE_TIMEOUT_MS) - LOCK_MARGIN_MS;

/** Runs `work` under the log's lock, inside `Catalog.inTurn`. Its entries commit together, with one timestamp. */
export function underLock<T>(
  { db: { prisma } }: Catalog,
  deadline: number,
  work: (next: NextEntry) => Promise<T>,
): Promise<T> {
  const waitMs = Math.max(1, deadline - Date.now());
  const transaction = async (db: Transaction): Promise<T> => {
    await lockLog(db, waitMs);
    // All replicas use the database's clock. Each commit's time is later than the last, so that `asOf` can tell them
    // apart.
    const last = at(
      await db.$queryRaw<{ position: number | null; hash: string | null; ms: bigint }[]>`
      SELECT position, hash, greatest(floor(extract(epoch FROM clock_timestamp()) * 1000), extract(epoch FROM at) * 1000 + 1)::bigint AS ms
      FROM (SELECT) one LEFT JOIN (SELECT position, hash, at FROM audit_entry ORDER BY position DESC LIMIT 1) last ON true`,
      0,
    );
    const [first, time] = [(last.position ?? 0) + 1, new Date(Number(last.ms))];
    const items: LogItem[] = [];
    const result = await work({
      db,
      position: first,
      at: time,
      append({ actor, action, reason, subject, stored }) {
        const position = first + items.length;
        const previousHash = items.at(-1)?.entry?.hash ?? last.hash;
        const entry = sealEntry({ position, at: time, actor, action, reason, previousHash }, subject);
        items.push({ position, entry, ...stored });
        return entry;
      },
    });
    await insertItems(db, items);
    const change = items.findLast(({ record }) => !record)?.entry;
    if (change) await announceChange(db, change.hash);
    return result;
  };
  return prisma.$transaction(transaction, {
    maxWait: WRITE_TIMEOUT_MS,
    timeout: Math.min(2 ** 31 - 1, waitMs + WRITE_TIMEOUT_MS),
    isolationLevel: "ReadCommitted",
  });
}

/** Runs one write, whose rows and log entry commit together. Inside it, `reader` sees every earlier write. */
export function write<T>(reader: Reader, work: (next: NextEntry) => Promise<T>): Promise<T> {
  const { catalog } = reader;
  const deadline = lockDeadline(catalog);
  const afresh = (next: NextEntry): Promise<T> => {
    reader.refresh();
    return work(next);
  };
  return catalog.inTurn(() => underLock(catalog, deadline, afresh)).finally(() => reader.refresh());
}

export interface LogFilter {
  afterPosition?: number | null;
  action?: string | null;
  actor?: string | null;
  newestFirst?: boolean | null;
}

/** The largest position that a page's cursor can hold. */
const LAST_POSITION = 999_999_999;

/** A mistyped action is refused, since a program that waited for it would never hear of anything. */
export function checkLogFilter({ afterPosition, action, actor }: LogFilter): void {
  if (afterPosition != null) requireWhole("afterPosition", afterPosition, 0, LAST_POSITION);
  if (action != null) requireOneOf("action", action.slice(0, 100), ACTIONS);
  if (actor != null) requireText("actor", actor, 2000);
}

/** `after` is the last position of the page before, in the order that was asked for. */
export function logPage(
  { catalog }: Reader,
  { afterPosition, action, actor, newestFirst }: LogFilter,
  after: number | undefined,
  take: number,
): Promise<Entry[]> {
  return catalog.db.prisma.auditEntry.findMany({
    where: {
      action: action ?? undefined,
      actor: actor ?? undefined,
      position: newestFirst ? { lt: after } : { gt: after },
      AND: { position: { gt: afterPosition ?? undefined } },
    },
    orderBy: { position: newestFirst ? "desc" : "asc" },
    take,
  });
}
