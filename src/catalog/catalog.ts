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
 * What holds only until the next change to the catalog. Recording a quote is no such change.
 * All that goes by a key, a number or a position lives here, as a database that is put back gives those out again.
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

  /** Reads something once. `name` says all that it depends on, and so its type. */
  once<T>(name: string, read: () => Promise<T>): Promise<T> {
    const known = (this.#read.get(name) as Promise<T> | undefined) ?? read();
    this.#read.set(name, known);
    known.catch(() => this.#read.delete(name));
    return known;
  }
}

const POLL_MS = 1000;

const LATEST_CHANGE = {
  // Every request waits on this one, so a silent database must fail it soon.
  query_timeout: 5000,
  text: `SELECT position, hash FROM audit_entry WHERE action <> '${RECORD_ACTION}' ORDER BY position DESC LIMIT 1`,
};

/** The database, and what one process remembers of it. Every cache is bounded. */
export class Catalog {
  /** Tables and loadings, by their hash. */
  readonly contentsByHash = new LRUCache<string, TypedContent>({
    maxSize: 80_000,
    sizeCalculation: (typed) => 1 + (sizeOf(typed) ?? 100),
  });
  /** The hash of a product and its like leaves out the names of what it pins, so its content goes with its epoch's own Version. */
  readonly contentsByVersion = new WeakMap<Version, TypedContent>();
  /** The versions that each table was built from, likewise. */
  readonly parents = new WeakMap<Version, Pin[]>();
  readonly tree: LogTree;
  readonly counts = { hits: 0, loads: 0 };
  #epoch = new Epoch(0, "", Audiences.NONE);
  #reading: Promise<unknown> = Promise.resolve();
  #waiting?: Promise<Epoch>;
  #writing: Promise<unknown> = Promise.resolve();
  #alarm?: { rung: Promise<void>; ring(): void };
  #hearsOfChanges = false;
  #doubts = { raised: 1, settled: 0 };

  constructor(readonly db: Database) {
    this.tree = new LogTree(db);
  }

  /**
   * The current epoch, by one statement for all who ask together.
   * Nobody joins a statement that is already running, as it may have started before a write that they know of.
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
    const { raised } = this.#doubts;
    const { rows } = await this.db.pool.query<{ position: number; hash: string }>(
      this.db.ownSessions ? { name: "latest-change", ...LATEST_CHANGE } : { ...LATEST_CHANGE },
    );
    const { position, hash } = rows[0] ?? { position: 0, hash: "" };
    if (hash !== this.#epoch.hash || position !== this.#epoch.position)
      this.#epoch = new Epoch(position, hash, await readAudiences(this.db.prisma, position, this.#epoch.audiences));
    this.#doubts.settled = raised;
    return this.#epoch;
  }

  /** The epoch that was read last. */
  get lastEpoch(): Epoch {
    return this.#epoch;
  }

  /** That epoch, where the database would have told us of a change since. A version's number can be looked up in it. */
  get trustedEpoch(): Epoch | undefined {
    return this.#hearsOfChanges && this.#doubts.settled === this.#doubts.raised ? this.#epoch : undefined;
  }

  hearsOfChanges(hears: boolean): void {
    this.#hearsOfChanges = hears;
    this.#doubts.raised++;
  }

  heardOfChange(hash: string | undefined): void {
    if (hash !== this.#epoch.hash) this.#doubts.raised++;
    this.#alarm?.ring();
  }

  /** Settles when there is word of a change, and soon in any case, as word may not come. All who wait share it. */
  mayHaveChanged(): Promise<void> {
    if (!this.#alarm) {
      let settle = (): void => {};
      const rung = new Promise<void>((resolve) => {
        settle = resolve;
      });
      const ring = (): void => {
        clearTimeout(timer);
        this.#alarm = undefined;
        settle();
      };
      const timer = setTimeout(ring, POLL_MS).unref();
      this.#alarm = { rung, ring };
    }
    return this.#alarm.rung;
  }

  /** Writers take turns anyway. Queueing here keeps them from holding every connection while they wait. */
  inTurn<T>(write: () => Promise<T>): Promise<T> {
    const result = this.#writing.then(write);
    this.#writing = result.catch(() => {});
    return result;
  }
}
