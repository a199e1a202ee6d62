import type { Logger } from "pino";
import { Catalog } from "../catalog/catalog.js";
import type { JobResult } from "../jobs/jobs.js";
import { RunWorker } from "../valuation/run-worker.js";
import type { DatabaseAddress } from "./storage/address.js";
import { openDatabase } from "./storage/address.js";
import { Workers } from "./workers.js";

const STATEMENT_TIMEOUT_MS = 30_000;

/**
 * Works the valuation queue on its own threads and connections, so that no request waits behind it. Returns a function
 * that stops the work.
 */
export function workValuations(
  address: DatabaseAddress,
  threads: number,
  log: Logger,
  wake?: () => Promise<void>,
): () => Promise<void> {
  if (threads === 0) return async () => {};
  const db = openDatabase({ ...address, timeoutMs: STATEMENT_TIMEOUT_MS });
  const workers = new Workers(undefined, threads);
  const worker = new RunWorker(new Catalog(db), {
    // One slot more than there are threads, so that a batch is read while the others are valued.
    slots: threads + 1,
    value: (setup, batch, signal) =>
      workers.run("valueBatch", [setup, batch], signal) as Promise<JobResult<"valueBatch">>,
    wake,
    log,
  });
  return async () => {
    await worker.close();
    await workers.close();
    await db.close();
  };
}
