import { Refusal } from "../base/refusal.js";
import { canonicalJson } from "../catalog/canonical.js";
import { type OffTariffReason, offTariffRefusal, reasonsIn, type Verdict } from "../catalog/log/verdict.js";
import { Reader } from "../catalog/reader.js";
import { type NewRecord, storeRecord } from "../catalog/records/record-queue.js";
import type { QuoteRecord } from "../catalog/records/records.js";
import { checkRecordRequest, type RecordRequest, verdictOf } from "../catalog/records/records.js";
import { dayOf } from "../catalog/text.js";
import { type Provenance, versionsIn } from "../quotes/basis.js";
import type { PricingContext } from "../quotes/quote.js";
import { requireGenuine } from "../quotes/replay.js";
import { hasExpired } from "./offer-token.js";
import { faultsUnderOffer, offerExpired, presentedOffer } from "./offers.js";
import { priceFaults, readUnderwriting } from "./price-faults.js";
import { recordedProvenance } from "./recorded-quote.js";
import { basisFaults, dateFaults, notInForce } from "./tariff-status.js";

export interface SaleRequest extends RecordRequest {
  onTariffOnly?: boolean | null;
  underwriting?: unknown;
  offer?: string | null;
}

/** Each group commit has its own reader and stores only records, so its sales of one product can share one check. */
const checkedInCommit = new WeakMap<Reader, Map<Provenance, OffTariffReason[]>>();

async function basisFaultsOnce(reader: Reader, provenance: Provenance, position: number): Promise<OffTariffReason[]> {
  const checked = checkedInCommit.get(reader) ?? new Map<Provenance, OffTariffReason[]>();
  const reasons = checked.get(provenance) ?? (await basisFaults(reader, provenance, position));
  checkedInCommit.set(reader, checked.set(provenance, reasons));
  return reasons;
}

export async function recordQuote(
  context: PricingContext,
  reader: Reader,
  actor: string,
  request: SaleRequest,
): Promise<QuoteRecord> {
  checkRecordRequest(request);
  const { receipt, quote } = await requireGenuine(context, request.receipt);
  const { provenance, method, input } = quote;
  const { product } = provenance;
  const { reference, idempotencyKey, onTariffOnly } = request;
  const record = { receipt: receipt.text, reference, idempotencyKey, actor, versions: versionsIn(provenance) };
  const answers = readUnderwriting(quote, request.underwriting);
  const offer = await presentedOffer(reader, request.offer, receipt.text, product);
  if (!product) {
    if (onTariffOnly) throw offTariffRefusal([{ message: "It is a standard contract, which has no product." }]);
    return storeRecord(reader.catalog, record);
  }

  const underwriting: Verdict["underwriting"] = JSON.parse(canonicalJson(Object.fromEntries(answers)));
  // All pricing is done before the lock is taken.
  const ofPrice = await priceFaults(context, quote, receipt.engine, answers);
  const underOffer = offer ? await faultsUnderOffer(context, quote, receipt.engine, answers, ofPrice) : [];
  const judge: NewRecord["judge"] = async (current, { position, inForce, at }) => {
    // The dates were judged when the offer was made. Once it has expired, the sale is judged as if it had none.
    const honoured = offer && !hasExpired(offer, at) ? offer : undefined;
    const ofDates = honoured
      ? []
      : await dateFaults(current, product, { day: dayOf(at), inForce }, method.startDate?.(input));
    const lapsed = offer && !honoured && ofDates.length > 0 ? [offerExpired(offer)] : [];
    const reasonsWith = (ofBasis: readonly OffTariffReason[]): OffTariffReason[] => [
      ...lapsed,
      ...ofDates,
      ...ofBasis,
      ...(honoured ? underOffer : ofPrice),
    ];
    const reasons = reasonsWith(await basisFaultsOnce(current, provenance, position));
    if (onTariffOnly && reasons.length > 0) {
      // The reasons are worked out again with the caller's rights, so that the refusal names no version that is hidden
      // from the caller.
      const asCaller = new Reader(reader.catalog, reader.viewer);
      throw offTariffRefusal(reasonsWith(await basisFaults(asCaller, provenance, position)));
    }
    return {
      offTariff: [...new Set(reasons.map(({ code }) => code))],
      underwriting,
      ...(honoured && { offer: honoured.token }),
    };
  };
  const admitRetry: NewRecord["admitRetry"] = async (current, earlier) => {
    const { underwriting: stored, offer: storedOffer } = verdictOf(earlier) ?? {};
    if (storedOffer && storedOffer !== offer?.token)
      throw new Refusal("CONFLICT", "This idempotencyKey has already recorded another offer.", "idempotencyKey");
    if (stored && canonicalJson(stored) !== canonicalJson(underwriting))
      throw new Refusal("CONFLICT", "This idempotencyKey has already recorded other underwriting.", "idempotencyKey");
    const reasons = onTariffOnly ? await offTariffReasonsOf(current, earlier) : null;
    if (reasons?.length) throw offTariffRefusal(reasons);
  };
  return storeRecord(reader.catalog, { ...record, judge, admitRetry });
}

/** Empty for a record on tariff, and null for a record with no product. */
export async function offTariffReasonsOf(reader: Reader, record: QuoteRecord): Promise<OffTariffReason[] | null> {
  const verdict = verdictOf(record);
  if (verdict) return reasonsIn(verdict);
  // A record from before verdicts were stored keeps the rules of its time, which looked at its versions alone.
  // `isOnTariff` in record-search.ts puts those rules to the database.
  const provenance = await recordedProvenance(reader, record);
  if (!provenance.product) return null;
  const ofBasis = await basisFaults(reader, provenance, record.position);
  const reasons = record.inForce ? ofBasis : [notInForce(provenance.product), ...ofBasis];
  return reasonsIn({ offTariff: [...new Set(reasons.map(({ code }) => code))] });
}
