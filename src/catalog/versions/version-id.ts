import { canonicalJson, sha256 } from "../canonical.js";
import { pinsOf, type TypedContent } from "./content.js";
import type { Version } from "./version.js";

/** The ids by which a client's normalised cache knows versions. */

const draftDigests = new WeakMap<Version, string>();
const DIGEST_LENGTH = 16;

/**
 * Every draft of a key is version 0, so a digest tells drafts apart. The digest leaves out the time, so that a client
 * which asks for the same dry run twice gets one object.
 */
export function nameDraft(
  version: Version,
  typed: TypedContent,
  origin: string | null,
  proposal: string | undefined,
): void {
  const { hash, title, source, author, reason } = version;
  const all = { hash, title, source, author, reason, pins: pinsOf(typed), origin, proposal };
  draftDigests.set(version, sha256(canonicalJson(all)));
}

/** A version's id. The hash tells the version from another with the same number, in a database that was restored. */
export function idOfVersion(version: Version): string {
  const digest = draftDigests.get(version) ?? version.hash;
  return [version.type, version.key, version.version, digest.slice(0, DIGEST_LENGTH)].join(":");
}
