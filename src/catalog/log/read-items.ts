import type { Transaction } from "../database.js";
import type { HasColumn } from "../versions/kinds/descriptor.js";
import { readContents, versionFromRow } from "../versions/rows.js";
import type { VersionType } from "../versions/version.js";
import type { ListedBatches } from "./batches.js";
import { batchBody, batchesListedIn } from "./batches.js";
import type { LogItem } from "./log-item.js";
import type { Verdict } from "./verdict.js";

const ITEMS_PER_READ = 200;

/** Asks the database about each column once. A backup may be taken before the database is migrated. */
function columnsOf(db: Transaction): HasColumn {
  const known = new Map<string, boolean>();
  return async (table, column) => {
    const name = `${table}.${column}`;
    if (!known.has(name)) {
      const found = await db.$queryRaw<unknown[]>`
        SELECT 1 AS found FROM pg_attribute WHERE attrelid = to_regclass(${table}) AND attname = ${column}`;
      known.set(name, found.length > 0);
    }
    return known.get(name) === true;
  };
}

/** Every position at which anything is stored, in order, exactly as stored. */
export async function* readItems(db: Transaction): AsyncGenerator<LogItem> {
  const hasColumn = columnsOf(db);
  const hasAttachments = await hasColumn("attachment", "body");
  const hasVerdicts = await hasColumn("quote_record", "verdict");
  for (let after = Number.MIN_SAFE_INTEGER; ; ) {
    const positions = await db.$queryRaw<{ position: number }[]>`
      SELECT DISTINCT position FROM (
        (SELECT position FROM audit_entry WHERE position > ${after}::bigint ORDER BY 1 LIMIT ${ITEMS_PER_READ}) UNION ALL
        (SELECT position FROM version WHERE position > ${after}::bigint ORDER BY 1 LIMIT ${ITEMS_PER_READ}) UNION ALL
        (SELECT position FROM withdrawal WHERE position > ${after}::bigint ORDER BY 1 LIMIT ${ITEMS_PER_READ}) UNION ALL
        (SELECT position FROM quote_record WHERE position > ${after}::bigint ORDER BY 1 LIMIT ${ITEMS_PER_READ})
      ) stored ORDER BY 1 LIMIT ${ITEMS_PER_READ}`;
    const items = new Map<number, LogItem>(positions.map(({ position }) => [position, { position }]));
    if (items.size === 0) return;
    after = Math.max(...items.keys());

    const where = { position: { in: [...items.keys()] } };
    const put = (position: number, stored: Partial<LogItem>): void =>
      void Object.assign(items.get(position) ?? {}, stored);
    for (const entry of await db.auditEntry.findMany({ where })) put(entry.position, { entry });
    for (const { position, ...withdrawal } of await db.withdrawal.findMany({ where })) put(position, { withdrawal });
    const records = await db.quoteRecord.findMany({ where, include: { uses: true }, omit: { verdict: !hasVerdicts } });
    for (const { position, uses, verdict, ...record } of records) {
      put(position, {
        record: {
          ...record,
          // The verdict is not checked here, because the verifier compares it with the record's log entry.
          verdict: (verdict ?? undefined) as Verdict | undefined,
          uses: uses.map(({ type, key, version }) => ({ type: type as VersionType, key, version })),
        },
      });
    }
    for (const { position, body } of hasAttachments ? await db.attachment.findMany({ where }) : [])
      put(position, { attachment: body });
    const versions = await db.version.findMany({ where, omit: { durationUnit: true } });
    const contents = await readContents(db, versions.map(versionFromRow), hasColumn);
    for (const row of versions) {
      const { position, ...version } = versionFromRow(row);
      put(position, { version: { ...version, origin: row.origin, content: contents.get(position) ?? null } });
    }
    for (const item of items.values()) {
      yield item;
      const listed = batchesListedIn(item);
      if (listed) yield* readBatches(db, listed);
    }
  }
}

async function* readBatches(db: Transaction, { position, hashes }: ListedBatches): AsyncGenerator<LogItem> {
  for (const ordinal of hashes.keys()) {
    const body = await batchBody(db, position, ordinal);
    if (body !== undefined) yield { position, part: { ordinal, body } };
  }
}
