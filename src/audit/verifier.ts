import { refusalText } from "../base/refusal.js";
import { KeyLedger, type KeyRow } from "../catalog/access/key-ledger.js";
import { canonicalJson, sha256 } from "../catalog/canonical.js";
import {
  AUDIENCE_ACTION,
  type Entry,
  KEY_ACTIONS,
  type LogItem,
  PERSON_ACTION,
  PROPOSAL_ACTIONS,
  PURGE_ACTION,
  RECORD_ACTION,
  recordSubject,
  SIGNERS_ACTION,
  type StoredRecord,
  type StoredVersion,
  sealEntry,
  subjectOf,
  VALUATION_ACTIONS,
  versionSubject,
  WITHDRAW_ACTION,
} from "../catalog/log/log-item.js";
import { type SignerChange, signerChangesIn } from "../catalog/log/log-signers.js";
import type { TreeHead } from "../catalog/log/merkle.js";
import { GrowingTree, leafHash } from "../catalog/log/merkle.js";
import { decodeContent, descriptorOf, hashOf, pinsOf, summaryOf } from "../catalog/versions/content.js";
import { findPinned } from "../catalog/versions/history.js";
import { isVersionType, nameOf, pinOf, type Version, type VersionName } from "../catalog/versions/version.js";
import { versionsIn } from "../quotes/basis.js";
import { readReceipt } from "../quotes/receipt.js";
import { prepareReceipt, textFaultOf } from "../quotes/replay.js";
import { BatchesCheck } from "./batches-check.js";
import { recordedOfferFault } from "./offer-token.js";
import { type Mismatch, type ReplayBatch, Replays } from "./replay-batch.js";
import { ReviewCheck } from "./review-check.js";
import { VersionsSoFar } from "./versions-so-far.js";

export interface Checkpoint {
  position: number;
  hash: string;
}

/** A fault in a history: what is stored differs from what the log says. */
export class BrokenHistory extends Error {
  constructor(
    readonly position: number,
    why: string,
  ) {
    super(`The history is broken at position ${position}: ${why}.`);
  }
}

const isKeyEntry = ({ action }: Entry): boolean => Object.values<string>(KEY_ACTIONS).includes(action);

/** The actions that store nothing beside their log entry. A key's row does not count, because archives leave it out. */
const ACTIONS_WITHOUT_ROWS: readonly string[] = [
  ...Object.values(KEY_ACTIONS),
  PERSON_ACTION,
  SIGNERS_ACTION,
  AUDIENCE_ACTION,
  ...Object.values(PROPOSAL_ACTIONS),
  ...Object.values(VALUATION_ACTIONS),
  PURGE_ACTION,
];

export interface VerifierOptions {
  checkpoint?: Checkpoint;
  /** The size and the Merkle root of a signed checkpoint, which the history must match. */
  tree?: TreeHead;
  /** Prices a batch of records again. Left out, no record is replayed. */
  replay?(batch: ReplayBatch): Promise<string[]>;
  /** Called after each item, with the number of entries checked so far. */
  progress?(entries: number): void;
  /** Whether the verifier notes each fault in `faults` and goes on, in place of stopping at the first. */
  allowDamaged?: boolean;
}

/** Checks a history item by item, from the first, and needs no database. */
export class Verifier {
  readonly counts = { entries: 0, versions: 0, records: 0 };
  readonly faults: BrokenHistory[] = [];
  head: Checkpoint | null = null;
  readonly #oddRecords: string[] = [];
  readonly #keys = new KeyLedger();
  readonly #signers: SignerChange[] = [];
  readonly #reviews = new ReviewCheck();
  readonly #batches = new BatchesCheck();
  readonly #tree = new GrowingTree();
  readonly #versions = new VersionsSoFar();
  readonly #replays?: Replays;

  constructor(readonly options: VerifierOptions) {
    this.#replays = options.replay && new Replays(options.replay);
  }

  /** The records that are intact, but that the current engine prices differently. */
  get mismatches(): Mismatch[] {
    return this.#replays?.mismatches ?? [];
  }

  /**
   * Irregularities that release 0256e9d allowed into the log. They are no damage, since the entries are as they were
   * stored.
   */
  get remarks(): string[] {
    const names = this.#keys.reused.map(
      ({ name, positions }) =>
        `The name ${JSON.stringify(name)} stands for two keys: one made at position ${positions.join(", and one at ")}.`,
    );
    return [...this.#oddRecords, ...names];
  }

  fault(fault: BrokenHistory): void {
    if (!this.options.allowDamaged) throw fault;
    this.faults.push(fault);
  }

  async check(item: LogItem): Promise<void> {
    const { position, entry, version, record, part } = item;
    if (part) {
      const isAlone = Object.values(item).filter((each) => each !== undefined).length === 2;
      if (!isAlone || !this.#batches.isListed(position, part))
        this.fault(new BrokenHistory(position, `batch ${part.ordinal + 1} of its policies does not match its hash`));
      return;
    }
    this.#batches.follow(item);
    try {
      await this.#checkItem(item, (this.head?.position ?? 0) + 1);
    } catch (error) {
      if (!(error instanceof BrokenHistory)) throw error;
      this.fault(error);
    }
    if (version) {
      const { content, origin: _origin, ...fields } = version;
      this.#versions.add({ version: { position, ...fields }, json: JSON.stringify(content) ?? "null" });
      this.counts.versions++;
    }
    if (record) this.counts.records++;
    if (entry) this.counts.entries++;
    if (entry && isKeyEntry(entry)) this.#keys.add(entry);
    if (entry) this.#signers.push(...signerChangesIn(entry));
    this.head = { position, hash: entry?.hash ?? "" };
    this.options.progress?.(this.counts.entries);
  }

  async #checkItem(item: LogItem, position: number): Promise<void> {
    const { entry } = item;
    if (item.position !== position || entry?.position !== position)
      throw new BrokenHistory(position, "its log entry is missing or out of order");
    if (sha256(entry.canonical) !== entry.hash) throw new BrokenHistory(position, "the entry does not match its hash");
    if (entry.previousHash !== (this.head?.hash ?? null))
      throw new BrokenHistory(position, "the entry does not follow the one before it");
    if (sealEntry(entry, await this.#subjectOf(item, entry)).canonical !== entry.canonical) {
      throw new BrokenHistory(position, "what is stored differs from what the entry says");
    }
    const { checkpoint, tree } = this.options;
    if (tree && position <= tree.size) this.#tree.add(leafHash(entry.canonical));
    if (tree?.size === position && !this.#tree.root.equals(tree.root))
      throw new BrokenHistory(position, "the entries up to here are not those that the checkpoint signs");
    const unreviewed = this.#reviews.faultOf(entry);
    if (unreviewed) throw new BrokenHistory(position, unreviewed);
    if (checkpoint?.position === position && checkpoint.hash !== entry.hash) {
      throw new BrokenHistory(
        position,
        "its hash is not the checkpoint's, so the history was rewritten here or earlier",
      );
    }
  }

  /** Call this after the last item. `keys` are the rows of a database's API keys, and an archive has none. */
  async finish(keys: readonly KeyRow[] = []): Promise<void> {
    await this.#replays?.finish();
    const { checkpoint, tree } = this.options;
    const next = (this.head?.position ?? 0) + 1;
    const noted = Math.max(checkpoint?.position ?? 0, tree?.size ?? 0);
    if (noted >= next)
      this.fault(new BrokenHistory(next, `it was cut short, as the checkpoint is at position ${noted}`));
    for (const position of this.#batches.incomplete)
      this.fault(new BrokenHistory(position, "some of its policies are missing, and were not purged"));
    for (const key of keys) {
      const why = this.#keys.faultOf(key);
      if (why) this.fault(new BrokenHistory(this.#keys.get(key.name)?.position ?? next, why));
    }
  }

  /** The entry's subject as the stored rows give it. */
  async #subjectOf({ version, withdrawal, record, attachment }: LogItem, entry: Entry): Promise<unknown> {
    const broken = (why: string): BrokenHistory => new BrokenHistory(entry.position, why);
    const stored = [version, withdrawal, record].filter(Boolean).length;
    const signedAs = (by: string, at: Date, reason = entry.reason): boolean =>
      by === entry.actor && at.getTime() === entry.at.getTime() && reason === entry.reason;

    const { attachmentHash } = entry.action === RECORD_ACTION ? { attachmentHash: undefined } : subjectOf(entry);
    if (attachmentHash !== (attachment === undefined ? undefined : sha256(attachment)))
      throw broken("what is attached to the entry is missing, or does not match its hash");
    if (stored === 0 && ACTIONS_WITHOUT_ROWS.includes(entry.action)) return subjectOf(entry);
    if (stored !== 1)
      throw broken(`what the ${entry.action} entry stored is missing, or something else is stored with it`);
    if (
      version &&
      isVersionType(version.type) &&
      entry.action === descriptorOf(version.type).publishAction &&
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
    const typed = decodeContent(stored.type, stored.content);
    const summary = { kind: stored.kind, effectiveFrom: stored.effectiveFrom };
    if (!typed || hashOf(typed) !== stored.hash || canonicalJson(summaryOf(typed)) !== canonicalJson(summary)) {
      throw new BrokenHistory(position, `the values of ${nameOf(stored)} do not match its hash`);
    }
    if (stored.version !== this.#versions.lastNumber(stored.type, stored.key) + 1)
      throw new BrokenHistory(position, `${nameOf(stored)} is out of sequence`);
    await this.#blaming(position, () =>
      Promise.all(pinsOf(typed).map((pin) => findPinned(this.#versions, pin, "product"))),
    );
    return versionSubject(stored, typed);
  }

  async #checkRecord(record: StoredRecord, position: number): Promise<object> {
    const receipt = await this.#blaming(position, async () => readReceipt(record.receipt));
    const names = (versions: readonly VersionName[]): string => [...new Set(versions.map(nameOf))].sort().join();
    // A sealed receipt names its product, which pins the rest.
    const pins = receipt.sealed
      ? await this.#blaming(position, async () =>
          versionsIn((await prepareReceipt(this.#versions, receipt)).provenance),
        )
      : receipt.versions;
    if (names(pins) !== names(record.uses)) {
      throw new BrokenHistory(position, "the record is not listed under the versions that its receipt pins");
    }
    const pinned = await this.#blaming(position, () =>
      Promise.all(pins.map((pin) => findPinned(this.#versions, pin, "receipt"))),
    );

    await this.#checkOffer(record, pinned, position);

    const named = `Record ${JSON.stringify(record.reference)} at position ${position}`;
    const odd = await prepareReceipt(this.#versions, receipt).then(
      (prepared) => textFaultOf(receipt, prepared),
      refusalText,
    );
    if (odd) this.#oddRecords.push(`${named} holds a receipt that Graunt did not write: ${odd}.`);
    await this.#replays?.add(
      position,
      named,
      record.receipt,
      pinned.flatMap(({ position: own }) => this.#versions.byPosition.get(own) ?? []),
    );
    return recordSubject(record);
  }

  async #checkOffer(
    { verdict, receipt, recordedAt }: StoredRecord,
    pinned: readonly Version[],
    position: number,
  ): Promise<void> {
    if (verdict?.offer === undefined) return;
    const product = pinned.find(({ type }) => type === "Product");
    const content = product && (await this.#blaming(position, () => this.#versions.content("Product", product)));
    const fault = recordedOfferFault(
      verdict.offer,
      { receipt, sales: content?.sales, signers: this.#signers },
      recordedAt,
    );
    if (fault) throw new BrokenHistory(position, `the record's offer ${fault}`);
  }

  async #blaming<T>(position: number, work: () => Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      throw new BrokenHistory(position, refusalText(error));
    }
  }
}
