import { Decimal } from "../base/decimal.js";
import { Refusal } from "../base/refusal.js";
import type { Reader } from "../catalog/reader.js";
import type { QuoteRecord } from "../catalog/records/records.js";
import { type Headline, headlineOf } from "../pricing/storefront.js";
import type { Provenance } from "../quotes/basis.js";
import type { Prepared } from "../quotes/quote.js";
import { type Receipt, readReceipt } from "../quotes/receipt.js";
import { prepareReceipt } from "../quotes/replay.js";

/** What a record's receipt says of its quote. Its versions are looked up, and nothing is priced. */

type RecordedQuote = Prepared<unknown, unknown> & { receipt: Receipt };

/** The fields of one record share one reading of its receipt. */
const readings = new WeakMap<QuoteRecord, { reader: Reader; quote: Promise<RecordedQuote> }>();

function recordedQuote(reader: Reader, record: QuoteRecord): Promise<RecordedQuote> {
  const known = readings.get(record);
  if (known?.reader === reader) return known.quote;
  const receipt = readReceipt(record.receipt);
  const quote = prepareReceipt(reader, receipt).then((prepared) => ({ ...prepared, receipt }));
  readings.set(record, { reader, quote });
  return quote;
}

/** A record's provenance. Like a quote's provenance, it includes the versions that the viewer may not see. */
export async function recordedProvenance(
  reader: Reader,
  record: QuoteRecord,
): Promise<Provenance & { engine: string }> {
  const { provenance, receipt } = await recordedQuote(reader, record);
  return { ...provenance, engine: receipt.engine };
}

export async function recordedHeadline(reader: Reader, record: QuoteRecord): Promise<Headline> {
  const { receipt, input, basis } = await recordedQuote(reader, record);
  const { name } = receipt.method.headline;
  const figure = receipt.figures[name];
  if (figure === undefined)
    throw new Refusal(
      "CONFLICT",
      `The receipt of the record at position ${record.position} has no ${name}. Run \`graunt verify\`.`,
    );
  return headlineOf(receipt.method, input, basis.terms, { [name]: new Decimal(figure) });
}
