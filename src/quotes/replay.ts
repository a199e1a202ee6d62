import { findPinned } from "../catalog/history.js";
import { nameOf, type Pin } from "../catalog/version.js";
import { versionsIn } from "./basis.js";
import { type Desk, figuresOf, priceQuote, type Quote } from "./quote.js";
import { digestOf, readReceipt } from "./receipt.js";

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
}

const hashesByName = (pins: readonly Pin[]): Record<string, string> =>
  Object.fromEntries(pins.map((pin) => [nameOf(pin), pin.hash]));

function differencesOf(recorded: Record<string, string>, replayed: Record<string, string>): Difference[] {
  const [before, after] = [new Map(Object.entries(recorded)), new Map(Object.entries(replayed))];
  return [...new Set([...after.keys(), ...before.keys()])]
    .map((field) => ({ field, recorded: before.get(field) ?? null, replayed: after.get(field) ?? null }))
    .filter((difference) => difference.recorded !== difference.replayed);
}

export async function replay(desk: Desk, text: string): Promise<Replay> {
  const receipt = readReceipt(text);
  await Promise.all(receipt.versions.map((pin) => findPinned(desk.source, pin, "receipt")));
  const quote = await priceQuote(desk, receipt.kind, receipt.input);
  const figures = await figuresOf(desk, quote);

  const differences = [
    ...differencesOf(hashesByName(receipt.versions), hashesByName(versionsIn(quote.provenance))),
    ...differencesOf(receipt.figures, figures),
  ];
  if (differences.length === 0)
    differences.push(...differencesOf({ digest: receipt.digest }, { digest: digestOf(figures) }));
  return { matches: differences.length === 0, differences, quote, recordedEngine: receipt.engine };
}

export const describeDifferences = (differences: readonly Difference[]): string =>
  differences
    .map(({ field, recorded, replayed }) => `${field} is ${replayed ?? "absent"}, not ${recorded ?? "absent"}`)
    .join("; ");
