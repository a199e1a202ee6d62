import { Refusal } from "../../base/refusal.js";
import { mayBeSameActor } from "../../catalog/access/caller.js";
import { canonicalJson, parseJson, sha256 } from "../../catalog/canonical.js";
import { attachmentOf, entriesOf } from "../../catalog/log/entries.js";
import type { NextEntry } from "../../catalog/log/log.js";
import { write } from "../../catalog/log/log.js";
import type { Entry } from "../../catalog/log/log-item.js";
import { AUDIENCE_ACTION, idOfEntry, PROPOSAL_ACTIONS, subjectOf, versionSubject } from "../../catalog/log/log-item.js";
import type { Reader } from "../../catalog/reader.js";
import { requireReason } from "../../catalog/text.js";
import { descriptorOf } from "../../catalog/versions/content.js";
import { pinOf } from "../../catalog/versions/version.js";
import type { ProposalBody } from "./draft.js";
import { bodySchema, drafted, stateOf, typedOf } from "./draft.js";

/** Proposals and their decisions, which are entries of the log. */

export type ProposalStatus = "OPEN" | "APPROVED" | "REJECTED";

export interface Proposal {
  id: string;
  position: number;
  status: ProposalStatus;
  entry: Entry;
  decision?: Entry;
}

/** Every proposal, oldest first. */
export async function allProposals(reader: Reader): Promise<Proposal[]> {
  reader.mayChange();
  const epoch = await reader.epoch();
  return epoch.once("proposals", async () => {
    const proposals = new Map<string, Proposal>();
    for (const entry of await entriesOf(reader.catalog.db.prisma, Object.values(PROPOSAL_ACTIONS), 0, epoch.position)) {
      const id = entry.action === PROPOSAL_ACTIONS.create ? idOfEntry(entry) : String(subjectOf(entry).id);
      const open = proposals.get(id);
      if (entry.action === PROPOSAL_ACTIONS.create)
        proposals.set(id, { id, position: entry.position, status: "OPEN", entry });
      else if (open)
        Object.assign(open, {
          decision: entry,
          status: entry.action === PROPOSAL_ACTIONS.APPROVED ? "APPROVED" : "REJECTED",
        });
    }
    return [...proposals.values()];
  });
}

export async function findProposal(reader: Reader, id: string, field = "id"): Promise<Proposal> {
  const proposal = (await allProposals(reader)).find((each) => each.id === id);
  if (!proposal) throw new Refusal("NOT_FOUND", `There is no proposal "${id.slice(0, 100)}".`, field);
  return proposal;
}

export async function bodyOf({ catalog }: Reader, { entry }: Proposal): Promise<ProposalBody> {
  return bodySchema.parse(parseJson(await attachmentOf(catalog.db.prisma, entry, "The stored proposal")));
}

/** The keys that a proposal changes or reads, and that have had a version published or withdrawn since it was made. */
export async function conflictsOf(reader: Reader, { relies }: ProposalBody): Promise<string[]> {
  const moved = relies.map(async ({ type, key, state }) =>
    stateOf(await reader.history(type, key)) === state
      ? []
      : [`${type} "${key}" has had a version published or withdrawn.`],
  );
  return (await Promise.all(moved)).flat();
}

async function requireUnmoved(reader: Reader, body: ProposalBody, field: string): Promise<void> {
  const conflicts = await conflictsOf(reader, body);
  if (conflicts.length > 0)
    throw new Refusal(
      "CONFLICT",
      `The proposal is out of date, so nothing was stored. ${conflicts.join(" ")} Propose it again.`,
      field,
    );
}

export async function createProposal(
  reader: Reader,
  actor: string,
  reason: string,
  publish: () => Promise<void>,
): Promise<Proposal> {
  requireReason(reason);
  const body = await drafted(reader, publish);
  const attachment = canonicalJson(body);
  const subject = {
    versions: body.steps.flatMap(({ version }) => (version ? pinOf(version) : [])),
    attachmentHash: sha256(attachment),
  };
  const entry = await write(reader, async ({ append }) => {
    await requireUnmoved(reader, body, "changes");
    return append({ actor, action: PROPOSAL_ACTIONS.create, reason, subject, stored: { attachment } });
  });
  return findProposal(reader, idOfEntry(entry));
}

/** Logs an approved proposal's changes, after the approver's entry. Each version keeps the proposer as its author. */
function publishApproved({ at: createdAt, append }: NextEntry, actor: string, { steps }: ProposalBody): void {
  for (const { reason, version: proposed, audience } of steps) {
    if (audience) append({ actor, action: AUDIENCE_ACTION, reason, subject: audience });
    if (!proposed) continue;
    const version = { ...proposed, createdAt };
    append({
      actor,
      action: descriptorOf(version.type).publishAction,
      reason,
      subject: versionSubject(version, typedOf(version)),
      stored: { version },
    });
  }
}

/** Approves or rejects a proposal. The author may reject their own proposal, but never approve it. */
export async function decideProposal(
  reader: Reader,
  actor: string,
  status: Exclude<ProposalStatus, "OPEN">,
  { id, reason }: { id: string; reason: string },
): Promise<Proposal> {
  requireReason(reason);
  await write(reader, async (next) => {
    const proposal = await findProposal(reader, id);
    const proposedBy = proposal.entry.actor;
    if (proposal.decision)
      throw new Refusal(
        "CONFLICT",
        `This proposal was ${proposal.status.toLowerCase()} already, by ${proposal.decision.actor}.`,
        "id",
      );
    if (status === "APPROVED" && mayBeSameActor(actor, proposedBy))
      throw new Refusal(
        "FORBIDDEN",
        "A proposal is approved by another key or person than the one that made it.",
        "id",
      );
    next.append({ actor, action: PROPOSAL_ACTIONS[status], reason, subject: { id, proposedBy } });
    if (status === "REJECTED") return;
    const body = await bodyOf(reader, proposal);
    await requireUnmoved(reader, body, "id");
    publishApproved(next, proposedBy, body);
  });
  return findProposal(reader, id);
}
