import { badInput, Refusal } from "../base/refusal.js";
import type { Audience } from "../catalog/access/audiences.js";
import { canonicalJson } from "../catalog/canonical.js";
import { write } from "../catalog/log/log.js";
import type { Appender } from "../catalog/log/log-item.js";
import { AUDIENCE_ACTION, type StoredVersion, versionSubject, WITHDRAW_ACTION } from "../catalog/log/log-item.js";
import type { Reader } from "../catalog/reader.js";
import { dayOf, requireKey, requireReason, requireText } from "../catalog/text.js";
import {
  decodeContent,
  descriptorOf,
  hashOf,
  pinsOf,
  summaryOf,
  type TypedContent,
} from "../catalog/versions/content.js";
import { type History, lastNumber, newestVersion, replacedVersion } from "../catalog/versions/history.js";
import type { KeyOfType } from "../catalog/versions/version.js";
import { nameOf, pinOf, type Version, type VersionName } from "../catalog/versions/version.js";
import { audienceOfCopy, confidentialOriginal } from "./copies.js";

export interface Heading {
  key: string;
  title?: string | null;
  source?: string | null;
  reason: string;
  /** The version that the author takes to be the key's newest, or 0 for a new key. Any other state is a CONFLICT. */
  expectedVersion?: number | null;
  /** The key's audience from now on. Left out, the audience stays as it is. */
  audience?: Audience | null;
  /** The input in which the author gives `audience`, where it has another name. */
  audienceField?: string;
  /** An embargo: the version is for staff alone before this day. */
  hiddenUntil?: string;
  /** Whether to store a new version even if the version that it would replace has the same content. */
  forceNewVersion?: boolean;
}

export interface Publication {
  version: Version;
  created: boolean;
}

export type Draft = TypedContent & {
  origin?: object;
  /** The versions that the draft's values were computed from. */
  builtFrom?: readonly VersionName[];
};

export function checkHeading({ key, title, source, reason }: Heading): void {
  requireKey("key", key);
  requireReason(reason);
  if (title != null) requireText("title", title, 300);
  if (source != null) requireText("source", source, 2000);
}

export function requireExpected({ key, expectedVersion }: Heading, history: History): void {
  if (
    expectedVersion == null ||
    expectedVersion === lastNumber(history) ||
    expectedVersion === newestVersion(history)?.version
  )
    return;
  throw new Refusal(
    "CONFLICT",
    `The newest version of "${key}" is ${lastNumber(history)}, not ${expectedVersion}. Read it, and publish again.`,
    "expectedVersion",
  );
}

async function holdsAlready(reader: Reader, stored: Version, draft: Draft, hash: string): Promise<boolean> {
  if (stored.hash !== hash) return false;
  if (pinsOf(draft).length === 0) return true;
  const pinned = pinsOf({ type: draft.type, content: await reader.content(draft.type, stored) } as TypedContent);
  return canonicalJson(pinned) === canonicalJson(pinsOf(draft));
}

function draftVersion(
  heading: Heading,
  draft: Draft,
  history: History,
  author: string,
  createdAt: Date,
): StoredVersion {
  return {
    type: draft.type,
    key: heading.key,
    version: lastNumber(history) + 1,
    hash: hashOf(draft),
    ...summaryOf(draft),
    title: heading.title ?? history.at(-1)?.version.title ?? heading.key,
    source: heading.source === undefined ? (history.at(-1)?.version.source ?? null) : heading.source,
    author,
    reason: heading.reason,
    createdAt,
    origin: draft.origin ? canonicalJson(draft.origin) : null,
    content: draft.content,
  };
}

/**
 * Refuses content that could not be read back, as a computed value may be. Once logged, such content would fail every
 * `verify`.
 */
function requireReadable({ type, content, hash }: StoredVersion): void {
  const typed = decodeContent(type, JSON.parse(JSON.stringify(content)));
  if (!typed || hashOf(typed) !== hash)
    throw badInput("input", "A value is too small, too large or too long to be stored and read back.");
}

/**
 * Logs an audience or an embargo. Call this before the version's own entry, so that a confidential version is never
 * public.
 */
async function stageAudience(
  reader: Reader,
  next: Appender,
  actor: string,
  { audience, hiddenUntil, reason }: Pick<Heading, "audience" | "hiddenUntil" | "reason">,
  { type, key, version }: VersionName,
): Promise<void> {
  if (audience === "PUBLIC" && descriptorOf(type).staffOnly)
    throw badInput(
      "audience",
      `Every ${descriptorOf(type).noun} is for staff alone, so its audience cannot be PUBLIC.`,
    );
  const { audiences } = await reader.epoch();
  const set = (subject: object): void =>
    void next.append({ actor, action: AUDIENCE_ACTION, reason, subject: { type, key, ...subject } });
  if (audience && audience !== audiences.of({ type, key })) set({ audience });
  if (hiddenUntil && hiddenUntil > dayOf(next.at) && !audiences.embargoOn({ type, key, version }))
    set({ version, hiddenUntil });
}

/** A key may get its audience before it has a version. */
export async function setAudience(
  reader: Reader,
  actor: string,
  given: KeyOfType & { audience: Audience; reason: string },
): Promise<Audience> {
  requireKey("key", given.key);
  requireReason(given.reason);
  await write(reader, (next) => stageAudience(reader, next, actor, given, { ...given, version: 0 }));
  return given.audience;
}

/**
 * Runs `work`, which adds versions to the proposal that is being made, or else to the log. All publishing goes through
 * here.
 */
export async function publishing<T>(reader: Reader, work: (next: Appender) => Promise<T>): Promise<T> {
  if (reader.overlay) return work(reader.overlay);
  if (reader.viewer.needsApproval)
    throw new Refusal(
      "FORBIDDEN",
      "This server publishes only what a second key has approved. Use proposalCreate, or --propose.",
    );
  return write(reader, work);
}

/** Adds a version to a write that is under way, unless the version that it would replace has the same content. */
export async function stage(
  reader: Reader,
  next: Appender,
  actor: string,
  heading: Heading,
  draft: Draft,
): Promise<Publication> {
  const history = await reader.history(draft.type, heading.key);
  requireExpected(heading, history);
  const version = draftVersion(heading, draft, history, actor, next.at);
  requireReadable(version);
  const replaced = replacedVersion(history, version);
  const same =
    replaced && !heading.forceNewVersion && (await holdsAlready(reader, replaced, draft, version.hash))
      ? replaced
      : undefined;
  const original = heading.audience || same ? undefined : await confidentialOriginal(reader, version, draft.builtFrom);
  const audience = original
    ? await audienceOfCopy(reader, version, original, heading.audienceField ?? "audience")
    : heading.audience;
  await stageAudience(reader, next, actor, { ...heading, audience }, same ?? version);
  if (same) return { version: reader.note(same), created: false };

  const subject = versionSubject(version, draft);
  const { position } = next.append({
    actor,
    action: descriptorOf(draft.type).publishAction,
    reason: heading.reason,
    subject,
    stored: { version },
  });
  const { content: _content, origin: _origin, ...fields } = version;
  return { version: reader.note({ position, ...fields }), created: true };
}

export function publish(reader: Reader, actor: string, heading: Heading, draft: Draft): Promise<Publication> {
  checkHeading(heading);
  return publishing(reader, (next) => stage(reader, next, actor, heading, draft));
}

/** What `publish` would store, as version 0. It lasts for the request, and nothing is written. */
export async function preview(reader: Reader, actor: string, heading: Heading, draft: Draft): Promise<Version> {
  checkHeading(heading);
  const history = await reader.history(draft.type, heading.key);
  requireExpected(heading, history);
  const { content: _content, origin, ...fields } = draftVersion(heading, draft, history, actor, new Date());
  return reader.drafts.hold({ ...fields, version: 0 }, draft, origin);
}

export function withdraw(reader: Reader, actor: string, name: VersionName, reason: string): Promise<Version> {
  requireReason(reason);
  return write(reader, async ({ at, append }) => {
    const version = await reader.find(name.type, name, "key");
    const earlier = await reader.withdrawal(version);
    if (earlier)
      throw new Refusal(
        "CONFLICT",
        `${nameOf(version)} was already withdrawn by ${earlier.by}: ${earlier.reason}`,
        "version",
      );
    const withdrawal = { versionPosition: version.position, at, by: actor, reason };
    append({ actor, action: WITHDRAW_ACTION, reason, subject: pinOf(version), stored: { withdrawal } });
    return version;
  });
}
