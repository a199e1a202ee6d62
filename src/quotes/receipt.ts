import { z } from "zod";
import { badInput, type Refusal } from "../base/refusal.js";
import { isConfidential } from "../catalog/access/sealed.js";
import { canonicalJson, parseJson, sha256 } from "../catalog/canonical.js";
import type { Version } from "../catalog/versions/version.js";
import { nameOf, pinOf, pinSchema } from "../catalog/versions/version.js";
import type { Method } from "../pricing/method.js";
import { METHODS } from "../pricing/methods.js";
import type { Provenance } from "./basis.js";
import { versionsIn } from "./basis.js";
import { ENGINE } from "./engine.js";
import { figuresOf, type Prepared, type PricingContext, pinnedInput, type Quote } from "./quote.js";

/** A sealed receipt leaves out the versions that its product pins, and vouches for the headline alone. */
const FORMATS = { open: "g1", sealed: "g2" };
const CHECKSUM_LENGTH = 16;
const MAX_LENGTH = 100_000;

const payloadSchema = z.object({
  kind: z.string(),
  engine: z.string(),
  input: z.record(z.string(), z.unknown()),
  versions: z.array(pinSchema).max(50),
  figures: z.record(z.string(), z.string()),
  digest: z.string(),
});
export type Receipt = Omit<z.output<typeof payloadSchema>, "kind"> & {
  method: Method;
  sealed: boolean;
  /** The receipt as it was given, without any white space. */
  text: string;
};

export const digestOf = (figures: Record<string, string>): string => sha256(canonicalJson(figures));

/** The checksum detects accidental damage. It is not a signature: only a replay shows that the figures are true. */
const checksum = (body: string): string => sha256(body).slice(0, CHECKSUM_LENGTH);

export function versionsNamed(provenance: Provenance, sealed: boolean): Version[] {
  const implied = new Set(sealed ? provenance.pins?.map(nameOf) : []);
  return versionsIn(provenance).filter((version) => !implied.has(nameOf(version)));
}

export async function vouchedFigures(
  context: PricingContext,
  quote: Quote,
  sealed: boolean,
): Promise<Record<string, string>> {
  const figures = await figuresOf(context, quote);
  const { name } = quote.method.headline;
  return sealed ? { [name]: figures[name] ?? "" } : figures;
}

/** The text of a receipt. It is canonical, so one quote has one text. */
export function receiptText(
  { method, engine, figures, sealed }: Pick<Receipt, "method" | "engine" | "figures" | "sealed">,
  prepared: Prepared<unknown, unknown>,
): string {
  const payload = {
    kind: method.quoteType,
    engine,
    input: pinnedInput(prepared),
    versions: versionsNamed(prepared.provenance, sealed).map(pinOf),
    figures,
    digest: digestOf(figures),
  };
  const body = `${sealed ? FORMATS.sealed : FORMATS.open}.${Buffer.from(canonicalJson(payload)).toString("base64url")}`;
  return `${body}.${checksum(body)}`;
}

export async function writeReceipt(context: PricingContext, quote: Quote): Promise<string> {
  // A receipt is passed on to customers, so its form must not depend on who asked for it.
  const sealed = isConfidential(context.source, [...versionsIn(quote.provenance), ...(quote.provenance.pins ?? [])]);
  const { engine = ENGINE } = quote.provenance;
  return receiptText(
    { method: quote.method, engine, figures: await vouchedFigures(context, quote, sealed), sealed },
    quote,
  );
}

/** Removes white space, so that a receipt which an e-mail has broken into lines can still be read. */
export const unwrapped = (receipt: string): string => receipt.replace(/\s+/g, "");

export function readReceipt(given: string): Receipt {
  const damaged = (why: string): Refusal => badInput("receipt", `This receipt is damaged: ${why}.`);
  if (given.length > MAX_LENGTH) throw damaged("it is far too long");
  const text = unwrapped(given);
  const [format = "", encoded, sum, ...rest] = text.split(".");
  if (!Object.values(FORMATS).includes(format)) {
    throw /^g\d+$/.test(format)
      ? badInput("receipt", `Receipts of format ${format} need a newer Graunt.`)
      : damaged(`it does not start with "${FORMATS.open}." or "${FORMATS.sealed}."`);
  }
  if (!encoded || rest.length > 0 || sum !== checksum(text.slice(0, text.lastIndexOf("."))))
    throw damaged("it was cut short or changed");

  const payload = payloadSchema.safeParse(parseJson(Buffer.from(encoded, "base64url").toString())).data;
  if (!payload) throw damaged("parts of it are missing");
  const method = METHODS.find(({ quoteType }) => quoteType === payload.kind);
  if (!method) throw badInput("receipt", `This Graunt does not know quotes of the kind ${payload.kind.slice(0, 50)}.`);
  const sealed = format === FORMATS.sealed;
  const { engine, input, versions, figures, digest } = payload;
  return { engine, input, versions, figures, digest, method, sealed, text };
}
