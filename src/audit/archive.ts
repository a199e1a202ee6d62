import { z } from "zod";
import { DAY_MS } from "../base/days.js";
import { badInput } from "../base/refusal.js";
import type { KeyRow } from "../catalog/access/key-ledger.js";
import { parseJson } from "../catalog/canonical.js";
import type { Database, Transaction } from "../catalog/database.js";
import { type LogItem, logItemSchema } from "../catalog/log/log-item.js";
import { readItems } from "../catalog/log/read-items.js";
import { BrokenHistory, type Verifier } from "./verifier.js";

/** An archive is JSON lines: a header, one line for each position of the log, and a trailer. */
const HEADER = { format: "graunt-archive", formatVersion: 1 } as const;
const headerSchema = z.object({ format: z.literal(HEADER.format), formatVersion: z.int() });
const trailerSchema = z.object({ end: z.object({ items: z.int() }) });

/** Runs `work` on the history as it stands at one moment, while writers carry on. */
export function withSnapshot<T>(
  db: Database,
  work: (items: AsyncIterable<LogItem>, keys: KeyRow[]) => Promise<T>,
): Promise<T> {
  return db.prisma.$transaction(
    async (snapshot: Transaction) => work(readItems(snapshot), await snapshot.apiKey.findMany()),
    {
      isolationLevel: "RepeatableRead",
      maxWait: 10_000,
      timeout: DAY_MS,
    },
  );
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

/**
 * Splits text into lines. Node's readline is not used, because newer releases also break at U+2028, which a title may
 * hold.
 */
async function* linesOf(text: AsyncIterable<string>): AsyncGenerator<string> {
  let open = "";
  for await (const chunk of text) {
    const lines = chunk.split(/[\r\n]/);
    lines[0] = open + lines[0];
    open = lines.pop() ?? "";
    yield* lines;
  }
  yield open;
}

/** The items of an archive. `fault` is called for each unreadable line, and reading goes on unless `fault` throws. */
export async function* archiveItems(
  text: AsyncIterable<string>,
  fault: (fault: BrokenHistory) => void,
): AsyncGenerator<LogItem> {
  const notAnArchive = badInput("file", "This is not a Graunt archive: it does not start with an archive's header.");
  let count = -1;
  let ended = false;
  for await (const line of linesOf(text)) {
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
    if (ended) return fault(new BrokenHistory(count + 1, "the archive goes on after its last line"));
    const item = logItemSchema.safeParse(json).data;
    const trailer = item ? undefined : trailerSchema.safeParse(json).data;
    ended = trailer !== undefined;
    if (item) yield item;
    else if (trailer?.end.items !== count)
      fault(new BrokenHistory(count + 1, "its line of the archive is missing or cannot be read"));
    if (!ended) count++;
  }
  if (count === -1) throw notAnArchive;
  if (!ended) fault(new BrokenHistory(count + 1, "the archive was cut short"));
}

export async function verifyItems(
  items: AsyncIterable<LogItem>,
  verifier: Verifier,
  keys?: readonly KeyRow[],
): Promise<Verifier> {
  for await (const item of items) await verifier.check(item);
  await verifier.finish(keys);
  return verifier;
}
