import { DAY_MS } from "../base/days.js";
import { Refusal } from "../base/refusal.js";
import type { Database, Transaction } from "../catalog/database.js";
import { announceChange } from "../catalog/log/changes.js";
import { insertItems } from "../catalog/log/insert-items.js";
import { lockLog } from "../catalog/log/log.js";
import type { LogItem } from "../catalog/log/log-item.js";
import { nameOf } from "../catalog/versions/version.js";
import { BrokenHistory, type Verifier } from "./verifier.js";

const ITEMS_PER_INSERT = 1000;
const ITEMS_PER_TURN = 20;

/** Makes the items of a damaged history fit the database's constraints, with as little loss as those allow. */
function salvager(verifier: Verifier): (item: LogItem) => LogItem | undefined {
  const positions = new Set<number>();
  const withdrawable = new Set<number>();
  const taken = new Set<string>();
  const isFree = (...names: string[]): boolean =>
    !names.some((name) => taken.has(name)) && names.every((name) => taken.add(name));

  return ({ position, entry, version, withdrawal, record, attachment, part }) => {
    if (part) return { position, part };
    const leftOut = (what: string): undefined =>
      void verifier.fault(new BrokenHistory(position, `${what}, and was left out`));
    if (positions.has(position)) return leftOut("a second line has this position");
    positions.add(position);
    if (version && !isFree(nameOf(version))) version = leftOut(`${nameOf(version)} is there twice`);
    if (version) withdrawable.add(position);
    if (withdrawal && !withdrawable.delete(withdrawal.versionPosition))
      withdrawal = leftOut("a withdrawal names no version in use");
    if (record && !isFree(`id ${record.id}`, `key ${record.idempotencyKey}`))
      record = leftOut(`the record ${JSON.stringify(record.reference)} is there twice`);
    if (record) record.uses = [...new Map(record.uses.map((use) => [nameOf(use), use])).values()];

    // Every stored row needs a log entry. A placeholder for a lost entry keeps those rows, and can never pass `verify`.
    const at = version?.createdAt ?? withdrawal?.at ?? record?.recordedAt ?? new Date(0);
    const standIn = {
      at,
      actor: "",
      action: "entry.lost",
      reason: "",
      canonical: "",
      hash: `lost at ${position}`,
      previousHash: null,
    };
    return { position, entry: { ...(entry ?? standIn), position }, version, withdrawal, record, attachment };
  };
}

/** Fills an empty database, checking each item on the way. A fault that the verifier does not allow leaves it empty. */
export function restore(db: Database, items: AsyncIterable<LogItem>, verifier: Verifier): Promise<void> {
  return db.prisma.$transaction(
    async (transaction: Transaction) => {
      await lockLog(transaction);
      if (await transaction.auditEntry.findFirst()) {
        throw new Refusal(
          "CONFLICT",
          "This database is not empty. Restore into a new database or data folder, before any server has started on it.",
        );
      }
      const salvage = verifier.options.allowDamaged ? salvager(verifier) : undefined;
      const batch: LogItem[] = [];
      // PostgreSQL stores one batch while the next is checked.
      let storing = Promise.resolve();
      for await (const item of items) {
        await verifier.check(item);
        const storable = salvage ? salvage(item) : item;
        if (storable && (batch.push(storable) === ITEMS_PER_INSERT || storable.part)) {
          await storing;
          storing = insertItems(transaction, batch.splice(0));
          storing.catch(() => {});
        }
        // Checking never yields to the event loop, so without this pause the next statement would not be sent.
        if (batch.length % ITEMS_PER_TURN === 0) await new Promise(setImmediate);
      }
      await storing;
      await verifier.finish();
      await insertItems(transaction, batch);
      await announceChange(transaction, "");
    },
    { maxWait: 10_000, timeout: DAY_MS },
  );
}
