import { Refusal } from "../base/refusal.js";
import { findPinned } from "../catalog/history.js";
import { Reader } from "../catalog/reader.js";
import { type NewRecord, storeRecord } from "../catalog/record-queue.js";
import type { QuoteRecord } from "../catalog/records.js";
import { checkRecordRequest, type RecordRequest } from "../catalog/records.js";
import type { Version, VersionType } from "../catalog/version.js";
import { versionsIn } from "../quotes/basis.js";
import type { Desk } from "../quotes/quote.js";
import { readReceipt } from "../quotes/receipt.js";
import { prepareReceipt, requireGenuine } from "../quotes/replay.js";
import { offTariffReasons } from "./tariff-status.js";

export async function recordQuote(
  desk: Desk,
  reader: Reader,
  actor: string,
  request: RecordRequest & { onTariffOnly?: boolean | null },
): Promise<QuoteRecord> {
  checkRecordRequest(request);
  const { receipt, quote } = await requireGenuine(desk, request.receipt);
  const { provenance } = quote;
  const admit: NewRecord["admit"] = async (current, record) => {
    if ((await offTariffReasons(current, provenance, record)).length === 0) return;
    // Again as the caller, who may not be told of everything.
    const reasons = await offTariffReasons(new Reader(reader.catalog, reader.viewer), provenance, record);
    throw new Refusal("CONFLICT", `The receipt is not on tariff. ${reasons.join(" ")}`, "receipt");
  };
  return storeRecord(reader.catalog, {
    receipt: receipt.text,
    reference: request.reference,
    idempotencyKey: request.idempotencyKey,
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
