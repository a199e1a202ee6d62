import { createInterface } from "node:readline";
import { Readable } from "node:stream";
import { z } from "zod";
import { badInput, Refusal } from "../base/refusal.js";
import { parseJson } from "../catalog/canonical.js";
import type { Database, Transaction } from "../catalog/database.js";
import { lockLog } from "../catalog/log.js";
import { type LogItem, logItemSchema } from "../catalog/log-item.js";
import { insertItems, readItems } from "../catalog/rows.js";
import { BrokenHistory, Verifier } from "./verifier.js";

/** An archive is JSON lines: a header, one line for each position of the log, and a trailer. */
const HEADER = { format: "graunt-archive", formatVersion: 1 } as const;
const headerSchema = z.object({ format: z.literal(HEADER.format), formatVersion: z.int() });
const trailerSchema = z.object({ end: z.object({ items: z.int() }) });

const DAY_MS = 86_400_000;
const ITEMS_PER_INSERT = 500;

/** Runs `work` on the history as it stands at one moment, while writers carry on. */
export function withSnapshot<T>(db: Database, work: (items: AsyncIterable<LogItem>) => Promise<T>): Promise<T> {
  return db.prisma.$transaction((snapshot: Transaction) => work(readItems(snapshot)), {
    isolationLevel: "RepeatableRead",
    maxWait: 10_000,
    timeout: DAY_MS,
  });
}

export async function* archiveLines(items: AsyncIterable<LogItem>): AsyncGenerator<string> {
  yield `${JSON.stringify(HEADER)}\n`;
  let count = 0;
  for await (const item of items) {
    count++;
    yield `${JSON.stringify(item)}\n`;
  }
  yield `${JSON.stringify({ end: { items: count } })}\n`;
}

export async function* archiveItems(text: AsyncIterable<string>): AsyncGenerator<LogItem> {
  const notAnArchive = badInput("file", "This is not a Graunt archive: it does not start with an archive's header.");
  let count = -1;
  let ended = false;
  for await (const line of createInterface({ input: Readable.from(text), crlfDelay: Number.POSITIVE_INFINITY })) {
    if (line.trim() === "") continue;
    const json = parseJson(line.trim());
    if (count === -1) {
      const header = headerSchema.safeParse(json).data;
      if (!header) throw notAnArchive;
      if (header.formatVersion > HEADER.formatVersion)
        throw badInput("file", `Archives of format ${header.formatVersion} need a newer Graunt.`);
      count = 0;
      continue;
    }
    if (ended) throw new BrokenHistory(count + 1, "the archive goes on after its last line");
    const item = logItemSchema.safeParse(json).data;
    if (item) {
      count++;
      yield item;
    } else if (trailerSchema.safeParse(json).data?.end.items === count) ended = true;
    else throw new BrokenHistory(count + 1, "its line of the archive is missing or cannot be read");
  }
  if (count === -1) throw notAnArchive;
  if (!ended) throw new BrokenHistory(count + 1, "the archive was cut short");
}

export async function verifyItems(items: AsyncIterable<LogItem>, verifier: Verifier): Promise<Verifier> {
  for await (const item of items) await verifier.check(item);
  verifier.finish();
  return verifier;
}

/** Fills an empty database, checking each item on the way. Any fault leaves it empty. */
export function restore(db: Database, items: AsyncIterable<LogItem>): Promise<Verifier> {
  return db.prisma.$transaction(
    async (transaction: Transaction) => {
      await lockLog(transaction);
      if (await transaction.auditEntry.findFirst()) {
        throw new Refusal(
          "CONFLICT",
          "This database is not empty. Restore into a new database or data folder, before any server has started on it.",
        );
      }
      // No replay: an archive must open even where a later engine has corrected a result.
      const verifier = new Verifier({ replay: false });
      const batch: LogItem[] = [];
      for await (const item of items) {
        await verifier.check(item);
        if (batch.push(item) === ITEMS_PER_INSERT) await insertItems(transaction, batch.splice(0));
      }
      await insertItems(transaction, batch);
      return verifier;
    },
    { maxWait: 10_000, timeout: DAY_MS },
  );
}
