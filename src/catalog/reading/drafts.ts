import type { TypedContent } from "../versions/content.js";
import type { Selector } from "../versions/history.js";
import type { Version, VersionType } from "../versions/version.js";
import { nameDraft } from "../versions/version-id.js";

interface HeldDraft {
  version: Version;
  typed: TypedContent;
  origin: string | null;
  /** The id of the proposal that the draft belongs to. */
  proposal?: string;
}

/** The unstored versions of one request: those of a dry run, a proposal or a what-if price. */
export class Drafts {
  /** The draft at index 0 has the position -1, and so on. No stored version has a negative position. */
  readonly #held: HeldDraft[] = [];

  hold(heading: Omit<Version, "position">, typed: TypedContent, origin: string | null, proposal?: string): Version {
    const version = { ...heading, position: -1 - this.#held.length };
    nameDraft(version, typed, origin, proposal);
    this.#held.push({ version, typed, origin, proposal });
    return version;
  }

  /** Undefined for a stored version. */
  of({ position }: Version): HeldDraft | undefined {
    return position < 0 ? this.#held[-1 - position] : undefined;
  }

  /** A key's draft with the number 0: the one with the selector's hash, or else the latest. */
  find(type: VersionType, { key, hash }: Selector): Version | undefined {
    const drafts = this.#held
      .map(({ version }) => version)
      .filter((each) => each.type === type && each.key === key && each.version === 0);
    return drafts.find((each) => each.hash === hash) ?? drafts.at(-1);
  }
}
