import { setTimeout as sleep } from "node:timers/promises";
import { LRUCache } from "lru-cache";
import type { Logger } from "pino";
import { Refusal } from "../base/refusal.js";
import { ACTORS } from "../catalog/actors.js";
import type { Catalog } from "../catalog/catalog.js";
import { dropAbandonedUploads, putBatch, putProgress } from "../catalog/log/batches.js";
import { isReadOnly, outageOf } from "../catalog/outage.js";
import { Reader } from "../catalog/reader.js";
import type { JobResult } from "../jobs/jobs.js";
import type { BatchToValue, SerializedSetup } from "../jobs/value-batch.js";
import type { BatchJob } from "./batch-queue.js";
import { BatchQueue } from "./batch-queue.js";
import { batchOf, type OpenRun, openRun, withPlace } from "./open-run.js";
import { batchSizes } from "./progress.js";
import { missingDataGrants, missingQueueGrants, shareQueue } from "./queue-privileges.js";
import { finishRun } from "./results.js";
import type { Run } from "./runs.js";
import { allRuns, batchesDone, stopRun } from "./runs.js";

/** Works on the open runs, beside any number of other processes. Each step can be done twice with no harm. */

export interface WorkerOptions {
  /** Batches in hand at once. */
  slots: number;
  value(setup: SerializedSetup, batch: BatchToValue, signal: AbortSignal): Promise<JobResult<"valueBatch">>;
  /** Settles when a run may have been started. */
  wake?(): Promise<void>;
  log: Logger;
}

const TURN_MS = 1000;
const PROGRESS_MS = 250;
const MOST_RETRIES = 10;
/** How long a process leaves the batches to others, after the database has refused it a statement. */
const STAND_BACK_MS = 10_000;
/** How long a closed queue goes unreported, since another role may be making it and about to share it. */
const QUEUE_SETUP_MS = 3000;
const WARN_AGAIN_MS = 60_000;
const SWEEP_MS = 300_000;

export class RunWorker {
  readonly #stopping = new AbortController();
  readonly #slots = new Set<Promise<void>>();
  readonly #held = new Map<BatchJob, AbortController>();
  readonly #setups = new LRUCache<string, Promise<OpenRun>>({ max: 2 });
  readonly #loop: Promise<void>;
  readonly #warned = new LRUCache<string, true>({ max: 20, ttl: WARN_AGAIN_MS });
  #queue?: BatchQueue;
  #queueClosedSince?: number;
  #standsBackUntil = 0;
  #sweepsAt = 0;
  #pause = new AbortController();

  constructor(
    private readonly catalog: Catalog,
    private readonly options: WorkerOptions,
  ) {
    this.#loop = this.#run();
  }

  async #run(): Promise<void> {
    await missingDataGrants(this.catalog.db.pool).then(
      (grants) => this.#warnOfGrants(grants),
      (error: unknown) => this.#report(error),
    );
    while (!this.#stopping.signal.aborted) {
      this.#pause = new AbortController();
      const paused = sleep(TURN_MS, undefined, { signal: this.#pause.signal }).catch(() => {});
      await this.#turn().catch((error: unknown) => {
        this.#queue = undefined;
        this.#report(error);
      });
      await Promise.race([paused, this.options.wake?.() ?? paused]);
      this.#pause.abort();
    }
  }

  /** A fault that lasts is logged once a minute, and not at every turn. */
  #warn(message: string, details: object = {}): void {
    if (this.#warned.has(message)) return;
    this.#warned.set(message, true);
    this.options.log.warn(details, message);
  }

  #warnOfGrants(grants: readonly string[]): void {
    if (grants.length > 0)
      this.#warn(
        `This process leaves valuations to others, because its database role lacks privileges. To give them, run: ${grants.join(" ")}`,
      );
  }

  #report(error: unknown): void {
    if (this.#stopping.signal.aborted) return;
    if (isReadOnly(error)) this.#standsBackUntil = Date.now() + STAND_BACK_MS;
    const outage = outageOf(error);
    if (outage) this.#warn(`This process cannot value portfolios for now. ${outage}`, { err: error });
    else this.options.log.error({ err: error }, "A valuation cannot go on for now");
  }

  /** A process that could not finish a batch takes none. It ends no run either, as another process may be able to. */
  async #mayWork(): Promise<boolean> {
    if (Date.now() < this.#standsBackUntil) return false;
    const { pool } = this.catalog.db;
    const [onData, onQueue] = [await missingDataGrants(pool), await missingQueueGrants(pool)];
    this.#queueClosedSince = onQueue.length > 0 ? (this.#queueClosedSince ?? Date.now()) : undefined;
    const staysClosed = Date.now() - (this.#queueClosedSince ?? Date.now()) >= QUEUE_SETUP_MS;
    this.#warnOfGrants(staysClosed ? [...onData, ...onQueue] : onData);
    return onData.length + onQueue.length === 0;
  }

  #fail(id: string, reason: string): Promise<unknown> {
    return stopRun(new Reader(this.catalog), ACTORS.server, id, "FAILED", reason);
  }

  async #turn(): Promise<void> {
    if (Date.now() >= this.#sweepsAt) {
      this.#sweepsAt = Date.now() + SWEEP_MS;
      await dropAbandonedUploads(this.catalog.db.pool);
    }
    const reader = new Reader(this.catalog);
    const open = (await allRuns(reader)).filter(({ end }) => !end);
    for (const [job, work] of this.#held) if (!open.some(({ id }) => id === job.run)) work.abort();
    if (open.length === 0) return this.#setups.clear();
    // A role that can no longer work may still own the queue.
    if (!(await this.#mayWork())) return shareQueue(this.catalog.db.pool);
    this.#queue ??= await BatchQueue.open(this.catalog.db);
    await shareQueue(this.catalog.db.pool);
    await this.#queue.tend([...this.#held.keys()]);
    for (const run of open)
      await this.#advance(reader, run, this.#queue).catch((error: unknown) => this.#failOn(run.id, error));
    while (this.#slots.size < this.options.slots) {
      const slot: Promise<void> = this.#work(this.#queue)
        .catch((error: unknown) => this.#report(error))
        .finally(() => this.#slots.delete(slot));
      this.#slots.add(slot);
    }
  }

  /** A refusal would come again on every try. */
  async #failOn(id: string, error: unknown): Promise<void> {
    if (!(error instanceof Refusal) || error.code === "UNAVAILABLE") throw error;
    await this.#fail(id, error.message);
  }

  async #advance(reader: Reader, run: Run, queue: BatchQueue): Promise<void> {
    const done = new Set(await batchesDone(reader, run));
    const missing = [...(await batchSizes(reader, run)).keys()].filter((ordinal) => !done.has(ordinal));
    await (missing.length > 0 ? queue.enqueue(run.id, missing) : finishRun(reader, run));
  }

  async #work(queue: BatchQueue): Promise<void> {
    for (let taken = 0; !this.#stopping.signal.aborted; taken++) {
      const job = await queue.take();
      if (!job) return taken > 0 ? this.#pause.abort() : undefined;
      const work = new AbortController();
      this.#held.set(job, work);
      try {
        await this.#value(job, work.signal);
      } catch (error) {
        // The fault is this process's own, so the batch is enqueued again at once, and the try does not count.
        if (isReadOnly(error)) await queue.remove(job);
        if (!work.signal.aborted) await this.#failOn(job.run, error);
      } finally {
        this.#held.delete(job);
      }
      await queue.remove(job);
    }
  }

  async #value({ run: id, ordinal, retries }: BatchJob, signal: AbortSignal): Promise<void> {
    const reader = new Reader(this.catalog);
    const run = (await allRuns(reader)).find((each) => each.id === id);
    if (!run || run.end || this.#stopping.signal.aborted || (await batchesDone(reader, run)).includes(ordinal)) return;
    if (retries >= MOST_RETRIES)
      throw new Refusal(
        "CONFLICT",
        `A batch was started ${retries} times, and never finished. The workers' logs say why.`,
      );
    const { pool } = this.catalog.db;
    await putProgress(pool, run.position, ordinal, 0);
    const loading = this.#setups.get(id) ?? openRun(reader, run);
    this.#setups.set(id, loading);
    loading.catch(() => this.#setups.delete(id));
    const open = await loading;

    const progress = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
    const batch = { ...(await batchOf(pool, open, ordinal)), progress };
    const work = this.options.value(open.serialized, batch, signal).catch((error: unknown) => {
      throw withPlace(error, open, ordinal);
    });
    const ended = work.then(
      () => true,
      () => true,
    );
    for (let told = 0; !(await Promise.race([ended, sleep(PROGRESS_MS, false)])); ) {
      const rows = Atomics.load(progress, 0);
      if (rows > told) await putProgress(pool, run.position, ordinal, rows);
      told = rows;
    }
    const { body, notes } = await work;
    // It may have been cancelled meanwhile, or the database restored to an earlier state.
    if ((await allRuns(new Reader(this.catalog))).some((each) => each.id === id && !each.end))
      await putBatch(pool, run.position, ordinal, body, notes);
  }

  /** The batches in hand are enqueued again by the next process that looks. */
  async close(): Promise<void> {
    this.#stopping.abort();
    this.#pause.abort();
    for (const work of this.#held.values()) work.abort();
    await this.#loop;
    await Promise.all(this.#slots);
  }
}
