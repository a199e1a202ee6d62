import { badInput, Refusal } from "../base/refusal.js";
import { sha256 } from "../catalog/canonical.js";
import { databaseTime } from "../catalog/clock.js";
import { signerChangesOf } from "../catalog/log/log-signers.js";
import { type OffTariffReason, offTariffRefusal } from "../catalog/log/verdict.js";
import type { Reader } from "../catalog/reader.js";
import { dayOf } from "../catalog/text.js";
import { currentVersion } from "../catalog/versions/history.js";
import { nameOf, type Version } from "../catalog/versions/version.js";
import type { Answers } from "../pricing/answers.js";
import { offerExpiry } from "../pricing/sales-rules.js";
import { ENGINE } from "../quotes/engine.js";
import { type PricingContext, pinnedInput, priceQuote, type Quote } from "../quotes/quote.js";
import { unwrapped } from "../quotes/receipt.js";
import { requireGenuine } from "../quotes/replay.js";
import { type Offer, offerFault, readOffer, signOffer } from "./offer-token.js";
import { priceFaults, readUnderwriting } from "./price-faults.js";
import { verifierKeyOf } from "./signed-note.js";
import { basisFaults, dateFaults } from "./tariff-status.js";

/** An offer keeps a receipt on tariff for some days, whatever is published meanwhile. Making one stores nothing. */

const noOffer = (why: string): Refusal => new Refusal("CONFLICT", `No offer can be made. ${why}`, "receipt");

/**
 * The keys that sign an offer. One recorded key is enough, so offers go on while replicas restart one by one in a
 * rotation.
 */
async function offerSigning(reader: Reader, heldKeys: readonly string[]): Promise<{ origin: string; keys: string[] }> {
  const present = (await signerChangesOf(reader.catalog)).at(-1);
  const keys = heldKeys.filter((key) => present?.verifierKeys.includes(verifierKeyOf(key)));
  if (present && keys.length > 0) return { origin: present.origin, keys };
  throw new Refusal(
    "UNAVAILABLE",
    "This server makes no offers, because it holds none of the signing keys that the log has on record. Its operator must set LOG_SIGNING_KEY.",
  );
}

async function faultsToday(reader: Reader, quote: Quote, product: Version, day: string): Promise<OffTariffReason[]> {
  const current = currentVersion("Product", await reader.history("Product", product.key), { on: day });
  const inForce = current?.version === product.version;
  return [
    ...(await dateFaults(reader, product, { day, inForce }, quote.method.startDate?.(quote.input))),
    ...(await basisFaults(reader, quote.provenance, Number.POSITIVE_INFINITY)),
  ];
}

/** Refuses a receipt that would not be on tariff if it were recorded now, with this `underwriting`. */
export async function makeOffer(
  context: PricingContext,
  reader: Reader,
  heldKeys: readonly string[],
  request: { receipt: string; underwriting?: unknown },
): Promise<Offer> {
  // A record's time comes from the database, so an offer's time does too.
  const issuedAt = await databaseTime(reader.catalog.db.prisma);
  const { receipt, quote } = await requireGenuine(context, request.receipt);
  const { product } = quote.provenance;
  if (!product) throw noOffer("The receipt is that of a standard contract, which has no product.");
  const expiresAt = offerExpiry(issuedAt, (await reader.content("Product", product)).sales);
  if (!expiresAt) throw noOffer(`${nameOf(product)} has no sales.offerDays.`);

  const reasons = [
    ...(await faultsToday(reader, quote, product, dayOf(issuedAt))),
    ...(await priceFaults(context, quote, receipt.engine, readUnderwriting(quote, request.underwriting))),
  ];
  if (reasons.length > 0) throw offTariffRefusal(reasons);
  const hiddenUntil = reader.hiddenUntil(product);
  if (hiddenUntil) throw noOffer(`${nameOf(product)} is hidden from customers until ${hiddenUntil}.`);

  const { origin, keys } = await offerSigning(reader, heldKeys);
  return signOffer({ origin, receiptHash: sha256(receipt.text), issuedAt, expiresAt }, keys);
}

/** The offer that is sent with a record. A blank token means no offer, and a token that is not genuine is refused. */
export async function presentedOffer(
  reader: Reader,
  given: string | null | undefined,
  receipt: string,
  product: Version | null,
): Promise<Offer | undefined> {
  const token = unwrapped(given ?? "");
  if (!token) return undefined;
  const sales = product ? (await reader.content("Product", product)).sales : undefined;
  const fault = offerFault(token, { receipt, sales, signers: await signerChangesOf(reader.catalog) });
  if (fault) throw badInput("offer", `The offer ${fault}.`);
  return readOffer(token);
}

/**
 * An offer vouches for its price, even after a change of engine. It does not vouch for the underwriter's answers.
 * `ofPrice` are the quote's `priceFaults` with no offer.
 */
export async function faultsUnderOffer(
  context: PricingContext,
  quote: Quote,
  engine: string,
  underwriting: Answers,
  ofPrice: readonly OffTariffReason[],
): Promise<OffTariffReason[]> {
  const reasons =
    engine === ENGINE
      ? ofPrice
      : await priceFaults(context, await priceQuote(context, quote.method, pinnedInput(quote)), ENGINE, underwriting);
  return reasons.filter(({ code }) => code === "UNDERWRITING_MISSING" || code === "UNDERWRITING_DIFFERS");
}

export const offerExpired = ({ expiresAt }: Offer): OffTariffReason => ({
  code: "OFFER_EXPIRED",
  message: `The offer expired at ${expiresAt.toISOString()}.`,
});
