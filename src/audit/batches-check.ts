import { sha256 } from "../catalog/canonical.js";
import type { ListedBatches } from "../catalog/log/batches.js";
import { batchesListedIn } from "../catalog/log/batches.js";
import type { LogItem } from "../catalog/log/log-item.js";
import { PURGE_ACTION, subjectOf } from "../catalog/log/log-item.js";
import { nameOf } from "../catalog/versions/version.js";
/**
 * Checks the batches of a history: each must match the hash that the log lists, and must be present unless it was
 * purged.
 */
export class BatchesCheck {
  readonly #listed = new Map<number, ListedBatches & { missing: Set<number> }>();
  readonly #purged = new Set<string>();

  follow(item: LogItem): void {
    const listed = batchesListedIn(item);
    if (listed) this.#listed.set(listed.position, { ...listed, missing: new Set(listed.hashes.keys()) });
    if (item.entry?.action === PURGE_ACTION) this.#purged.add(nameOf(Object(subjectOf(item.entry))));
  }

  isListed(position: number, { ordinal, body }: NonNullable<LogItem["part"]>): boolean {
    const listed = this.#listed.get(position);
    return listed?.missing.delete(ordinal) === true && listed.hashes[ordinal] === sha256(body);
  }

  /** The log positions with a batch that is missing and was not purged. Read this after the last item. */
  get incomplete(): number[] {
    return [...this.#listed.values()].flatMap(({ position, missing, portfolio }) =>
      missing.size > 0 && !this.#purged.has(portfolio) ? position : [],
    );
  }
}
