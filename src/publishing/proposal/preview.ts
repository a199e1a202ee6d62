import type { Reader } from "../../catalog/reader.js";
import { repinned } from "../../catalog/versions/content.js";
import { currentVersion, type History, type VersionSource } from "../../catalog/versions/history.js";
import type { Pin, Version } from "../../catalog/versions/version.js";
import { nameOf } from "../../catalog/versions/version.js";
import type { ProposalBody } from "./draft.js";
import { typedOf } from "./draft.js";
import type { Proposal } from "./proposals.js";
import { bodyOf } from "./proposals.js";

/**
 * A proposal as if it had been approved. Its versions are numbered 0, like a dry run's, so no quote on them can be
 * recorded.
 */

export interface ProposedVersion {
  /** The number that the version will get when the proposal is approved. */
  number: number;
  proposed: Version;
  /** Every version of the same proposal, this one included. */
  proposal: readonly ProposedVersion[];
}

export interface Preview {
  body: ProposalBody;
  versions: ProposedVersion[];
  /** A source in which a key that is named with no version number means the proposed version. */
  source: VersionSource;
}

function previewOf(reader: Reader, id: string, body: ProposalBody): Preview {
  const stored = body.steps.flatMap(({ version }) => version ?? []);
  const own = new Set(stored.map(nameOf));
  const asDraft = (pin: Pin): Pin => (own.has(nameOf(pin)) ? { ...pin, version: 0 } : pin);
  const versions: ProposedVersion[] = [];
  for (const version of stored) {
    const { content: _content, origin, ...fields } = version;
    const proposed = reader.drafts.hold({ ...fields, version: 0 }, repinned(typedOf(version), asDraft), origin, id);
    versions.push({ number: version.version, proposed, proposal: versions });
  }

  const find: VersionSource["find"] = async (type, selector, field) => {
    const { key, version, on, hash } = selector;
    const found = versions.findLast(
      ({ number, proposed }) =>
        proposed.type === type &&
        proposed.key === key &&
        (!version || version === number) &&
        (hash ?? proposed.hash) === proposed.hash &&
        (!on || on >= (proposed.effectiveFrom ?? "")),
    );
    if (!found) return reader.find(type, selector, field);
    if (!on) return found.proposed;
    // A stored version that takes effect later than the proposed one is still the one in force from its own first day.
    const landed = [...(await reader.history(type, key)), ...proposedHistory(versions, found.proposed)];
    return currentVersion(type, landed, { on }) ?? found.proposed;
  };
  const source: VersionSource = {
    find,
    content: (type, version) => reader.content(type, version),
    isConfidential: (version) => reader.isConfidential(version),
  };
  return { body, versions, source };
}

const proposedHistory = (versions: readonly ProposedVersion[], { type, key }: Version): History =>
  versions.flatMap(({ proposed }) =>
    proposed.type === type && proposed.key === key ? { version: proposed, withdrawal: null } : [],
  );

const previews = new WeakMap<Reader, Map<string, Promise<Preview>>>();

/** A proposal's preview, which is worked out once for each request. */
export function previewProposal(reader: Reader, proposal: Proposal): Promise<Preview> {
  const known = previews.get(reader) ?? new Map<string, Promise<Preview>>();
  const preview =
    known.get(proposal.id) ?? bodyOf(reader, proposal).then((body) => previewOf(reader, proposal.id, body));
  previews.set(reader, known.set(proposal.id, preview));
  return preview;
}
