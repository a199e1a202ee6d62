import { setImmediate } from "node:timers/promises";
import { GraphQLInputObjectType } from "graphql";
import { readOffer } from "../../audit/offer-token.js";
import { type RecordSearch, searchRecords } from "../../audit/record-search.js";
import { recordedHeadline, recordedProvenance } from "../../audit/recorded-quote.js";
import { offTariffReasonsOf } from "../../audit/records.js";
import { present } from "../../base/decimal.js";
import { canonicalJson, sha256 } from "../../catalog/canonical.js";
import { Reader } from "../../catalog/reader.js";
import { type QuoteRecord, verdictOf } from "../../catalog/records/records.js";
import type { Call } from "../../graphql/call.js";
import { schema } from "../../graphql/schema.js";
import { download, textLines } from "./download.js";
import type { Answer } from "./exchange.js";
import { inputFrom } from "./export-parameters.js";

/** Every record that a filter lets through, as CSV. One page is in memory at a time, and no connection is held between pages. */

const RECORDS_PER_PAGE = 1000;
const RECORDS_PER_TURN = 100;

/**
 * The arguments of `quoteRecords` without its paging, so that the query and the download always take the same filters.
 */
const FILTERS = new GraphQLInputObjectType({
  name: "RecordsExport",
  fields: Object.fromEntries(
    (schema.getQueryType()?.getFields().quoteRecords?.args ?? [])
      .filter(({ name }) => name !== "first" && name !== "after")
      .map(({ name, type }) => [name, { type }]),
  ),
});

/** A later column goes at the end, so that a program that reads columns by their place goes on working. */
const COLUMNS = [
  "position",
  "id",
  "reference",
  "recordedAt",
  "recordedBy",
  "inForce",
  "onTariff",
  "offTariffReasons",
  "underwriting",
  "offerIssuedAt",
  "headline",
  "amount",
  "currency",
  "product",
  "productVersion",
  "productHash",
  "tables",
  "tableHashes",
  "loadings",
  "loadingsVersion",
  "loadingsHash",
  "engine",
  "receiptHash",
] as const;
type Row = Record<(typeof COLUMNS)[number], string | number | boolean | null | undefined>;

async function rowOf(reader: Reader, record: QuoteRecord): Promise<Row> {
  const { product, tables, loadings, engine } = await recordedProvenance(reader, record);
  const { name, amount, places, currency } = await recordedHeadline(reader, record);
  const reasons = await offTariffReasonsOf(reader, record);
  const { underwriting, offer } = verdictOf(record) ?? {};
  return {
    position: record.position,
    id: record.id,
    reference: record.reference,
    recordedAt: record.recordedAt.toISOString(),
    recordedBy: record.recordedBy,
    inForce: record.inForce,
    onTariff: reasons && reasons.length === 0,
    offTariffReasons: reasons?.map(({ code }) => code).join(" "),
    underwriting: underwriting && canonicalJson(underwriting),
    offerIssuedAt: offer && readOffer(offer)?.issuedAt.toISOString(),
    headline: name,
    amount: present(amount, places),
    currency,
    product: product?.key,
    productVersion: product?.version,
    productHash: product?.hash,
    tables: tables.map(({ key, version }) => `${key}@${version}`).join(" "),
    tableHashes: tables.map(({ hash }) => hash).join(" "),
    loadings: loadings?.key,
    loadingsVersion: loadings?.version,
    loadingsHash: loadings?.hash,
    engine,
    receiptHash: sha256(record.receipt),
  };
}

async function* recordLines(reader: Reader, search: RecordSearch, last: number): AsyncGenerator<string> {
  yield `\ufeff${textLines([COLUMNS])}`;
  for (let after = 0; after < last; ) {
    const page = (await search.page(after, RECORDS_PER_PAGE)).filter(({ position }) => position <= last);
    after = page[RECORDS_PER_PAGE - 1]?.position ?? last;
    for (let start = 0; start < page.length; start += RECORDS_PER_TURN) {
      const rows = await Promise.all(page.slice(start, start + RECORDS_PER_TURN).map((each) => rowOf(reader, each)));
      yield textLines(rows.map((row) => COLUMNS.map((name) => String(row[name] ?? ""))));
      await setImmediate();
    }
  }
}

export async function recordsExport(call: Call, parameters: URLSearchParams): Promise<Answer> {
  call.requireRole(["AUDITOR"]);
  const filter = Object(inputFrom(parameters, FILTERS));
  const { catalog } = call.source;
  // The file ends with the record that is newest now. A reader that is made afterwards knows every version of that
  // record.
  const last = (await catalog.db.prisma.quoteRecord.aggregate({ _max: { position: true } }))._max.position ?? 0;
  const reader = new Reader(catalog, call);
  await reader.epoch();
  const lines = recordLines(reader, await searchRecords(reader, filter), last);
  return download("records", "csv", (send) => send(lines));
}
