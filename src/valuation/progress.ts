import { at } from "../base/lists.js";
import { ordinalsAt, progressAt } from "../catalog/log/batches.js";
import type { Reader } from "../catalog/reader.js";
import { findPinned } from "../catalog/versions/history.js";
import { ROWS_PER_BATCH } from "../projection/book/rows.js";
import type { Run } from "./runs.js";

/** A run's batches are those of its portfolio, and then those of the opening book of any analysis of change. */

/** The number of rows in each of a run's batches. */
export async function batchSizes(reader: Reader, { request }: Run): Promise<number[]> {
  const sizes: number[] = [];
  for (const pin of request.since ? [request.portfolio, request.since.portfolio] : [request.portfolio]) {
    const { policies, parts } = await reader.content("Portfolio", await findPinned(reader, pin, "portfolio"));
    const full = Math.min(ROWS_PER_BATCH, Math.floor((policies - 1) / Math.max(1, parts.length - 1)));
    sizes.push(...parts.map((_, ordinal) => (ordinal < parts.length - 1 ? full : policies - full * ordinal)));
  }
  return sizes;
}

export interface Progress {
  /** Whether a worker has begun on any batch. */
  hasBegun: boolean;
  /** The share of the rows that have been valued. */
  share: number;
}

export async function progressOf(reader: Reader, run: Run): Promise<Progress> {
  const { pool } = reader.catalog.db;
  // In this order, a batch that is finished meanwhile counts as done.
  const [sizes, valued] = [await batchSizes(reader, run), await progressAt(pool, run.position)];
  for (const ordinal of await ordinalsAt(pool, run.position)) valued.set(ordinal, at(sizes, ordinal));
  const total = (counts: Iterable<number>): number => [...counts].reduce((sum, count) => sum + count, 0);
  return { hasBegun: valued.size > 0, share: Math.min(1, total(valued.values()) / total(sizes)) };
}
