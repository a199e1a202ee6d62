import { availableParallelism } from "node:os";
import { Piscina } from "piscina";
import type { ReplayBatch } from "../audit/replay-batch.js";
import { FairQueue } from "../base/fair-queue.js";
import { limitExceeded, Refusal } from "../base/refusal.js";
import type { Client } from "../graphql/call.js";
import type { JobName } from "../jobs/jobs.js";
import { packed, unpacked } from "../jobs/packing.js";
import { packagePath } from "../package.js";
import type { LargeAnswer, LargeRequest, ThreadSetup } from "./large-request.js";
import type { Outcome, Task } from "./worker.js";

const WORKER_HEAP_MB = 600;
const MAX_QUEUE = 5000;
/** A job above this cost takes more than about a quarter of a second. */
const LONG_COST = 500_000;

/** The threads for heavy work. They start when needed, yield the processor to requests, and end when idle. */
export class Workers {
  readonly #pool: Piscina<Task, Outcome>;
  readonly #longWork: FairQueue;
  readonly #visitorsLongWork: FairQueue;

  /** Only a server's threads need a `setup`. */
  constructor(setup?: ThreadSetup, maxThreads = Math.min(4, Math.max(2, availableParallelism() - 1))) {
    this.#longWork = new FairQueue(maxThreads);
    this.#visitorsLongWork = new FairQueue(Math.ceil(maxThreads / 2));
    this.#pool = new Piscina({
      filename: packagePath("dist/server/worker.js"),
      workerData: setup,
      minThreads: 0,
      // A server has one thread more than long jobs may take, so that a short job never waits for a long one.
      maxThreads: setup ? maxThreads + 1 : maxThreads,
      maxQueue: MAX_QUEUE,
      idleTimeout: 60_000,
      // A waiting thread must go on tending its connections to the database.
      atomics: "disabled",
      niceIncrement: process.platform === "linux" ? 10 : 0,
      recordTiming: false,
      resourceLimits: { maxOldGenerationSizeMb: WORKER_HEAP_MB },
    });
  }

  get waiting(): number {
    return this.#pool.queueSize + this.#longWork.size + this.#visitorsLongWork.size;
  }

  async run(name: JobName, input: readonly unknown[], signal: AbortSignal): Promise<unknown> {
    return unpacked(await this.#run({ name, input: packed(input) }, signal));
  }

  /** Runs a request's job. A long one waits for its client's turn. */
  runFor(
    name: JobName,
    input: readonly unknown[],
    signal: AbortSignal,
    cost: number,
    client: Client,
  ): Promise<unknown> {
    const job = (): Promise<unknown> => this.run(name, input, signal);
    return cost > LONG_COST ? this.#inTurn(client, job, signal) : job();
  }

  /** Visitors with no key share half of the threads, which bounds the memory that they can take. */
  async #inTurn<T>({ id, hasKey }: Client, work: () => Promise<T>, signal: AbortSignal): Promise<T> {
    this.#requireRoom();
    const queued = (): Promise<T> => this.#longWork.run(id, work, signal);
    return hasKey ? queued() : this.#visitorsLongWork.run(id, queued, signal);
  }

  #requireRoom(): void {
    if (this.waiting >= MAX_QUEUE)
      throw new Refusal("UNAVAILABLE", "The server has too much heavy work waiting. Try again shortly.");
  }

  /** The cost of a whole request is not known before it runs, so it counts as long work. */
  async answer(request: LargeRequest, signal: AbortSignal, client: Client): Promise<LargeAnswer> {
    // A small body is a slice of a shared buffer, and sending it as it is would copy that whole buffer.
    const { body } = request.sent;
    const own = body && (body.length === body.buffer.byteLength ? body : new Uint8Array(body));
    const task = { request: { ...request, sent: { ...request.sent, body: own } } };
    const transferred = own ? [own.buffer as ArrayBuffer] : [];
    return (await this.#inTurn(client, () => this.#run(task, signal, transferred), signal)) as LargeAnswer;
  }

  async replay(batch: ReplayBatch): Promise<string[]> {
    return (await this.#run({ replay: batch })) as string[];
  }

  async #run(task: Task, signal?: AbortSignal, transferList: ArrayBuffer[] = []): Promise<unknown> {
    this.#requireRoom();
    const outcome = await this.#pool.run(task, { signal, transferList }).catch((error: unknown) => {
      throw Object(error).code === "ERR_WORKER_OUT_OF_MEMORY"
        ? limitExceeded("WORKER_MEMORY", `The work needs more than ${WORKER_HEAP_MB} MB`)
        : error;
    });
    if ("result" in outcome) return outcome.result;
    const { code, message, field, details } = outcome.refusal;
    throw new Refusal(code, message, field, details);
  }

  close(): Promise<void> {
    return this.#pool.destroy();
  }
}
