import { Refusal } from "../base/refusal.js";
import type { Reader } from "../catalog/reader.js";
import type { QuoteRecord } from "../catalog/records.js";
import { checkRecordRequest, type RecordRequest, storeRecord } from "../catalog/records.js";
import { versionsIn } from "../quotes/basis.js";
import type { Desk } from "../quotes/quote.js";
import { unwrapped } from "../quotes/receipt.js";
import { describeDifferences, replay } from "../quotes/replay.js";
/** Prices the receipt again, and stores it only if that gives its figures. */
export async function recordQuote(
  desk: Desk,
  reader: Reader,
  actor: string,
  request: RecordRequest,
): Promise<QuoteRecord> {
  checkRecordRequest(request);
  const { matches, differences, quote } = await replay(desk, request.receipt);
  if (!matches)
    throw new Refusal("CONFLICT", `The receipt does not replay: ${describeDifferences(differences)}.`, "receipt");
  return storeRecord(reader, actor, { ...request, receipt: unwrapped(request.receipt) }, versionsIn(quote.provenance));
}
