import { requireWhole } from "../base/checks.js";
import { at } from "../base/lists.js";
import type { Catalog } from "../catalog/catalog.js";
import type { Span } from "../catalog/log/merkle.js";
import { consistencySpans, inclusionSpans } from "../catalog/log/merkle.js";
import { signCheckpoint } from "./signed-note.js";
import { signingWith } from "./signers.js";

/** Signed checkpoints of the log, and the inclusion and consistency proofs against them. Hashes are hexadecimal. */

export interface SignedCheckpoint {
  size: number;
  note: string;
  verifierKey: string;
}

export async function checkpointOf(catalog: Catalog, heldKeys: readonly string[]): Promise<SignedCheckpoint> {
  const { origin, signingKeys, verifierKeys } = await signingWith(catalog, heldKeys);
  const head = await catalog.tree.head();
  return { size: head.size, note: signCheckpoint(origin, head, signingKeys), verifierKey: verifierKeys[0] };
}

async function proofOf(
  { tree }: Catalog,
  given: Record<string, number>,
  spansOf: (lower: number, size: number) => Span[],
): Promise<string[]> {
  const [lower, upper] = [at(Object.entries(given), 0), at(Object.entries(given), 1)];
  const { hashes } = await tree.hashes((size) => {
    requireWhole(...upper, 1, size, "the size of the log");
    requireWhole(...lower, 1, upper[1]);
    return spansOf(lower[1], upper[1]);
  });
  return hashes.map((hash) => hash.toString("hex"));
}

export const inclusionProof = (catalog: Catalog, position: number, size: number): Promise<string[]> =>
  proofOf(catalog, { position, size }, (own, all) => inclusionSpans(own - 1, all));

export const consistencyProof = (catalog: Catalog, from: number, to: number): Promise<string[]> =>
  proofOf(catalog, { from, to }, consistencySpans);

export const hashesIn = (proof: readonly string[]): Buffer[] => proof.map((hash) => Buffer.from(hash, "hex"));
