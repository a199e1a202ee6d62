import { z } from "zod";
import { canonicalJson, parseJson, sha256 } from "../canonical.js";
import { descriptorOf, pinsOf, type TypedContent } from "../versions/content.js";
import { pinSchema, VERSION_TYPES } from "../versions/version.js";
import { verdictSchema } from "./verdict.js";

const moment = z.union([z.date(), z.iso.datetime().transform((text) => new Date(text))]);

const entrySchema = z.object({
  position: z.int32(),
  at: moment,
  actor: z.string(),
  action: z.string(),
  reason: z.string(),
  canonical: z.string(),
  hash: z.string(),
  previousHash: z.string().nullable(),
});
export type Entry = z.output<typeof entrySchema>;

export const storedVersionSchema = pinSchema.extend({
  kind: z.string().nullable(),
  effectiveFrom: z.iso.date().nullable(),
  title: z.string(),
  source: z.string().nullable(),
  author: z.string(),
  reason: z.string(),
  createdAt: moment,
  origin: z.string().nullable(),
  content: z.unknown(),
});
export type StoredVersion = z.output<typeof storedVersionSchema>;

const recordSchema = z.object({
  id: z.string(),
  reference: z.string(),
  idempotencyKey: z.string(),
  receipt: z.string(),
  inForce: z.boolean().nullable(),
  verdict: verdictSchema.optional(),
  recordedAt: moment,
  recordedBy: z.string(),
  uses: z.array(z.object({ type: z.enum(VERSION_TYPES), key: z.string(), version: z.int32() })),
});
export type StoredRecord = z.output<typeof recordSchema>;

/** All that is stored at one position of the log. It is what a write inserts, and one line of an archive. */
export const logItemSchema = z.object({
  position: z.int32(),
  entry: entrySchema.optional(),
  version: storedVersionSchema.optional(),
  withdrawal: z.object({ versionPosition: z.int32(), at: moment, by: z.string(), reason: z.string() }).optional(),
  record: recordSchema.optional(),
  attachment: z.string().optional(),
  /**
   * One batch of a portfolio's rows or of a valuation's values. A batch is an item by itself, after the item that lists
   * its hash.
   */
  part: z.object({ ordinal: z.int32(), body: z.string() }).optional(),
});
export type LogItem = z.output<typeof logItemSchema>;

export const PUBLISH_ACTIONS = VERSION_TYPES.map((type) => descriptorOf(type).publishAction);
export const WITHDRAW_ACTION = "version.withdraw";
export const RECORD_ACTION = "quote.record";
export const KEY_ACTIONS = { create: "key.create", rotate: "key.rotate", revoke: "key.revoke" } as const;
export const PERSON_ACTION = "person.name";
export const SIGNERS_ACTION = "signingKey.set";

export const AUDIENCE_ACTION = "audience.set";
export const PROPOSAL_ACTIONS = {
  create: "proposal.create",
  APPROVED: "proposal.approve",
  REJECTED: "proposal.reject",
} as const;

export const PURGE_ACTION = "portfolio.purge";
export const VALUATION_ACTIONS = {
  start: "valuation.start",
  DONE: "valuation.finish",
  FAILED: "valuation.fail",
  CANCELLED: "valuation.cancel",
} as const;

/** Every action that an entry can have. */
export const ACTIONS: readonly string[] = [
  ...PUBLISH_ACTIONS,
  ...[KEY_ACTIONS, PROPOSAL_ACTIONS, VALUATION_ACTIONS].flatMap((group) => Object.values(group)),
  ...[WITHDRAW_ACTION, RECORD_ACTION, PERSON_ACTION, SIGNERS_ACTION, AUDIENCE_ACTION, PURGE_ACTION],
].sort();

/** An entry's id. The hash tells the entry from another at the same position, in a database that was restored. */
export const idOfEntry = ({ position, hash }: Pick<Entry, "position" | "hash">): string =>
  `${position}-${hash.slice(0, 8)}`;

export const subjectOf = ({ canonical }: Pick<Entry, "canonical">): Record<string, unknown> =>
  Object(Object(parseJson(canonical)).subject);

export function versionSubject(
  { type, key, version, hash, title, source, origin }: StoredVersion,
  typed: TypedContent,
): object {
  return {
    type,
    key,
    version,
    hash,
    title,
    source,
    originHash: origin === null ? null : sha256(origin),
    pins: pinsOf(typed),
  };
}

export function recordSubject({ id, reference, idempotencyKey, receipt, inForce, verdict }: StoredRecord): object {
  return { id, reference, idempotencyKey, receiptHash: sha256(receipt), inForce, verdict };
}

/** An entry with its hash. Stored hashes depend on this form: it never changes. */
export function sealEntry(
  { position, at, actor, action, reason, previousHash }: Omit<Entry, "canonical" | "hash">,
  subject: unknown,
): Entry {
  const canonical = canonicalJson({ position, at, actor, action, reason, previousHash, subject });
  return { position, at, actor, action, reason, previousHash, canonical, hash: sha256(canonical) };
}

export interface Append {
  actor: string;
  action: string;
  reason: string;
  subject: object;
  stored?: Pick<LogItem, "version" | "withdrawal" | "record" | "attachment">;
}

export interface Appender {
  at: Date;
  /** Adds an entry, which is stored when the whole write commits. */
  append(entry: Append): { position: number };
}
