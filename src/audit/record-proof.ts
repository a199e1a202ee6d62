import { z } from "zod";
import { ColumnCache } from "../actuarial/column-cache.js";
import type { Notice } from "../base/notice.js";
import { badInput, limitExceeded, Refusal, refusalText } from "../base/refusal.js";
import { mayBeSameActor } from "../catalog/access/caller.js";
import { canonicalJson, parseJson, sha256 } from "../catalog/canonical.js";
import { entriesOf } from "../catalog/log/entries.js";
import { PROPOSAL_ACTIONS, RECORD_ACTION, SIGNERS_ACTION } from "../catalog/log/log-item.js";
import { type SignerChange, signerChangesIn } from "../catalog/log/log-signers.js";
import type { TreeHead } from "../catalog/log/merkle.js";
import { leafHash, provesInclusion } from "../catalog/log/merkle.js";
import { type Verdict, verdictSchema } from "../catalog/log/verdict.js";
import type { Reader } from "../catalog/reader.js";
import { verdictOf } from "../catalog/records/records.js";
import { decodeContent, descriptorOf, hashOf, pinsOf, summaryOf } from "../catalog/versions/content.js";
import { distinctVersions } from "../catalog/versions/refs.js";
import type { Version, VersionType } from "../catalog/versions/version.js";
import { nameOf, pinSchema } from "../catalog/versions/version.js";
import type { Replay } from "../quotes/replay.js";
import { replay } from "../quotes/replay.js";
import { approvalOf } from "./approvals.js";
import { recordedOfferFault } from "./offer-token.js";
import { checkpointOf, hashesIn, inclusionProof } from "./proofs.js";
import { searchRecords } from "./record-search.js";
import { openCheckpoint } from "./signed-note.js";
import { offTariffNotices } from "./tariff-status.js";
import type { KeptVersion } from "./versions-so-far.js";
import { VersionsSoFar } from "./versions-so-far.js";

/** One file that shows a reference's records to somebody who has nothing but the log's public key. */

export const PROOF_FORMAT = "graunt-proof";
const MOST_RECORDS = 100;

const proved = { canonical: z.string(), proof: z.array(z.string().regex(/^[0-9a-f]{64}$/)).max(64) };
const proofSchema = z.object({
  format: z.literal(PROOF_FORMAT),
  formatVersion: z.literal(1),
  checkpoint: z.string(),
  /** The entries that put signing keys on record. They are there only where a record has an offer. */
  signers: z.array(z.object(proved)).optional(),
  records: z.array(z.object({ ...proved, receipt: z.string() })).min(1),
  // Earlier releases wrote no `approval`, and ignore one when they read a proof, so the field needs no new format.
  versions: z.array(z.object({ ...proved, content: z.unknown(), approval: z.object(proved).optional() })),
});
export type RecordProof = z.output<typeof proofSchema>;

export async function proveRecords(
  reader: Reader,
  reference: string,
  signingKeys: readonly string[],
): Promise<RecordProof> {
  const { catalog } = reader;
  const { prisma } = catalog.db;
  const records = await (await searchRecords(reader, { reference })).page(undefined, MOST_RECORDS + 1);
  if (records.length === 0)
    throw new Refusal("NOT_FOUND", `No record has the reference ${JSON.stringify(reference)}.`, "reference");
  if (records.length > MOST_RECORDS)
    throw limitExceeded("PROOF_RECORDS", `More than ${MOST_RECORDS} records have this reference`, "reference");
  const uses = await prisma.recordUse.findMany({
    where: { position: { in: records.map(({ position }) => position) } },
  });
  const versions = distinctVersions(
    await Promise.all(
      uses.map(({ type, key, version }) => reader.find(type as VersionType, { key, version }, "reference")),
    ),
  );

  const { size, note } = await checkpointOf(catalog, signingKeys);
  const entryAt = async (position: number): Promise<{ canonical: string; proof: string[] }> => ({
    canonical: (await prisma.auditEntry.findUniqueOrThrow({ where: { position } })).canonical,
    proof: await inclusionProof(catalog, position, size),
  });
  const hasOffers = records.some((record) => verdictOf(record)?.offer);
  const signers = hasOffers ? await entriesOf(prisma, [SIGNERS_ACTION], 0, size) : undefined;
  return {
    format: PROOF_FORMAT,
    formatVersion: 1,
    checkpoint: note,
    signers: signers && (await Promise.all(signers.map(({ position }) => entryAt(position)))),
    records: await Promise.all(
      records.map(async ({ position, receipt }) => ({ ...(await entryAt(position)), receipt })),
    ),
    versions: await Promise.all(
      versions.map(async (each) => {
        // The proposal's own entry is left out of the proof, because it names every proposed version, even unrelated
        // ones.
        const approval = await approvalOf(reader, each);
        return {
          ...(await entryAt(each.position)),
          content: await reader.content(each.type, each),
          approval: approval && (await entryAt(approval.position)),
        };
      }),
    ),
  };
}

const entryOf = <Subject extends z.ZodType>(subject: Subject) =>
  z.object({
    position: z.int(),
    at: z.iso.datetime(),
    actor: z.string(),
    action: z.string(),
    reason: z.string(),
    subject,
  });
const versionEntry = entryOf(
  pinSchema.extend({ title: z.string(), source: z.string().nullable(), pins: z.array(pinSchema) }),
);
const recordEntry = entryOf(
  z.object({
    reference: z.string(),
    receiptHash: z.string(),
    inForce: z.boolean().nullable(),
    verdict: verdictSchema.optional(),
  }),
);

const approvalEntry = entryOf(z.object({ proposedBy: z.string() }));

const failed = (why: string): Refusal => new Refusal("CONFLICT", `The proof fails: ${why}.`, "file");

function provedEntry<Entry extends { position: number }>(
  schema: z.ZodType<Entry>,
  { canonical, proof }: { canonical: string; proof: string[] },
  head: TreeHead,
): Entry {
  const entry = schema.safeParse(parseJson(canonical)).data;
  if (!entry) throw failed("an entry cannot be read");
  if (!provesInclusion(leafHash(canonical), entry.position - 1, head.size, hashesIn(proof), head.root))
    throw failed(`the entry at position ${entry.position} is not in the signed log`);
  return entry;
}

function provedVersion(given: RecordProof["versions"][number], head: TreeHead): KeptVersion {
  const { position, at: time, actor, action, reason, subject } = provedEntry(versionEntry, given, head);
  const { pins, ...named } = subject;
  const typed = decodeContent(subject.type, given.content);
  if (
    action !== descriptorOf(subject.type).publishAction ||
    !typed ||
    hashOf(typed) !== subject.hash ||
    canonicalJson(pinsOf(typed)) !== canonicalJson(pins)
  )
    throw failed(`the values of ${nameOf(subject)} are not those of its entry`);
  const version = { ...named, ...summaryOf(typed), position, author: actor, reason, createdAt: new Date(time) };
  return { version, json: JSON.stringify(given.content) };
}

export interface ProvedApproval {
  position: number;
  approvedAt: string;
  approvedBy: string;
  reason: string;
}

/** An approval commits together with its versions and with no others, and no two commits have the same time. */
function provedApproval(
  given: { canonical: string; proof: string[] },
  version: Version,
  head: TreeHead,
): ProvedApproval {
  const { position, at: approvedAt, actor, action, reason, subject } = provedEntry(approvalEntry, given, head);
  if (
    action !== PROPOSAL_ACTIONS.APPROVED ||
    approvedAt !== version.createdAt.toISOString() ||
    position >= version.position ||
    subject.proposedBy !== version.author
  )
    throw failed(`the entry at position ${position} is not the approval of ${nameOf(version)}`);
  if (mayBeSameActor(actor, version.author)) throw failed(`${nameOf(version)} is approved by its own author`);
  return { position, approvedAt, approvedBy: actor, reason };
}

/** The changes of the log's keys before a position, oldest first. */
function provedSigners({ signers = [] }: RecordProof, before: number, head: TreeHead): SignerChange[] {
  return signers
    .map((given) => ({ ...provedEntry(entryOf(z.unknown()), given, head), canonical: given.canonical }))
    .filter(({ position }) => position < before)
    .sort((a, b) => a.position - b.position)
    .flatMap((entry) => signerChangesIn({ ...entry, at: new Date(entry.at) }));
}

export interface ProvedRecord {
  reference: string;
  position: number;
  recordedAt: string;
  recordedBy: string;
  inForce: boolean | null;
  /** Absent for a standard contract, and for a record from before verdicts were stored. */
  verdict?: Verdict;
  replay: Replay;
  notices: Notice[];
}

export interface CheckedProof {
  size: number;
  records: ProvedRecord[];
  /** The approvals, by the log position of the version that was approved. */
  approvals: Map<number, ProvedApproval>;
}

/**
 * Checks a proof. Every fact in the result comes from an entry that the checkpoint covers, or from data whose hash such
 * an entry holds.
 */
export async function checkProof(json: unknown, verifierKeys: readonly string[]): Promise<CheckedProof> {
  if (Number(Object(json).formatVersion) > 1) throw badInput("file", "This proof needs a newer Graunt.");
  const file = proofSchema.safeParse(json).data;
  if (!file) throw failed("parts of it are missing");
  const head = openCheckpoint(file.checkpoint, verifierKeys);
  const source = new VersionsSoFar();
  const approvals = new Map<number, ProvedApproval>();
  const versions = file.versions.map((given) => {
    const kept = provedVersion(given, head);
    if (given.approval) approvals.set(kept.version.position, provedApproval(given.approval, kept.version, head));
    return kept;
  });
  for (const kept of versions.sort((a, b) => a.version.position - b.version.position)) source.add(kept);

  const context = { source, cache: new ColumnCache(), spend() {}, allowFrequency() {} };
  const records = file.records.map(async (given) => {
    const { position, at: recordedAt, actor, action, subject } = provedEntry(recordEntry, given, head);
    if (action !== RECORD_ACTION || sha256(given.receipt) !== subject.receiptHash)
      throw failed(`the receipt is not the one recorded at position ${position}`);
    const again = await replay(context, given.receipt).catch((error: unknown) =>
      Promise.reject(failed(refusalText(error))),
    );
    const { product } = again.quote.provenance;
    if (subject.verdict?.offer !== undefined) {
      const sales = product ? (await source.content("Product", product)).sales : undefined;
      const offered = { receipt: given.receipt, sales, signers: provedSigners(file, position, head) };
      const fault = recordedOfferFault(subject.verdict.offer, offered, new Date(recordedAt));
      if (fault) throw failed(`the offer of the record at position ${position} ${fault}`);
    }
    const notices = await offTariffNotices(source, again.quote.provenance);
    return {
      notices,
      reference: subject.reference,
      inForce: subject.inForce,
      verdict: subject.verdict,
      position,
      recordedAt,
      recordedBy: actor,
      replay: again,
    };
  });
  return { size: head.size, records: await Promise.all(records), approvals };
}

/** The name under which a reference's proof is saved. It holds only characters that are safe in a path and a header. */
export const proofFileName = (reference: string): string => `${reference.replace(/[^\w-]+/g, "_")}.proof.json`;
