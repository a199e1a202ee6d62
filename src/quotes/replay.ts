import { Refusal } from "../base/refusal.js";
import { isSealed, pinsOfProduct } from "../catalog/access/sealed.js";
import { canonicalJson } from "../catalog/canonical.js";
import { findPinned, type VersionSource } from "../catalog/versions/history.js";
import { nameOf, type Pin } from "../catalog/versions/version.js";
import { LAPSE_ROLE } from "../pricing/plan/terms.js";
import { ENGINES, FIRST_ENGINE } from "./engine.js";
import { type Prepared, type PricingContext, pinnedInput, prepare, pricePrepared, type Quote } from "./quote.js";
import { digestOf, type Receipt, readReceipt, receiptText, versionsNamed, vouchedFigures } from "./receipt.js";

export interface Difference {
  field: string;
  recorded: string | null;
  replayed: string | null;
}

export interface Replay {
  matches: boolean;
  differences: Difference[];
  quote: Quote;
  recordedEngine: string;
  textFault(): string | undefined;
}

const hashesByName = (pins: readonly Pin[]): Record<string, string> =>
  Object.fromEntries(pins.map((pin) => [nameOf(pin), pin.hash]));

function differencesOf(recorded: Record<string, string>, replayed: Record<string, string>): Difference[] {
  const [before, after] = [new Map(Object.entries(recorded)), new Map(Object.entries(replayed))];
  return [...new Set([...after.keys(), ...before.keys()])]
    .map((field) => ({ field, recorded: before.get(field) ?? null, replayed: after.get(field) ?? null }))
    .filter((difference) => difference.recorded !== difference.replayed);
}

/**
 * A source in which a reference with no version number means the version that the receipt pins, and not today's
 * version.
 */
function asPinned(source: VersionSource, { versions }: Receipt): VersionSource {
  return {
    note: (version) => source.note?.(version),
    sees: (version) => source.sees?.(version) ?? true,
    unrestricted: source.unrestricted,
    content: (type, version) => source.content(type, version),
    find(type, selector, field) {
      const pin = selector.version == null && versions.find((each) => each.type === type && each.key === selector.key);
      return source.find(type, pin || selector, field);
    },
  };
}

/** A receipt's input, on the very versions that it pins. */
export async function prepareReceipt(source: VersionSource, receipt: Receipt): Promise<Prepared<unknown, unknown>> {
  if (receipt.versions.some(({ version }) => version === 0))
    throw new Refusal(
      "NOT_FOUND",
      "This quote was priced on a proposal, a dry run or a whatIf. Quote again on a product that is published.",
      "receipt",
    );
  const product = receipt.versions.find(({ type }) => type === "Product");
  const content = product && (await source.content("Product", await findPinned(source, product, "receipt")));
  // A refusal must not reveal whether a hidden version exists, or what its true hash is.
  const sealed = content && isSealed(source, { pins: pinsOfProduct(content) });
  if (!sealed) await Promise.all(receipt.versions.map((pin) => findPinned(source, pin, "receipt")));
  const prepared = await prepare(asPinned(source, receipt), receipt.method, receipt.method, receipt.input);
  return receipt.engine === FIRST_ENGINE ? onFirstEngine(prepared) : prepared;
}

/**
 * Prepares a replay by the first engine's rule for lapses, so that a record made on that rule still replays to its own
 * price.
 */
function onFirstEngine({ basis, provenance, ...rest }: Prepared<unknown, unknown>): Prepared<unknown, unknown> {
  return {
    ...rest,
    basis: basis.tables[LAPSE_ROLE] ? { ...basis, lapsesUnpaid: true } : basis,
    provenance: { ...provenance, engine: FIRST_ENGINE },
  };
}

/**
 * Why Graunt would not have written this receipt's text, whatever its figures are. Undefined for a text that Graunt
 * could have written.
 */
export function textFaultOf(receipt: Receipt, prepared: Prepared<unknown, unknown>): string | undefined {
  if (!ENGINES.includes(receipt.engine))
    return `there has been no engine ${JSON.stringify(receipt.engine.slice(0, 50))}`;
  try {
    if (receiptText(receipt, prepared) === receipt.text) return undefined;
    if (canonicalJson(receipt.input) !== canonicalJson(pinnedInput(prepared)))
      return "its input has a field too many, or leaves out a default or a version";
  } catch {
    return "it holds text that is not Unicode";
  }
  return receipt.versions.map(nameOf).join() === versionsNamed(prepared.provenance, receipt.sealed).map(nameOf).join()
    ? "it is not in the canonical form"
    : "its versions are not those of its input, each once";
}

/**
 * Hides every difference but the headline's. Otherwise, replaying an edited receipt would reveal the figures of a
 * confidential basis.
 */
function withoutBasis(differences: readonly Difference[], { method }: Quote): Difference[] {
  const shown = differences.filter(({ field }) => field === method.headline.name);
  return shown.length === differences.length
    ? shown
    : [...shown, { field: "basis", recorded: "as the receipt has it", replayed: "otherwise" }];
}

interface Repriced {
  receipt: Receipt;
  quote: Quote;
  figures: Record<string, string>;
}

async function reprice(context: PricingContext, text: string): Promise<Repriced> {
  const receipt = readReceipt(text);
  const quote = await pricePrepared(context, receipt.method, await prepareReceipt(context.source, receipt));
  return { receipt, quote, figures: await vouchedFigures(context, quote, receipt.sealed) };
}

function compared(context: PricingContext, { receipt, quote, figures }: Repriced): Replay {
  const [recorded, replayed] = [
    hashesByName(receipt.versions),
    hashesByName(versionsNamed(quote.provenance, receipt.sealed)),
  ];
  const differences = [...differencesOf(recorded, replayed), ...differencesOf(receipt.figures, figures)];
  if (differences.length === 0)
    differences.push(...differencesOf({ digest: receipt.digest }, { digest: digestOf(figures) }));
  return {
    matches: differences.length === 0,
    differences: isSealed(context.source, quote.provenance) ? withoutBasis(differences, quote) : differences,
    quote,
    recordedEngine: receipt.engine,
    textFault: () => textFaultOf(receipt, quote),
  };
}

export const replay = async (context: PricingContext, text: string): Promise<Replay> =>
  compared(context, await reprice(context, text));

/** Prices a receipt again, and refuses it unless that gives the very same receipt. */
export async function requireGenuine(context: PricingContext, text: string): Promise<Repriced> {
  const repriced = await reprice(context, text);
  const { receipt, quote, figures } = repriced;
  // With the replayed figures put in, comparing the two texts checks everything. The code below only words the refusal.
  if (!textFaultOf({ ...receipt, figures }, quote)) return repriced;
  const { matches, differences, textFault } = compared(context, repriced);
  const message = matches
    ? `Graunt did not write this receipt: ${textFault()}. Ask for the quote again.`
    : `The receipt does not replay: ${describeDifferences(differences)}.`;
  throw new Refusal("CONFLICT", message, "receipt");
}

export const describeDifferences = (differences: readonly Difference[]): string =>
  differences
    .map(({ field, recorded, replayed }) => `${field} is ${replayed ?? "absent"}, not ${recorded ?? "absent"}`)
    .join("; ");
