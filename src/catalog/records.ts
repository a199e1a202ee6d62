import { randomUUID } from "node:crypto";
import { Refusal } from "../base/refusal.js";
import type { QuoteRecord } from "./generated/client.js";
import { currentVersion, numbered } from "./history.js";
import { write } from "./log.js";
import { RECORD_ACTION, recordSubject } from "./log-item.js";
import type { Reader } from "./reader.js";
import { dayOf, requireText } from "./text.js";
import type { VersionName } from "./version.js";
import { nameOf, type Pin } from "./version.js";

export type { QuoteRecord };

export interface RecordRequest {
  receipt: string;
  reference: string;
  idempotencyKey: string;
}

export function checkRecordRequest({ reference, idempotencyKey }: RecordRequest): void {
  requireText("reference", reference, 200);
  requireText("idempotencyKey", idempotencyKey, 200);
}

/** Under the lock, the versions are as the database has them now, whatever this process remembers. */
async function requireStored(reader: Reader, pins: readonly Pin[]): Promise<void> {
  for (const pin of pins) {
    const stored = numbered(await reader.history(pin.type, pin.key), pin.version)?.version;
    if (stored?.hash !== pin.hash)
      throw new Refusal("CONFLICT", `The database no longer holds ${nameOf(pin)} as the receipt has it.`, "receipt");
  }
}

/** `admit` may refuse the record, as it is about to be stored or as a retry finds it. */
export function storeRecord(
  reader: Reader,
  actor: string,
  request: RecordRequest,
  versions: readonly Pin[],
  admit?: (record: QuoteRecord) => Promise<void>,
): Promise<QuoteRecord> {
  const { receipt, reference, idempotencyKey } = request;
  return write(reader, async ({ db, position, at, append }) => {
    const earlier = await db.quoteRecord.findUnique({ where: { idempotencyKey } });
    if (earlier?.receipt === receipt && earlier.reference === reference) {
      await admit?.(earlier);
      return earlier;
    }
    if (earlier)
      throw new Refusal(
        "CONFLICT",
        "This idempotencyKey has already recorded another receipt or reference.",
        "idempotencyKey",
      );

    await requireStored(reader, versions);
    const product = versions.find(({ type }) => type === "Product");
    const inForce = product
      ? currentVersion("Product", await reader.history("Product", product.key), { on: dayOf(at) })?.version ===
        product.version
      : null;
    const fields = { id: randomUUID(), receipt, reference, idempotencyKey, inForce, recordedAt: at, recordedBy: actor };
    await admit?.({ position, ...fields });
    const record = { ...fields, uses: versions.map(({ type, key, version }) => ({ type, key, version })) };
    await append({
      actor,
      action: RECORD_ACTION,
      reason: `Quote recorded for ${reference}`,
      subject: recordSubject(record),
      stored: { record },
    });
    return { position, ...fields };
  });
}

export interface RecordFilter {
  reference?: string | null;
  /** The first and last day, in UTC. */
  from?: string | null;
  to?: string | null;
}

/** Oldest first. */
export function findRecords(
  { catalog }: Reader,
  { reference, from, to }: RecordFilter,
  after: number | undefined,
  take: number,
): Promise<QuoteRecord[]> {
  if (reference != null) requireText("reference", reference, 200);
  const recordedAt = { gte: from ? new Date(from) : undefined, lte: to ? new Date(`${to}T23:59:59.999Z`) : undefined };
  return catalog.db.prisma.quoteRecord.findMany({
    where: { reference: reference ?? undefined, recordedAt, position: { gt: after } },
    // Times rise with positions, so both give one order; this picks the index that fits the filter.
    orderBy: (from || to) && reference == null ? { recordedAt: "asc" } : { position: "asc" },
    take,
  });
}

export async function recordsUsing(
  { catalog }: Reader,
  { type, key, version }: VersionName,
  after: number | undefined,
  take: number,
): Promise<QuoteRecord[]> {
  const uses = await catalog.db.prisma.recordUse.findMany({
    where: { type, key, version, position: { gt: after } },
    orderBy: { position: "asc" },
    take,
    include: { record: true },
  });
  return uses.map((use) => use.record);
}
