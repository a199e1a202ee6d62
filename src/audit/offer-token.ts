import { z } from "zod";
import { canonicalJson, parseJson, sha256 } from "../catalog/canonical.js";
import type { SignerChange } from "../catalog/log/log-signers.js";
import { offerExpiry, type SalesRules } from "../pricing/sales-rules.js";
import { openNote, signNote } from "./signed-note.js";

/** An offer's token is a signed note in base64url. It says when one receipt was on tariff, and until when that holds. */

const PREFIX = "o1.";
/** No log's origin has a space, so this note can never pass for a checkpoint that the same key signed. */
const HEADING = "graunt offer";
const MAX_LENGTH = 10_000;

const moment = z.iso.datetime().transform((text) => new Date(text));
const termsSchema = z.strictObject({
  origin: z.string(),
  receiptHash: z.string(),
  issuedAt: moment,
  expiresAt: moment,
});
type OfferTerms = z.output<typeof termsSchema>;

export interface Offer extends OfferTerms {
  token: string;
}

export function signOffer(terms: OfferTerms, signingKeys: readonly string[]): Offer {
  const note = signNote(`${HEADING}\n${canonicalJson(terms)}\n`, signingKeys);
  return { ...terms, token: PREFIX + Buffer.from(note).toString("base64url") };
}

function noteIn(token: string): string {
  const note = token.length > MAX_LENGTH ? "" : Buffer.from(token.slice(PREFIX.length), "base64url").toString();
  // Base64 decoding skips stray characters. A token that has any is refused, so that they cannot get into the log.
  return PREFIX + Buffer.from(note).toString("base64url") === token ? note : "";
}

/** Reads an offer without checking its signatures. The result is undefined for a damaged token. */
export function readOffer(token: string): Offer | undefined {
  const [heading, json = "", blank] = noteIn(token).split("\n");
  const terms = heading === HEADING && blank === "" ? termsSchema.safeParse(parseJson(json)).data : undefined;
  return terms && { ...terms, token };
}

/** The keys that may have signed an offer. A retired key still vouches for the offers issued before its retirement. */
function keysVouchingFor({ origin, issuedAt }: Offer, changes: readonly SignerChange[]): string[] {
  return changes.flatMap((change, index) =>
    change.origin === origin && (changes[index + 1]?.at ?? issuedAt) >= issuedAt ? change.verifierKeys : [],
  );
}

/** The facts that an offer's token is checked against. */
export interface Offered {
  receipt: string;
  /** The sales rules of the product version that the receipt pins. */
  sales: SalesRules | undefined;
  /** Every change of the log's keys so far, oldest first. */
  signers: readonly SignerChange[];
}

/** Why a token is not this log's offer for the receipt, worded to follow "the offer". Expiry is not checked here. */
export function offerFault(token: string, { receipt, sales, signers }: Offered): string | undefined {
  const offer = readOffer(token);
  if (!offer) return "is damaged or cut short";
  if (openNote(noteIn(token), keysVouchingFor(offer, signers)) === undefined)
    return "was not signed by a key that this log had when the offer was issued";
  if (offer.receiptHash !== sha256(receipt)) return "was made for another receipt";
  // The expiry must be the product's own, so that a key which leaks after its retirement cannot sign a longer offer.
  if (offerExpiry(offer.issuedAt, sales)?.getTime() !== offer.expiresAt.getTime())
    return "does not last for the offerDays of its product";
  return undefined;
}

export const hasExpired = ({ expiresAt }: Offer, now: Date): boolean => now >= expiresAt;

/** Why a record should not have been made on this token. */
export function recordedOfferFault(token: string, offered: Offered, recordedAt: Date): string | undefined {
  const offer = readOffer(token);
  return offerFault(token, offered) ?? (offer && hasExpired(offer, recordedAt) ? "had expired" : undefined);
}
