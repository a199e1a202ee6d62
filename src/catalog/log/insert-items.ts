import { at } from "../../base/lists.js";
import { PREMIUM_MODES } from "../../pricing/loadings.js";
import { canonicalJson } from "../canonical.js";
import type { Transaction } from "../database.js";
import type { Prisma } from "../generated/client.js";
import { loadingTexts } from "../versions/rows.js";
import { decodeContent } from "../versions/version.js";
import { putBatch } from "./batches.js";
import type { LogItem } from "./log-item.js";

const asJson = (value: unknown): Prisma.InputJsonObject => JSON.parse(canonicalJson(Object(value)));

/** By table, in the order that their references need. */
function rowsOf(items: readonly LogItem[]) {
  const rows = {
    audit_entry: [] as Prisma.AuditEntryCreateManyInput[],
    attachment: [] as Prisma.AttachmentCreateManyInput[],
    version: [] as Prisma.VersionCreateManyInput[],
    document: [] as Prisma.DocumentCreateManyInput[],
    table_cell: [] as Prisma.TableCellCreateManyInput[],
    loading: [] as Prisma.LoadingCreateManyInput[],
    product: [] as Prisma.ProductCreateManyInput[],
    product_table: [] as Prisma.ProductTableCreateManyInput[],
    withdrawal: [] as Prisma.WithdrawalCreateManyInput[],
    quote_record: [] as Prisma.QuoteRecordCreateManyInput[],
    record_use: [] as Prisma.RecordUseCreateManyInput[],
  };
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

    const { content: json, ...fields } = version;
    const typed = decodeContent(version.type, json);
    rows.version.push({
      position,
      ...fields,
      measure: typed?.type === "Table" ? typed.content.measure : null,
      durationUnit: typed?.type === "Table" ? typed.content.durationUnit : null,
    });
    // Only a damaged history has such a version. It keeps its number, and is refused wherever it is used.
    if (!typed) continue;
    const { type, content } = typed;
    if (type === "Table") {
      for (const [ordinal, cell] of content.cells.entries())
        rows.table_cell.push({ position, ordinal, ...cell, value: cell.value.toFixed() });
    } else if (type === "LoadingSet") {
      rows.loading.push(...PREMIUM_MODES.map((premium) => ({ position, premium, ...loadingTexts(content[premium]) })));
    } else if (type !== "Product") {
      rows.document.push({ position, body: canonicalJson(content) });
    } else {
      const { loadings } = content;
      rows.product.push({
        position,
        terms: asJson(content.terms),
        loadingsKey: loadings.key,
        loadingsVersion: loadings.version,
        loadingsHash: loadings.hash,
        sales: content.sales,
        texts: content.texts,
      });
      rows.product_table.push(
        ...content.tables.map(({ role, table, view }) => ({
          position,
          role,
          tableKey: table.key,
          tableVersion: table.version,
          tableHash: table.hash,
          view: asJson(view),
        })),
      );
    }
  }
  return rows;
}

const ROWS_PER_STATEMENT = 2000;

const columnOf = (field: string): string => field.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);

/** As one JSON text. Prisma's createMany takes several times as long to build its statement as PostgreSQL to run it. */
async function insert(db: Transaction, table: string, rows: readonly object[]): Promise<void> {
  if (rows.length === 0) return;
  const columns = Object.keys(at(rows, 0)).map((field): [string, string] => [field, columnOf(field)]);
  const sql = `INSERT INTO ${table} SELECT * FROM json_populate_recordset(NULL::${table}, $1::json)`;
  for (let start = 0; start < rows.length; start += ROWS_PER_STATEMENT) {
    const part = rows.slice(start, start + ROWS_PER_STATEMENT).map((row) => {
      const named: Record<string, unknown> = {};
      for (const [field, column] of columns) named[column] = Reflect.get(row, field);
      return named;
    });
    await db.$executeRawUnsafe(sql, JSON.stringify(part));
  }
}

export async function insertItems(db: Transaction, items: readonly LogItem[]): Promise<void> {
  for (const [table, rows] of Object.entries(rowsOf(items))) await insert(db, table, rows);
  for (const { position, part } of items) if (part) await putBatch(db, position, part.ordinal, part.body, null);
}
