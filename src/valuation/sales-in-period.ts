import { at } from "../base/lists.js";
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

/** A page is a range of the log's positions, which PostgreSQL reads by index even before it has statistics. */
const POSITIONS_PER_PAGE = 1000;

const IS_FIRST = "sale.position = (SELECT min(position) FROM quote_record WHERE reference = sale.reference)";

/** Times never decrease along the log, so a period's sales lie between two positions. `newest` is that of the last record of all. */
const EXTENT = `
  SELECT count(*)::int AS count, coalesce(min(position), 1) AS first, coalesce(max(position), 0) AS last,
    (SELECT max(position) FROM quote_record) AS newest
  FROM quote_record sale WHERE recorded_at BETWEEN $1 AND $2 AND ${IS_FIRST}`;
type Extent = Record<"count" | "first" | "last" | "newest", number>;

const productOf = (record: string): string =>
  `LATERAL (SELECT key, version FROM record_use WHERE type = 'Product' AND position = ${record}.position LIMIT 1)`;

const PAGE = `
  SELECT sale.reference, newest.position, newest.receipt, sold.key AS product, sold.version, earlier.*
  FROM quote_record sale
  CROSS JOIN LATERAL (
    SELECT position, receipt FROM quote_record WHERE reference = sale.reference AND position <= $3
    ORDER BY position DESC LIMIT 1) newest
  LEFT JOIN ${productOf("newest")} sold ON true
  CROSS JOIN LATERAL (
    SELECT count(*)::int AS corrected, (count(*) FILTER (WHERE own.key IS DISTINCT FROM sold.key))::int AS "onOtherProducts"
    FROM quote_record old LEFT JOIN ${productOf("old")} own ON true
    WHERE old.reference = sale.reference AND old.position < newest.position) earlier
  WHERE sale.position BETWEEN $1 AND $2 AND ${IS_FIRST}
  ORDER BY sale.position`;

export interface SalesInPeriod {
  count: number;
  /** In the order of the sales' first records. No connection is held between pages. */
  pages(): AsyncGenerator<NewestRecord[]>;
}

/** Records that arrive after this call are not among the sales. */
export async function salesInPeriod({ catalog }: Reader, { from, to }: RecordedPeriod): Promise<SalesInPeriod> {
  const { pool } = catalog.db;
  const days = [from ? `${from}T00:00:00Z` : "-infinity", to ? `${to}T23:59:59.999Z` : "infinity"];
  const { count, first, last, newest } = at((await pool.query<Extent>(EXTENT, days)).rows, 0);
  return {
    count,
    async *pages() {
      for (let start = first; start <= last; start += POSITIONS_PER_PAGE)
        yield (await pool.query<NewestRecord>(PAGE, [start, Math.min(start + POSITIONS_PER_PAGE - 1, last), newest]))
          .rows;
    },
  };
}
