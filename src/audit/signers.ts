import { Refusal } from "../base/refusal.js";
import type { Catalog } from "../catalog/catalog.js";
import { type LogSigners, type Signers, signersOf } from "../catalog/log/log-signers.js";
import { keyNameOf, verifierKeyOf } from "./signed-note.js";

/** Which of a server's keys may sign the log, and when a server's keys change those on record. */

/** The signers of a log that takes these private keys, with no regard to earlier ones. */
export function signersFor(signingKeys: readonly string[], origin?: string): Signers | undefined {
  const [first, ...others] = new Set(signingKeys.map(verifierKeyOf));
  return first ? { origin: origin ?? keyNameOf(first), verifierKeys: [first, ...others] } : undefined;
}

/**
 * The signers after a rotation, or undefined where nothing changes. Only a server that holds the newest key rotates,
 * and a retired key never returns, so a replica that restarts with old settings cannot undo a rotation.
 */
export function rotatedSigners(
  { origin, verifierKeys: present, retiredKeys }: LogSigners,
  wantedKeys: readonly string[],
  heldKeys: readonly string[],
): Signers | undefined {
  if (!heldKeys.map(verifierKeyOf).includes(present[0])) return undefined;
  const wanted = [...new Set(wantedKeys.map(verifierKeyOf))];
  const added = wanted.filter((key) => !present.includes(key) && !retiredKeys.includes(key));
  const kept = present.filter((key) => wanted.includes(key));
  const [first, ...others] = [...added, ...kept];
  return first && (added.length > 0 || kept.length < present.length)
    ? { origin, verifierKeys: [first, ...others] }
    : undefined;
}

export interface Signing extends Signers {
  /** The private halves of `verifierKeys`, in the same order. */
  signingKeys: string[];
}

/** A server signs with all the keys on record or not at all, so that every replica gives the same checkpoint. */
export async function signingWith(catalog: Catalog, heldKeys: readonly string[]): Promise<Signing> {
  const signers = await signersOf(catalog);
  if (!signers)
    throw new Refusal(
      "UNAVAILABLE",
      heldKeys.length === 0
        ? "This server has no key to sign with. Set LOG_SIGNING_KEY."
        : "The log has no signing key on record. Start a server that has a key and may write to the database.",
    );
  const held = new Map(heldKeys.map((key) => [verifierKeyOf(key), key]));
  const lacking = signers.verifierKeys.filter((key) => !held.has(key));
  if (lacking.length > 0)
    throw new Refusal(
      "UNAVAILABLE",
      `This server signs no checkpoints, because it lacks the private half of the log's key ${lacking.join(" and ")}. Its operator must add that key to LOG_SIGNING_KEY, or run \`graunt keys replace-signing\` if the key is lost.`,
    );
  return { ...signers, signingKeys: signers.verifierKeys.flatMap((key) => held.get(key) ?? []) };
}
