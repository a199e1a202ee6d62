import { Prisma } from "../catalog/generated/client.js";
import type { Reader } from "../catalog/reader.js";
import type { QuoteRecord } from "../catalog/records/records.js";
import { requireText } from "../catalog/text.js";
import type { VersionName } from "../catalog/versions/version.js";
import { descendantsOf } from "./descendants.js";

/** Finds and counts records in the database. A page, a count and a download share one condition, so they agree. */

export interface RecordFilter {
  reference?: string | null;
  /** The first and last day, in UTC. */
  from?: string | null;
  to?: string | null;
  /** A standard contract is neither on tariff nor off it. */
  onTariff?: boolean | null;
  /** A product's key. */
  product?: string | null;
}

const { sql, join } = Prisma;

/**
 * For each version, as "type key version", the log position at which it, or a table that it was built from, was first
 * withdrawn.
 */
async function withdrawnSince(reader: Reader): Promise<Record<string, number>> {
  const epoch = await reader.epoch();
  return epoch.once("withdrawn since", async () => {
    const withdrawals = await reader.catalog.db.prisma.withdrawal.findMany({
      where: { position: { lte: epoch.position } },
      select: { position: true, version: { select: { type: true, key: true, version: true } } },
      orderBy: { position: "asc" },
    });
    const since: Record<string, number> = {};
    for (const { position, version: row } of withdrawals) {
      const withdrawn = row as VersionName;
      for (const { type, key, version } of [withdrawn, ...(await descendantsOf(reader, withdrawn))])
        since[`${type} ${key} ${version}`] ??= position;
    }
    return since;
  });
}

/**
 * Null for a standard contract. A record from before verdicts were stored is judged as `offTariffReasonsOf` judges it:
 * its product was in force, its loadings were the product's own, and nothing that it rests on had been withdrawn.
 */
async function isOnTariff(reader: Reader): Promise<Prisma.Sql> {
  const withdrawn = JSON.stringify(await withdrawnSince(reader));
  const onOwnLoadings = sql`EXISTS (
    SELECT FROM record_use sold
    JOIN version ON (version.type, version.key, version.version) = (sold.type, sold.key, sold.version)
    JOIN product ON product.position = version.position
    JOIN record_use used ON used.position = sold.position AND used.type = 'LoadingSet'
    JOIN version loadings ON (loadings.type, loadings.key, loadings.version) = (used.type, used.key, used.version)
    WHERE sold.position = r.position AND sold.type = 'Product' AND loadings.hash = product.loadings_hash)`;
  const onWithdrawn = sql`EXISTS (
    SELECT FROM record_use used WHERE used.position = r.position
    AND used.position > (${withdrawn}::jsonb ->> concat_ws(' ', used.type, used.key, used.version))::int)`;
  return sql`CASE
    WHEN r.verdict IS NOT NULL THEN r.verdict -> 'offTariff' = '[]'::jsonb
    WHEN r.in_force THEN ${onOwnLoadings} AND NOT ${onWithdrawn}
    ELSE r.in_force END`;
}

/**
 * Times never decrease along the log, so a day can be turned into a position, and a late page need not scan earlier
 * records.
 */
const fromDay = (day: string): Prisma.Sql => sql`r.position >= (
  SELECT position FROM quote_record WHERE recorded_at >= ${new Date(day)} ORDER BY recorded_at, position LIMIT 1)`;
const toDay = (day: string): Prisma.Sql => sql`r.position <= (
  SELECT position FROM quote_record WHERE recorded_at <= ${new Date(`${day}T23:59:59.999Z`)}
  ORDER BY recorded_at DESC, position DESC LIMIT 1)`;

/** The records that one filter lets through. */
export interface RecordSearch {
  /** Oldest first, after a position. */
  page(after: number | undefined, take: number): Promise<QuoteRecord[]>;
  count(): Promise<number>;
}

export async function searchRecords(reader: Reader, filter: RecordFilter): Promise<RecordSearch> {
  const { reference, from, to, onTariff, product } = filter;
  const conditions = [sql`true`];
  if (reference != null) {
    requireText("reference", reference, 200);
    conditions.push(sql`r.reference = ${reference}`);
  }
  if (from) conditions.push(fromDay(from));
  if (to) conditions.push(toDay(to));
  if (onTariff != null) conditions.push(sql`(${await isOnTariff(reader)}) = ${onTariff}`);
  // A mistyped key is refused, since a count of 0 would look like an answer.
  if (product != null) await reader.find("Product", { key: product, version: 1 }, "product");

  // The lower bound is repeated for the index on products, because PostgreSQL would not infer it there.
  const matching = (after: number): Prisma.Sql => {
    const sold = sql`r.position IN (
      SELECT position FROM record_use WHERE type = 'Product' AND key = ${product} AND position > ${after})`;
    const all = product == null ? conditions : [...conditions, sold];
    return sql`FROM quote_record r WHERE r.position > ${after} AND ${join(all, " AND ")}`;
  };
  const { prisma } = reader.catalog.db;
  return {
    async page(after, take) {
      const found = await prisma.$queryRaw<
        { position: number }[]
      >`SELECT r.position ${matching(after ?? 0)} ORDER BY r.position LIMIT ${take}`;
      return prisma.quoteRecord.findMany({
        where: { position: { in: found.map(({ position }) => position) } },
        orderBy: { position: "asc" },
      });
    },
    async count() {
      const [found] = await prisma.$queryRaw<{ count: number }[]>`SELECT count(*)::int ${matching(0)}`;
      return found?.count ?? 0;
    },
  };
}
