import type { Reader } from "../catalog/reader.js";

/** A sale is all the records of one reference. Its first record dates the sale, and its newest says what was sold. */

/** The first and last day of recording, in UTC. */
export interface RecordedPeriod {
  from?: string | null;
  to?: string | null;
}

export interface NewestRecord {
  reference: string;
  position: number;
  receipt: string;
  /** Null for a standard contract. */
  product: string | null;
  version: number | null;
  /** The reference's earlier records, and those of them that are on another product than this record. */
  corrected: number;
  onOtherProducts: number;
}

const SALES_PER_PAGE = 1000;

/** The first records of the period, among the records up to a position. */
const FIRST_RECORDS = `FROM quote_record first
  WHERE first.position <= $1 AND first.recorded_at BETWEEN $2 AND $3
  AND NOT EXISTS (SELECT FROM quote_record WHERE reference = first.reference AND position < first.position)`;

const PRODUCT_USE = "LEFT JOIN LATERAL (SELECT key, version FROM record_use WHERE type = 'Product' AND position =";

const PAGE = `
  SELECT sale.position AS first, sale.reference, newest.position, newest.receipt, sold.key AS product, sold.version, earlier.*
  FROM (SELECT position, reference ${FIRST_RECORDS} AND first.position > $4 ORDER BY position LIMIT ${SALES_PER_PAGE}) sale
  CROSS JOIN LATERAL (
    SELECT position, receipt FROM quote_record WHERE reference = sale.reference AND position <= $1
    ORDER BY position DESC LIMIT 1) newest
  ${PRODUCT_USE} newest.position LIMIT 1) sold ON true
  CROSS JOIN LATERAL (
    SELECT count(*)::int AS corrected, (count(*) FILTER (WHERE own.key IS DISTINCT FROM sold.key))::int AS "onOtherProducts"
    FROM quote_record old ${PRODUCT_USE} old.position LIMIT 1) own ON true
    WHERE old.reference = sale.reference AND old.position < newest.position) earlier
  ORDER BY sale.position`;

export interface SalesInPeriod {
  count: number;
  /** In the order of the sales' first records. No connection is held between pages. */
  pages(): AsyncGenerator<NewestRecord[]>;
}

/** Records that arrive after this call are not among the sales. */
export async function salesInPeriod({ catalog }: Reader, { from, to }: RecordedPeriod): Promise<SalesInPeriod> {
  const { pool, prisma } = catalog.db;
  const last = (await prisma.quoteRecord.aggregate({ _max: { position: true } }))._max.position ?? 0;
  const bounds = [last, from ? `${from}T00:00:00Z` : "-infinity", to ? `${to}T23:59:59.999Z` : "infinity"];
  const counted = await pool.query<{ count: number }>(`SELECT count(*)::int AS count ${FIRST_RECORDS}`, bounds);
  return {
    count: counted.rows[0]?.count ?? 0,
    async *pages() {
      for (let after: number | undefined = 0; after !== undefined; ) {
        const { rows }: { rows: (NewestRecord & { first: number })[] } = await pool.query(PAGE, [...bounds, after]);
        yield rows;
        after = rows[SALES_PER_PAGE - 1]?.first;
      }
    },
  };
}
