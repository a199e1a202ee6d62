import { LRUCache } from "lru-cache";
import { Audiences, readAudiences } from "./access/audiences.js";
import type { Caller } from "./access/caller.js";
import type { KeyLedger } from "./access/key-ledger.js";
import type { Database } from "./database.js";
import { RECORD_ACTION } from "./log/log-item.js";
import { LogTree } from "./log/log-tree.js";
import type { TypedContent } from "./versions/content.js";
import { sizeOf } from "./versions/content.js";
import type { History } from "./versions/history.js";
import type { Pin, Version } from "./versions/version.js";

/**
 * One state of the catalog, with the caches that are valid for that state alone. Every log entry but a recorded quote
 * starts a new epoch. Whatever is cached by key, version number or log position belongs here, because a database that
 * is restored to an earlier state gives those out again.
 */
export class Epoch {
  readonly histories = new LRUCache<string, History>({
    maxSize: 30_000,
    sizeCalculation: (history) => history.length + 1,
  });
  readonly callers = new LRUCache<string, { caller: Caller | null }>({ max: 2000 });
  readonly #read = new LRUCache<string, Promise<unknown>>({ max: 100 });
  keys?: KeyLedger;

  constructor(
    readonly position: number,
    readonly hash: string,
    readonly audiences: Audiences,
  ) {}

  /** Runs `read` once in this epoch. `name` must include all that the result depends on, and one name has one type. */
  once<T>(name: string, read: () => Promise<T>): Promise<T> {
    const known = (this.#read.get(name) as Promise<T> | undefined) ?? read();
    this.#read.set(name, known);
    known.catch(() => this.#read.delete(name));
    return known;
  }
}

const POLL_MS = 1000;

const LATEST_CHANGE = {
  // Every request waits for this statement, so it must fail soon when the database does not answer.
  query_timeout: 5000,
  text: `SELECT position, hash FROM audit_entry WHERE action <> '${RECORD_ACTION}' ORDER BY position DESC LIMIT 1`,
};

/** The database, and what one process remembers of it. Every cache is bounded. */
export class Catalog {
  /** Content that pins no other version, such as tables and loading sets. */
  readonly contentsByHash = new LRUCache<string, TypedContent>({
    maxSize: 80_000,
    sizeCalculation: (typed) => 1 + (sizeOf(typed) ?? 100),
  });
  /**
   * Content that pins other versions, such as products. The hash of such content leaves out the keys and numbers of its
   * pins, so the content is cached by its epoch's Version object.
   */
  readonly contentsByVersion = new WeakMap<Version, TypedContent>();
  /** The versions that each table was built from, cached by the table's Version object. */
  readonly parents = new WeakMap<Version, Pin[]>();
  readonly tree: LogTree;
  readonly counts = { hits: 0, loads: 0 };
  #epoch = new Epoch(0, "", Audiences.NONE);
  #reading: Promise<unknown> = Promise.resolve();
  #waiting?: Promise<Epoch>;
  #writing: Promise<unknown> = Promise.resolve();
  #nextChange?: { signalled: Promise<void>; signal(): void };
  #isListening = false;
  /** Counts the events that may have outdated the last epoch, and how many of them a later read has covered. */
  #invalidations = { raised: 1, settled: 0 };

  constructor(readonly db: Database) {
    this.tree = new LogTree(db);
  }

  /**
   * The current epoch. Callers who ask at the same time share one statement. No caller joins a statement that is
   * already running, because that statement may have started before a write that the caller knows of.
   */
  epoch(): Promise<Epoch> {
    this.#waiting ??= this.#reading
      .then(() => new Promise(setImmediate))
      .then(() => {
        this.#waiting = undefined;
        const reading = this.#readEpoch();
        this.#reading = reading.catch(() => {});
        return reading;
      });
    return this.#waiting;
  }

  async #readEpoch(): Promise<Epoch> {
    const { raised } = this.#invalidations;
    const { rows } = await this.db.pool.query<{ position: number; hash: string }>(
      this.db.ownSessions ? { name: "latest-change", ...LATEST_CHANGE } : { ...LATEST_CHANGE },
    );
    const { position, hash } = rows[0] ?? { position: 0, hash: "" };
    if (hash !== this.#epoch.hash || position !== this.#epoch.position)
      this.#epoch = new Epoch(position, hash, await readAudiences(this.db.prisma, position, this.#epoch.audiences));
    this.#invalidations.settled = raised;
    return this.#epoch;
  }

  /** The epoch that was read last. */
  get lastEpoch(): Epoch {
    return this.#epoch;
  }

  /**
   * The last epoch, if PostgreSQL's NOTIFY would have reported any change since. A version can then be looked up by its
   * number with no SQL.
   */
  get trustedEpoch(): Epoch | undefined {
    return this.#isListening && this.#invalidations.settled === this.#invalidations.raised ? this.#epoch : undefined;
  }

  setListening(isListening: boolean): void {
    this.#isListening = isListening;
    this.#invalidations.raised++;
  }

  noteChange(hash: string | undefined): void {
    if (hash !== this.#epoch.hash) this.#invalidations.raised++;
    this.#nextChange?.signal();
  }

  /** Resolves when a change is announced, or after a second at most, since an announcement can be lost. */
  nextPossibleChange(): Promise<void> {
    if (!this.#nextChange) {
      let settle = (): void => {};
      const signalled = new Promise<void>((resolve) => {
        settle = resolve;
      });
      const signal = (): void => {
        clearTimeout(timer);
        this.#nextChange = undefined;
        settle();
      };
      const timer = setTimeout(signal, POLL_MS).unref();
      this.#nextChange = { signalled, signal };
    }
    return this.#nextChange.signalled;
  }

  /**
   * Runs this process's writes one at a time, so that writers who wait for the log's lock do not hold every connection.
   */
  inTurn<T>(write: () => Promise<T>): Promise<T> {
    const result = this.#writing.then(write);
    this.#writing = result.catch(() => {});
    return result;
  }
}
