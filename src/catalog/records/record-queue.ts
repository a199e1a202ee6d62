import { randomUUID } from "node:crypto";
import { at } from "../../base/lists.js";
import { Refusal } from "../../base/refusal.js";
import type { Catalog } from "../catalog.js";
import type { Transaction } from "../database.js";
import { lockDeadline, type NextEntry, underLock } from "../log/log.js";
import { RECORD_ACTION, recordSubject } from "../log/log-item.js";
import type { Verdict } from "../log/verdict.js";
import { outageOf } from "../outage.js";
import { Reader } from "../reader.js";
import { dayOf } from "../text.js";
import { currentVersion, numbered } from "../versions/history.js";
import { nameOf, type Pin } from "../versions/version.js";
import type { QuoteRecord, RecordRequest } from "./records.js";

/** Group commit: records that arrive together share one transaction, and so one wait for the lock and for the disk. */

const MAX_RECORDS_PER_COMMIT = 200;

export interface NewRecord extends RecordRequest {
  actor: string;
  versions: readonly Pin[];
  /** Gives the verdict on a record that is about to be stored, or refuses the record. It runs under the lock. */
  judge?(reader: Reader, place: Pick<QuoteRecord, "position" | "inForce"> & { at: Date }): Promise<Verdict>;
  /** May refuse a retry, given the record that the retry has found. */
  admitRetry?(reader: Reader, earlier: QuoteRecord): Promise<void>;
}

interface Waiting {
  request: NewRecord;
  deadline: number;
  resolve(record: QuoteRecord): void;
  reject(error: unknown): void;
}

/** What the records of one commit share. */
interface Commit {
  reader: Reader;
  next: NextEntry;
  /** The records already stored or added in this commit, by idempotency key. */
  known: Map<string, QuoteRecord>;
  confirmed: Set<Pin>;
}

/**
 * Refuses pins that the database no longer holds, as after a restore. Under the lock the reader sees the current state.
 */
async function requireStored({ reader, confirmed }: Commit, pins: readonly Pin[]): Promise<void> {
  for (const pin of pins.filter((each) => !confirmed.has(each))) {
    const stored = numbered(await reader.history(pin.type, pin.key), pin.version)?.version;
    if (stored?.hash !== pin.hash)
      throw new Refusal("CONFLICT", `The database no longer holds ${nameOf(pin)} as the receipt has it.`, "receipt");
    confirmed.add(pin);
  }
}

/** The record that a retry finds, or else a new one. */
async function recordOne(shared: Commit, request: NewRecord): Promise<QuoteRecord> {
  const { reader, next, known } = shared;
  const { receipt, reference, idempotencyKey, actor, versions, judge, admitRetry } = request;
  const earlier = known.get(idempotencyKey);
  if (earlier) {
    if (earlier.receipt !== receipt || earlier.reference !== reference)
      throw new Refusal(
        "CONFLICT",
        "This idempotencyKey has already recorded another receipt or reference.",
        "idempotencyKey",
      );
    await admitRetry?.(reader, earlier);
    return earlier;
  }

  await requireStored(shared, versions);
  const product = versions.find(({ type }) => type === "Product");
  const day = dayOf(next.at);
  const current = product && currentVersion("Product", await reader.history("Product", product.key), { on: day });
  const inForce = product ? current?.version === product.version : null;
  const verdict = await judge?.(reader, { position: next.position, inForce, at: next.at });

  const id = randomUUID();
  const uses = versions.map(({ type, key, version }) => ({ type, key, version }));
  const record = {
    id,
    receipt,
    reference,
    idempotencyKey,
    inForce,
    verdict,
    recordedAt: next.at,
    recordedBy: actor,
    uses,
  };
  const { position } = next.append({
    actor,
    action: RECORD_ACTION,
    reason: `Quote recorded for ${reference}`,
    subject: recordSubject(record),
    stored: { record },
  });
  const stored = { position, ...record, verdict: verdict ?? null };
  known.set(idempotencyKey, stored);
  return stored;
}

/**
 * The records already stored under these keys, which is usually none. The search is raw SQL, because Prisma would plan
 * its query anew for each length of the list.
 */
async function storedUnder(db: Transaction, idempotencyKeys: string[]): Promise<QuoteRecord[]> {
  const found = await db.$queryRaw<
    { position: number }[]
  >`SELECT position FROM quote_record WHERE idempotency_key = ANY (${idempotencyKeys}::text[])`;
  return found.length === 0
    ? []
    : db.quoteRecord.findMany({ where: { position: { in: found.map(({ position }) => position) } } });
}

/** The records that are waiting for their turn or for the lock, and that others may still join. */
const open = new WeakMap<Catalog, Waiting[]>();

export const recordsWaiting = (catalog: Catalog): number => open.get(catalog)?.length ?? 0;

function close(catalog: Catalog, batch: readonly Waiting[]): void {
  if (open.get(catalog) === batch) open.delete(catalog);
}

/**
 * Stores a batch of records. No caller is answered before the commit, and a refusal of one record does not affect the
 * others.
 */
async function commit(catalog: Catalog, batch: readonly Waiting[]): Promise<void> {
  try {
    const outcomes = await underLock(catalog, at(batch, 0).deadline, async (next) => {
      close(catalog, batch);
      const reader = new Reader(catalog);
      const [stored] = await Promise.all([
        storedUnder(
          next.db,
          batch.map(({ request }) => request.idempotencyKey),
        ),
        reader.epoch(),
      ]);
      const known = new Map(stored.map((record) => [record.idempotencyKey, record]));
      const shared = { reader, next, known, confirmed: new Set<Pin>() };
      const all: (QuoteRecord | Refusal)[] = [];
      for (const { request } of batch)
        all.push(
          await recordOne(shared, request).catch((error: unknown) =>
            error instanceof Refusal ? error : Promise.reject(error),
          ),
        );
      return all;
    });
    for (const [index, outcome] of outcomes.entries()) {
      if (outcome instanceof Refusal) at(batch, index).reject(outcome);
      else at(batch, index).resolve(outcome);
    }
  } catch (error) {
    close(catalog, batch);
    // Unless the database is out of service, one record may have caused the error, so each is tried again alone.
    if (batch.length > 1 && !outageOf(error)) for (const alone of batch) await commit(catalog, [alone]);
    else for (const { reject } of batch) reject(error);
  }
}

export function storeRecord(catalog: Catalog, request: NewRecord): Promise<QuoteRecord> {
  return new Promise((resolve, reject) => {
    const waiting = { request, deadline: lockDeadline(catalog), resolve, reject };
    const joined = open.get(catalog);
    if (joined && joined.length < MAX_RECORDS_PER_COMMIT) return void joined.push(waiting);
    const batch = [waiting];
    open.set(catalog, batch);
    void catalog.inTurn(() => commit(catalog, batch));
  });
}
