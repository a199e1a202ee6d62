import { groupBy } from "../base/lists.js";
import { LOADING_NAMES, type LoadingName, PREMIUM_MODES } from "../pricing/loadings.js";
import { canonicalJson } from "./canonical.js";
import type { Transaction } from "./database.js";
import type { Prisma, Version as VersionRow } from "./generated/client.js";
import type { LogItem } from "./log-item.js";
import { dayOf } from "./text.js";
import { decodeContent, type Version, type VersionType } from "./version.js";

/** How versions and log items map to the tables of the database, in both directions. */

export function versionFromRow(row: Omit<VersionRow, "origin">): Version {
  const { position, key, version, hash, kind, title, source, author, reason, createdAt } = row;
  const effectiveFrom = row.effectiveFrom && dayOf(row.effectiveFrom);
  return {
    position,
    type: row.type as VersionType,
    key,
    version,
    hash,
    kind,
    effectiveFrom,
    title,
    source,
    author,
    reason,
    createdAt,
  };
}

const loadingTexts = (row: Record<LoadingName, { toFixed(): string }>): Record<LoadingName, string> =>
  Object.fromEntries(LOADING_NAMES.map((name) => [name, row[name].toFixed()])) as Record<LoadingName, string>;

/** The JSON form of each version's content, by position, unchecked. */
export async function readContents(db: Transaction, versions: readonly Version[]): Promise<Map<number, unknown>> {
  const contents = new Map<number, unknown>();
  const byType = groupBy(versions, (version) => version.type);
  const among = (type: VersionType): { position: { in: number[] } } => ({
    position: { in: (byType.get(type) ?? []).map((each) => each.position) },
  });

  if (byType.has("Table")) {
    const tables = await db.version.findMany({
      where: among("Table"),
      select: { position: true, kind: true, measure: true },
    });
    const cells = groupBy(
      await db.tableCell.findMany({ where: among("Table"), orderBy: [{ position: "asc" }, { ordinal: "asc" }] }),
      (cell) => cell.position,
    );
    for (const { position, kind, measure } of tables) {
      const own = (cells.get(position) ?? []).map(({ age, duration, year, value }) => ({
        age,
        duration,
        year,
        value: value.toFixed(),
      }));
      contents.set(position, { kind, measure, cells: own });
    }
  }
  if (byType.has("LoadingSet")) {
    for (const [position, rows] of groupBy(
      await db.loading.findMany({ where: among("LoadingSet") }),
      (row) => row.position,
    )) {
      contents.set(position, Object.fromEntries(rows.map((row) => [row.premium, loadingTexts(row)])));
    }
  }
  if (byType.has("Product")) {
    const tables = groupBy(await db.productTable.findMany({ where: among("Product") }), (row) => row.position);
    for (const row of await db.product.findMany({ where: among("Product") })) {
      const version = versions.find((each) => each.position === row.position);
      contents.set(row.position, {
        method: version?.kind,
        effectiveFrom: version?.effectiveFrom,
        terms: row.terms,
        tables: (tables.get(row.position) ?? [])
          .sort((a, b) => (a.role < b.role ? -1 : 1))
          .map(({ role, view, ...table }) => ({
            role,
            view,
            table: { type: "Table", key: table.tableKey, version: table.tableVersion, hash: table.tableHash },
          })),
        loadings: { type: "LoadingSet", key: row.loadingsKey, version: row.loadingsVersion, hash: row.loadingsHash },
      });
    }
  }
  return contents;
}

const asJson = (value: unknown): Prisma.InputJsonObject => JSON.parse(canonicalJson(Object(value)));

function rowsOf(items: readonly LogItem[]) {
  const rows = {
    entries: [] as Prisma.AuditEntryCreateManyInput[],
    versions: [] as Prisma.VersionCreateManyInput[],
    cells: [] as Prisma.TableCellCreateManyInput[],
    loadings: [] as Prisma.LoadingCreateManyInput[],
    products: [] as Prisma.ProductCreateManyInput[],
    productTables: [] as Prisma.ProductTableCreateManyInput[],
    withdrawals: [] as Prisma.WithdrawalCreateManyInput[],
    records: [] as Prisma.QuoteRecordCreateManyInput[],
    uses: [] as Prisma.RecordUseCreateManyInput[],
  };
  for (const { position, entry, version, withdrawal, record } of items) {
    if (entry) rows.entries.push(entry);
    if (withdrawal) rows.withdrawals.push({ position, ...withdrawal });
    if (record) {
      const { uses, ...fields } = record;
      rows.records.push({ position, ...fields });
      rows.uses.push(...uses.map((use) => ({ position, ...use })));
    }
    if (!version) continue;

    const { content: json, effectiveFrom, ...fields } = version;
    const typed = decodeContent(version.type, json);
    rows.versions.push({
      position,
      ...fields,
      effectiveFrom: effectiveFrom && new Date(effectiveFrom),
      measure: typed?.type === "Table" ? typed.content.measure : null,
    });
    // Only a damaged history has such a version. It keeps its number, and is refused wherever it is used.
    if (!typed) continue;
    const { type, content } = typed;
    if (type === "Table") {
      for (const [ordinal, cell] of content.cells.entries())
        rows.cells.push({ position, ordinal, ...cell, value: cell.value.toFixed() });
    } else if (type === "LoadingSet") {
      rows.loadings.push(...PREMIUM_MODES.map((premium) => ({ position, premium, ...loadingTexts(content[premium]) })));
    } else {
      const { loadings } = content;
      rows.products.push({
        position,
        terms: asJson(content.terms),
        loadingsKey: loadings.key,
        loadingsVersion: loadings.version,
        loadingsHash: loadings.hash,
      });
      rows.productTables.push(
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

/** Prisma builds a statement on the event loop, so a large table goes in by parts. */
const ROWS_PER_STATEMENT = 500;

async function insert<Row>(
  table: { createMany(rows: { data: Row[] }): PromiseLike<unknown> },
  rows: Row[],
): Promise<void> {
  for (let start = 0; start < rows.length; start += ROWS_PER_STATEMENT) {
    await table.createMany({ data: rows.slice(start, start + ROWS_PER_STATEMENT) });
  }
}

export async function insertItems(db: Transaction, items: readonly LogItem[]): Promise<void> {
  const rows = rowsOf(items);
  await insert(db.auditEntry, rows.entries);
  await insert(db.version, rows.versions);
  await insert(db.tableCell, rows.cells);
  await insert(db.loading, rows.loadings);
  await insert(db.product, rows.products);
  await insert(db.productTable, rows.productTables);
  await insert(db.withdrawal, rows.withdrawals);
  await insert(db.quoteRecord, rows.records);
  await insert(db.recordUse, rows.uses);
}

const ITEMS_PER_READ = 200;

/** Every position at which anything is stored, in order, exactly as stored. */
export async function* readItems(db: Transaction): AsyncGenerator<LogItem> {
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
    const put = (position: number, part: Partial<LogItem>): void => void Object.assign(items.get(position) ?? {}, part);
    for (const entry of await db.auditEntry.findMany({ where })) put(entry.position, { entry });
    for (const { position, ...withdrawal } of await db.withdrawal.findMany({ where })) put(position, { withdrawal });
    for (const { position, uses, ...record } of await db.quoteRecord.findMany({ where, include: { uses: true } })) {
      put(position, {
        record: {
          ...record,
          uses: uses.map(({ type, key, version }) => ({ type: type as VersionType, key, version })),
        },
      });
    }
    const versions = await db.version.findMany({ where });
    const contents = await readContents(db, versions.map(versionFromRow));
    for (const row of versions) {
      const { position, ...version } = versionFromRow(row);
      put(position, { version: { ...version, origin: row.origin, content: contents.get(position) ?? null } });
    }
    yield* items.values();
  }
}
