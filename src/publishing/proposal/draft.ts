import { z } from "zod";
import { badInput, Refusal } from "../../base/refusal.js";
import { audienceSubject, idOfKey } from "../../catalog/access/audiences.js";
import type { Append, StoredVersion } from "../../catalog/log/log-item.js";
import { storedVersionSchema } from "../../catalog/log/log-item.js";
import type { Overlay, Reader } from "../../catalog/reader.js";
import type { TypedContent } from "../../catalog/versions/content.js";
import { decodeContent } from "../../catalog/versions/content.js";
import { type History, lastNumber } from "../../catalog/versions/history.js";
import type { KeyOfType, Version } from "../../catalog/versions/version.js";
import { VERSION_TYPES } from "../../catalog/versions/version.js";

/**
 * A proposal's changes are published in the usual way, but into memory. The entries that would have been logged form
 * the proposal.
 */

export const bodySchema = z.object({
  /** Each key that the changes read, with the state that the key then had. */
  relies: z.array(z.object({ type: z.enum(VERSION_TYPES), key: z.string(), state: z.string() })),
  steps: z.array(
    z.object({ reason: z.string(), version: storedVersionSchema.optional(), audience: audienceSubject.optional() }),
  ),
});
export type ProposalBody = z.output<typeof bodySchema>;

/** A summary of a key's history, which changes whenever a version of the key is published or withdrawn. */
export const stateOf = (history: History): string =>
  [lastNumber(history), ...history.flatMap(({ version, withdrawal }) => (withdrawal ? version.version : []))].join();

export function typedOf({ type, key, content }: StoredVersion): TypedContent {
  const typed = decodeContent(type, content);
  if (!typed) throw new Refusal("CONFLICT", `The proposed values of "${key}" are damaged. Run \`graunt verify\`.`);
  return typed;
}

class Draft implements Overlay {
  readonly at = new Date();
  readonly steps: ProposalBody["steps"] = [];
  readonly relies = new Map<string, ProposalBody["relies"][number]>();
  readonly #versions: Version[] = [];

  constructor(private readonly reader: Reader) {}

  over({ type, key }: KeyOfType, history: History): History {
    this.relies.set(idOfKey({ type, key }), { type, key, state: stateOf(history) });
    const own = this.#versions.filter((version) => version.type === type && version.key === key);
    return [...history, ...own.map((version) => ({ version, withdrawal: null }))];
  }

  append({ reason, subject, stored }: Append): { position: number } {
    if (!stored?.version) {
      this.steps.push({ reason, audience: audienceSubject.parse(subject) });
      return { position: 0 };
    }
    const version = { ...stored.version, content: JSON.parse(JSON.stringify(stored.version.content)) };
    this.steps.push({ reason, version });
    const { content: _content, origin, ...fields } = version;
    const held = this.reader.drafts.hold(fields, typedOf(version), origin);
    this.#versions.push(held);
    return held;
  }
}

/** Runs `publish` without storing anything, and returns what it would have logged. */
export async function drafted(reader: Reader, publish: () => Promise<void>): Promise<ProposalBody> {
  const draft = new Draft(reader);
  reader.overlay = draft;
  try {
    await publish();
  } finally {
    reader.overlay = undefined;
  }
  if (draft.steps.length === 0)
    throw badInput("changes", "The proposal changes nothing: each key holds the same already.");
  return { steps: draft.steps, relies: [...draft.relies.values()] };
}
