import { Refusal } from "../base/refusal.js";
import { findPinned } from "../catalog/history.js";
import { Reader } from "../catalog/reader.js";
import { type NewRecord, storeRecord } from "../catalog/record-queue.js";
import type { QuoteRecord } from "../catalog/records.js";
import { checkRecordRequest, type RecordRequest } from "../catalog/records.js";
import type { Version, VersionType } from "../catalog/version.js";
import { versionsIn } from "../quotes/basis.js";
import type { Desk } from "../quotes/quote.js";
import { readReceipt, unwrapped } from "../quotes/receipt.js";
import { describeDifferences, prepareReceipt, replay } from "../quotes/replay.js";
import { offTariffReasons } from "./tariff-status.js";

/** Prices the receipt again, and stores it only if that gives the very same receipt. */
export async function recordQuote(
  desk: Desk,
  reader: Reader,
  actor: string,
  request: RecordRequest & { onTariffOnly?: boolean | null },
): Promise<QuoteRecord> {
  checkRecordRequest(request);
  const { matches, differences, quote, oddity } = await replay(desk, request.receipt);
  if (!matches)
    throw new Refusal("CONFLICT", `The receipt does not replay: ${describeDifferences(differences)}.`, "receipt");
  const odd = oddity();
  if (odd)
    throw new Refusal("CONFLICT", `Graunt did not write this receipt: ${odd}. Ask for the quote again.`, "receipt");

  const { provenance } = quote;
  const admit: NewRecord["admit"] = async (current, record) => {
    if ((await offTariffReasons(current, provenance, record)).length === 0) return;
    // Again as the caller, who may not be told of everything.
    const reasons = await offTariffReasons(new Reader(reader.catalog, reader.viewer), provenance, record);
    throw new Refusal("CONFLICT", `The receipt is not on tariff. ${reasons.join(" ")}`, "receipt");
  };
  return storeRecord(reader.catalog, {
    ...request,
    receipt: unwrapped(request.receipt),
    actor,
    versions: versionsIn(provenance),
    admit: request.onTariffOnly ? admit : undefined,
  });
}

/** Null for a record with no product. */
export async function isOnTariff(reader: Reader, record: QuoteRecord): Promise<boolean | null> {
  const receipt = readReceipt(record.receipt);
  const versions = receipt.sealed
    ? versionsIn((await prepareReceipt(reader, receipt)).provenance)
    : await Promise.all(receipt.versions.map((pin) => findPinned(reader.whole, pin, "receipt")));
  const one = (type: VersionType): Version | null => versions.find((version) => version.type === type) ?? null;
  const provenance = {
    product: one("Product"),
    loadings: one("LoadingSet"),
    tables: versions.filter(({ type }) => type === "Table"),
  };
  return provenance.product && (await offTariffReasons(reader, provenance, record)).length === 0;
}
