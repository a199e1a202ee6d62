import PgBoss from "pg-boss";
import { sha256 } from "../catalog/canonical.js";
import type { Database } from "../catalog/database.js";

/** pg-boss hands each batch to one process at a time. Its schema is disposable: what it lacks is enqueued again. */

const QUEUE = "valuation-part";
/** A batch whose process has been silent for this long goes to another. */
const SILENCE_SECONDS = 10;

export interface BatchJob {
  id: string;
  run: string;
  ordinal: number;
  /** How often it was handed out before, and never finished. */
  retries: number;
}

/** The same batch always has the same id, so it waits in the queue once. */
const jobId = (run: string, ordinal: number): string =>
  sha256(`${run} ${ordinal}`).replace(/^(.{8})(.{4})(.{4})(.{4})(.{12}).*/, "$1-$2-$3-$4-$5");

export class BatchQueue {
  private constructor(
    private readonly boss: PgBoss,
    private readonly db: Database,
  ) {}

  static async open(db: Database): Promise<BatchQueue> {
    const boss = new PgBoss({
      db: { executeSql: (text, values) => db.pool.query(text, values) },
      supervise: false,
      schedule: false,
    });
    await boss.start();
    await boss.createQueue(QUEUE, { name: QUEUE, expireInSeconds: SILENCE_SECONDS, retryLimit: 1_000_000 });
    return new BatchQueue(boss, db);
  }

  async enqueue(run: string, ordinals: readonly number[]): Promise<void> {
    await this.boss.insert(
      ordinals.map((ordinal) => ({ id: jobId(run, ordinal), name: QUEUE, data: { run, ordinal } })),
    );
  }

  async take(): Promise<BatchJob | undefined> {
    const [job] = await this.boss.fetch<Pick<BatchJob, "run" | "ordinal">>(QUEUE, { includeMetadata: true });
    return job && { id: job.id, ...job.data, retries: job.retryCount };
  }

  /** Says that these are still worked on, for which pg-boss 10 has no call, and frees those of the dead. */
  async tend(held: readonly BatchJob[]): Promise<void> {
    const ids = held.map(({ id }) => id);
    if (ids.length > 0)
      await this.db.pool.query("UPDATE pgboss.job SET started_on = now() WHERE name = $1 AND id = ANY ($2)", [
        QUEUE,
        ids,
      ]);
    await this.boss.expire();
  }

  async remove({ id }: BatchJob): Promise<void> {
    await this.boss.deleteJob(QUEUE, id);
  }
}
