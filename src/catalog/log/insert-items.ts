import type { Transaction } from "../database.js";
import type { Prisma } from "../generated/client.js";
import { decodeContent, descriptorOf } from "../versions/content.js";
import { putBatch } from "./batches.js";
import type { LogItem } from "./log-item.js";

/** The rows that store some items, by SQL table, in the order that their foreign keys need. */
function rowsOf(items: readonly LogItem[]): [table: string, rows: object[]][] {
  const rows = {
    audit_entry: [] as Prisma.AuditEntryCreateManyInput[],
    attachment: [] as Prisma.AttachmentCreateManyInput[],
    version: [] as Prisma.VersionCreateManyInput[],
    withdrawal: [] as Prisma.WithdrawalCreateManyInput[],
    quote_record: [] as Prisma.QuoteRecordCreateManyInput[],
    record_use: [] as Prisma.RecordUseCreateManyInput[],
  };
  const contentRows = new Map<string, object[][]>();
  for (const { position, entry, version, withdrawal, record, attachment } of items) {
    if (entry) rows.audit_entry.push(entry);
    if (attachment !== undefined) rows.attachment.push({ position, body: attachment });
    if (withdrawal) rows.withdrawal.push({ position, ...withdrawal });
    if (record) {
      const { uses, verdict, ...fields } = record;
      rows.quote_record.push({ position, ...fields, verdict });
      rows.record_use.push(...uses.map((use) => ({ position, ...use })));
    }
    if (!version) continue;

    const { content: json, ...heading } = version;
    const { storage } = descriptorOf(version.type);
    // Only a damaged history has unreadable content. Its version keeps its number, and is refused wherever it is used.
    const content = decodeContent(version.type, json)?.content;
    rows.version.push({ position, ...heading, ...(content && storage.versionColumns?.(content)) });
    for (const [table, own] of Object.entries(content ? storage.rows(position, content) : {})) {
      if (!contentRows.has(table)) contentRows.set(table, []);
      contentRows.get(table)?.push(own);
    }
  }
  return [
    ...Object.entries(rows),
    ...[...contentRows].map(([table, lists]): [string, object[]] => [table, lists.flat()]),
  ];
}

const ROWS_PER_STATEMENT = 2000;

const columnOf = (field: string): string => field.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);

/** Sends the rows as JSON. Prisma's createMany takes several times as long to build its statement as PostgreSQL to run it. */
async function insert(db: Transaction, table: string, rows: readonly object[]): Promise<void> {
  const sql = `INSERT INTO ${table} SELECT * FROM json_populate_recordset(NULL::${table}, $1::json)`;
  for (let start = 0; start < rows.length; start += ROWS_PER_STATEMENT) {
    const some = rows.slice(start, start + ROWS_PER_STATEMENT);
    const columns = [...new Set(some.flatMap(Object.keys))].map((field): [string, string] => [field, columnOf(field)]);
    const byColumn = some.map((row) => {
      const named: Record<string, unknown> = {};
      for (const [field, column] of columns) named[column] = Reflect.get(row, field);
      return named;
    });
    await db.$executeRawUnsafe(sql, JSON.stringify(byColumn));
  }
}

export async function insertItems(db: Transaction, items: readonly LogItem[]): Promise<void> {
  for (const [table, rows] of rowsOf(items)) await insert(db, table, rows);
  for (const { position, part } of items) if (part) await putBatch(db, position, part.ordinal, part.body, null);
}
