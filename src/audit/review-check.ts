import { mayBeSameActor } from "../catalog/access/caller.js";
import { canonicalJson } from "../catalog/canonical.js";
import type { Entry } from "../catalog/log/log-item.js";
import { AUDIENCE_ACTION, idOfEntry, PROPOSAL_ACTIONS, subjectOf } from "../catalog/log/log-item.js";
import { descriptorOf } from "../catalog/versions/content.js";
import { pinSchema } from "../catalog/versions/version.js";

/**
 * Checks the proposals of a history: each is decided once, is approved by another key or person, and is published as
 * proposed.
 */
export class ReviewCheck {
  readonly #open = new Map<string, { author: string; versions: unknown }>();
  /** The versions of the last approval that the log has yet to publish. */
  #due: { pin: unknown; author: string }[] = [];

  faultOf(entry: Entry): string | undefined {
    const { action, actor } = entry;
    if (this.#due.length > 0 && action !== AUDIENCE_ACTION) return this.#landing(entry);
    if (action === PROPOSAL_ACTIONS.create)
      this.#open.set(idOfEntry(entry), { author: actor, versions: subjectOf(entry).versions });
    if (action !== PROPOSAL_ACTIONS.APPROVED && action !== PROPOSAL_ACTIONS.REJECTED) return undefined;

    const id = String(subjectOf(entry).id);
    const proposal = this.#open.get(id);
    if (!proposal) return "it decides a proposal that is not open";
    this.#open.delete(id);
    if (action === PROPOSAL_ACTIONS.REJECTED) return undefined;
    this.#due = [proposal.versions].flat().map((pin) => ({ pin, author: proposal.author }));
    return mayBeSameActor(actor, proposal.author) ? "a proposal is approved by its own author" : undefined;
  }

  #landing(entry: Entry): string | undefined {
    const due = this.#due.shift();
    const pin = pinSchema.safeParse(subjectOf(entry)).data;
    const same =
      pin &&
      entry.action === descriptorOf(pin.type).publishAction &&
      entry.actor === due?.author &&
      canonicalJson(pin) === canonicalJson(Object(due.pin));
    if (same) return undefined;
    this.#due = [];
    return "what follows an approval is not what was proposed";
  }
}
