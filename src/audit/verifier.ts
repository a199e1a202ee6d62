import { LRUCache } from "lru-cache";
import { ColumnCache } from "../actuarial/column-cache.js";
import { Refusal } from "../base/refusal.js";
import { canonicalJson, parseJson, sha256 } from "../catalog/canonical.js";
import {
  findPinned,
  type History,
  type Selector,
  selectVersion,
  unknownKey,
  type VersionSource,
} from "../catalog/history.js";
import {
  type Entry,
  KEY_ACTIONS,
  type LogItem,
  PUBLISH_ACTIONS,
  RECORD_ACTION,
  recordSubject,
  type StoredRecord,
  type StoredVersion,
  sealEntry,
  summaryOf,
  versionSubject,
  WITHDRAW_ACTION,
} from "../catalog/log-item.js";
import {
  type Contents,
  decodeContent,
  hashOf,
  nameOf,
  pinOf,
  pinsOf,
  type Version,
  type VersionType,
} from "../catalog/version.js";
import { readReceipt } from "../quotes/receipt.js";
import { describeDifferences, replay } from "../quotes/replay.js";

export interface Checkpoint {
  position: number;
  hash: string;
}

/** The history is not what its log says. */
export class BrokenHistory extends Error {
  constructor(
    readonly position: number,
    why: string,
  ) {
    super(`The history is broken at position ${position}: ${why}.`);
  }
}

/** The versions met so far. Their content is kept as text, which is far smaller than its Decimals. */
class VersionsSoFar implements VersionSource {
  readonly byPosition = new Map<number, { version: Version; json: string }>();
  readonly #histories = new Map<string, History[number][]>();
  readonly #decoded = new LRUCache<number, object>({ max: 200 });

  count(type: VersionType, key: string): number {
    return this.#histories.get(`${type}/${key}`)?.length ?? 0;
  }

  add(version: Version, content: unknown): void {
    const id = `${version.type}/${version.key}`;
    const history = this.#histories.get(id) ?? [];
    history.push({ version, withdrawal: null });
    this.#histories.set(id, history);
    this.byPosition.set(version.position, { version, json: JSON.stringify(content) });
  }

  async find(type: VersionType, selector: Selector, field: string): Promise<Version> {
    const history = this.#histories.get(`${type}/${selector.key}`);
    if (!history) throw unknownKey(type, selector.key, [], field);
    return selectVersion(type, history, selector, field);
  }

  async content<T extends VersionType>(type: T, { position }: Version): Promise<Contents[T]> {
    const content =
      this.#decoded.get(position) ??
      decodeContent(type, JSON.parse(this.byPosition.get(position)?.json ?? "null"))?.content;
    this.#decoded.set(position, content);
    return content as Contents[T];
  }
}

/** Checks a history item by item, from the first, and needs no database. */
export class Verifier {
  readonly counts = { entries: 0, versions: 0, records: 0 };
  /** Records that are whole, but that this engine prices otherwise. */
  readonly mismatches: { position: number; message: string }[] = [];
  head: Checkpoint | null = null;
  readonly #versions = new VersionsSoFar();
  readonly #cache = new ColumnCache();

  constructor(private readonly options: { checkpoint?: Checkpoint; replay: boolean }) {}

  async check(item: LogItem): Promise<void> {
    const position = this.counts.entries + 1;
    const { entry } = item;
    if (item.position !== position || entry?.position !== position)
      throw new BrokenHistory(position, "its log entry is missing or out of order");
    if (sha256(entry.canonical) !== entry.hash) throw new BrokenHistory(position, "the entry does not match its hash");
    if (entry.previousHash !== (this.head?.hash ?? null))
      throw new BrokenHistory(position, "the entry does not follow the one before it");
    if (sealEntry(entry, await this.#subjectOf(item, entry)).canonical !== entry.canonical) {
      throw new BrokenHistory(position, "what is stored differs from what the entry says");
    }
    const { checkpoint } = this.options;
    if (checkpoint?.position === position && checkpoint.hash !== entry.hash) {
      throw new BrokenHistory(
        position,
        "its hash is not the checkpoint's, so the history was rewritten here or earlier",
      );
    }
    this.counts.entries = position;
    this.head = { position, hash: entry.hash };
  }

  /** To be called after the last item. */
  finish(): void {
    const { checkpoint } = this.options;
    if (checkpoint && checkpoint.position > this.counts.entries) {
      throw new BrokenHistory(
        this.counts.entries + 1,
        `it was cut short, as the checkpoint is at position ${checkpoint.position}`,
      );
    }
  }

  /** The entry's subject as the stored rows give it. */
  async #subjectOf({ version, withdrawal, record }: LogItem, entry: Entry): Promise<unknown> {
    const broken = (why: string): BrokenHistory => new BrokenHistory(entry.position, why);
    const stored = [version, withdrawal, record].filter(Boolean).length;
    const signedAs = (by: string, at: Date, reason = entry.reason): boolean =>
      by === entry.actor && at.getTime() === entry.at.getTime() && reason === entry.reason;

    // Keys are no part of the history, so their entries stand alone.
    if (stored === 0 && Object.values<string>(KEY_ACTIONS).includes(entry.action))
      return Object(parseJson(entry.canonical)).subject;
    if (stored !== 1)
      throw broken(`what the ${entry.action} entry stored is missing, or something else is stored with it`);
    if (
      version &&
      entry.action === PUBLISH_ACTIONS[version.type] &&
      signedAs(version.author, version.createdAt, version.reason)
    ) {
      return this.#checkVersion(version, entry.position);
    }
    if (withdrawal && entry.action === WITHDRAW_ACTION && signedAs(withdrawal.by, withdrawal.at, withdrawal.reason)) {
      const withdrawn = this.#versions.byPosition.get(withdrawal.versionPosition);
      return withdrawn && pinOf(withdrawn.version);
    }
    if (record && entry.action === RECORD_ACTION && signedAs(record.recordedBy, record.recordedAt))
      return this.#checkRecord(record, entry.position);
    throw broken("the stored author, time or reason differs from the entry's");
  }

  async #checkVersion(stored: StoredVersion, position: number): Promise<object> {
    const { content, origin: _origin, ...fields } = stored;
    const typed = decodeContent(stored.type, content);
    const summary = { kind: stored.kind, effectiveFrom: stored.effectiveFrom };
    if (!typed || hashOf(typed) !== stored.hash || canonicalJson(summaryOf(typed)) !== canonicalJson(summary)) {
      throw new BrokenHistory(position, `the values of ${nameOf(stored)} do not match its hash`);
    }
    if (stored.version !== this.#versions.count(stored.type, stored.key) + 1)
      throw new BrokenHistory(position, `${nameOf(stored)} is out of sequence`);
    await this.#blaming(position, () =>
      Promise.all(pinsOf(typed).map((pin) => findPinned(this.#versions, pin, "product"))),
    );
    this.#versions.add({ position, ...fields }, content);
    this.counts.versions++;
    return versionSubject(stored, typed);
  }

  async #checkRecord(record: StoredRecord, position: number): Promise<object> {
    const { versions } = await this.#blaming(position, async () => readReceipt(record.receipt));
    if (versions.map(nameOf).sort().join() !== record.uses.map(nameOf).sort().join()) {
      throw new BrokenHistory(position, "the record is not listed under the versions that its receipt pins");
    }
    if (this.options.replay) {
      const why = await replay(
        { source: this.#versions, cache: this.#cache, spend() {}, allowFrequency() {} },
        record.receipt,
      ).then(
        ({ differences }) => describeDifferences(differences),
        (error: unknown) => (error instanceof Refusal ? error.message : Promise.reject(error)),
      );
      if (why)
        this.mismatches.push({
          position,
          message: `Record ${JSON.stringify(record.reference)} at position ${position} does not replay: ${why}`,
        });
    }
    this.counts.records++;
    return recordSubject(record);
  }

  async #blaming<T>(position: number, work: () => Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      throw error instanceof Refusal ? new BrokenHistory(position, error.message.replace(/\.$/, "")) : error;
    }
  }
}
