import pg from "pg";
import { at } from "../../base/lists.js";
import { Refusal } from "../../base/refusal.js";
import { parseJson, sha256 } from "../canonical.js";
import type { Transaction } from "../database.js";
import { descriptorOf } from "../versions/content.js";
import { batchHashesIn } from "../versions/kinds/portfolio.js";
import { isVersionType, nameOf } from "../versions/version.js";
import type { LogItem } from "./log-item.js";
import { subjectOf, VALUATION_ACTIONS } from "./log-item.js";

/**
 * Bulk data that the log knows only by hashes: a portfolio's rows, and a valuation's values by policy, in batches of
 * rows. The database, archives and hashed content call a batch a "part", and those stored names cannot change.
 */

/**
 * Outside a transaction, pass the pool: Prisma copies a large text several times, on the thread that requests share.
 */
type Connection = Transaction | pg.Pool;

async function query<Row extends object>(db: Connection, sql: string, values: unknown[]): Promise<Row[]> {
  return db instanceof pg.Pool ? (await db.query<Row>(sql, values)).rows : db.$queryRawUnsafe<Row[]>(sql, ...values);
}

/**
 * Stores a batch, unless that batch is already there. A batch with `notes` is pending: the log does not list it yet.
 */
export async function putBatch(
  db: Connection,
  position: number,
  ordinal: number,
  body: string,
  notes: string | null,
): Promise<void> {
  const sql = "INSERT INTO part (position, ordinal, body, notes) VALUES ($1, $2, $3, $4) ON CONFLICT DO NOTHING";
  await query(db, sql, [position, ordinal, body, notes]);
}

export async function ordinalsAt(db: Connection, position: number): Promise<number[]> {
  const rows = await query<{ ordinal: number }>(db, "SELECT ordinal FROM part WHERE position = $1 AND ordinal >= 0", [
    position,
  ]);
  return rows.map(({ ordinal }) => ordinal);
}

/**
 * Notes how many rows of a batch have been valued, where every process can read it. The note is a pending batch with an
 * ordinal below 0, so it needs no table of its own, and it goes with the run's other batches.
 */
export async function putProgress(db: Connection, position: number, ordinal: number, rows: number): Promise<void> {
  const sql = `INSERT INTO part (position, ordinal, body, notes) VALUES ($1, $2, '', $3)
    ON CONFLICT (position, ordinal) DO UPDATE SET notes = excluded.notes`;
  await query(db, sql, [position, -1 - ordinal, String(rows)]);
}

/** The rows that have been valued, by the ordinal of each batch that has been begun. */
export async function progressAt(db: Connection, position: number): Promise<Map<number, number>> {
  const sql = "SELECT ordinal, notes FROM part WHERE position = $1 AND ordinal < 0";
  const rows = await query<{ ordinal: number; notes: string }>(db, sql, [position]);
  return new Map(rows.map(({ ordinal, notes }) => [-1 - ordinal, Number(notes)]));
}

export async function batchBody(db: Connection, position: number, ordinal: number): Promise<string | undefined> {
  const sql = "SELECT body FROM part WHERE position = $1 AND ordinal = $2 AND notes IS NULL";
  return (await query<{ body: string }>(db, sql, [position, ordinal]))[0]?.body;
}

export async function checkedBatch(
  db: Connection,
  position: number,
  ordinal: number,
  hash: string | undefined,
): Promise<string> {
  const body = await batchBody(db, position, ordinal);
  if (body !== undefined && sha256(body) === hash) return body;
  throw new Refusal("CONFLICT", "The stored policies are missing, or no longer match their hash. Run `graunt verify`.");
}

const NOTES_PER_READ = 10;

/** The notes of the pending batches at a position, in the order of the batches. */
export async function* notesOf(db: Transaction, position: number): AsyncGenerator<{ ordinal: number; notes: string }> {
  for (let after = -1; ; ) {
    const rows = await db.$queryRaw<{ ordinal: number; notes: string }[]>`
      SELECT ordinal, notes FROM part WHERE position = ${position} AND ordinal > ${after} AND notes IS NOT NULL
      ORDER BY ordinal LIMIT ${NOTES_PER_READ}`;
    yield* rows;
    if (rows.length < NOTES_PER_READ) return;
    after = at(rows, -1).ordinal;
  }
}

/** Moves pending batches to their final position. Call this in the same write that logs their hashes. */
export async function commitBatches(db: Transaction, from: number, position: number, expected: number): Promise<void> {
  await db.part.deleteMany({ where: { position: from, ordinal: { lt: 0 } } });
  const { count } = await db.part.updateMany({
    where: { position: from, ordinal: { gte: 0 } },
    data: { position, notes: null },
  });
  if (count !== expected) throw new Refusal("CONFLICT", "The batches changed while they were stored. Try again.");
}

/** Deletes one pending batch. */
export async function dropBatch(db: Transaction, position: number, ordinal: number): Promise<void> {
  await db.part.deleteMany({ where: { position, ordinal, notes: { not: null } } });
}

/** An upload whose sender was killed or cut off holds personal data that no portfolio lists, so no purge would reach it. */
export async function dropAbandonedUploads(db: Connection): Promise<void> {
  const idle =
    "SELECT position FROM part WHERE position < 0 GROUP BY position HAVING max(created_at) < now() - interval '1 hour'";
  const positions = (await query<{ position: number }>(db, idle, [])).map(({ position }) => position);
  if (positions.length > 0) await query(db, "DELETE FROM part WHERE position = ANY($1)", [positions]);
}

const ABANDONED_MS = 86_400_000;

/** Deletes the batches at these positions, and any pending batch that an import or a run left behind over a day ago. */
export async function dropBatches(db: Transaction, positions: readonly number[]): Promise<void> {
  const abandoned = { notes: { not: null }, createdAt: { lt: new Date(Date.now() - ABANDONED_MS) } };
  await db.part.deleteMany({ where: { OR: [{ position: { in: [...positions] } }, abandoned] } });
}

export interface ListedBatches {
  position: number;
  hashes: string[];
  /** The name of the portfolio version whose purge deletes these batches. */
  portfolio: string;
}

export function batchesListedIn({ position, entry, version, attachment }: LogItem): ListedBatches | undefined {
  const hashes = version && isVersionType(version.type) && descriptorOf(version.type).batchHashes?.(version.content);
  if (hashes) return { position, hashes, portfolio: nameOf(version) };
  if (entry?.action !== VALUATION_ACTIONS.DONE) return undefined;
  const { started, portfolio } = subjectOf(entry);
  return {
    position: Number(started),
    hashes: batchHashesIn(parseJson(attachment ?? "")),
    portfolio: nameOf(Object(portfolio)),
  };
}
