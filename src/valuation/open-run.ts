import type pg from "pg";
import { Refusal } from "../base/refusal.js";
import { checkedBatch } from "../catalog/log/batches.js";
import type { Reader } from "../catalog/reader.js";
import { type BatchToValue, type SerializedSetup, serializeSetup } from "../jobs/value-batch.js";
import { ROWS_PER_BATCH } from "../projection/book/rows.js";
import { ENGINE } from "../quotes/engine.js";
import { type LoadedRequest, loadRequest } from "./request.js";
import { RowMatching } from "./row-matching.js";
import type { Run } from "./runs.js";

/** What one process keeps of a run while it works on that run's batches. */
export interface OpenRun extends LoadedRequest {
  serialized: SerializedSetup;
  matching: RowMatching | undefined;
}

export async function openRun(reader: Reader, { id, request }: Run): Promise<OpenRun> {
  const loaded = await loadRequest(reader, request);
  const matching = loaded.opening && (await RowMatching.of(reader, loaded.opening, loaded));
  return { ...loaded, matching, serialized: serializeSetup(id, ENGINE, loaded.setup) };
}

/** The portfolio's own batches come first, and then those of any opening book. */
export async function batchOf(
  pool: pg.Pool,
  { opening, matching, ...closing }: OpenRun,
  ordinal: number,
): Promise<BatchToValue> {
  const later = ordinal - closing.content.parts.length;
  const [{ portfolio, content }, own] = opening && later >= 0 ? [opening, later] : [closing, ordinal];
  const rows = await checkedBatch(pool, portfolio.position, own, content.parts[own]);
  return later >= 0
    ? { rows, fates: matching?.fatesOf(JSON.parse(rows)) }
    : { rows, earlier: matching?.earlierRows(own) };
}

/** A policy's id is personal data, and a refusal goes into the log. So the refusal names the policy by its place. */
export function withPlace(error: unknown, { content }: OpenRun, ordinal: number): unknown {
  if (!(error instanceof Refusal) || typeof error.details.index !== "number") return error;
  const later = ordinal - content.parts.length;
  const place = (later < 0 ? ordinal : later) * ROWS_PER_BATCH + error.details.index + 1;
  const where = `Policy ${place} of the ${later < 0 ? "" : "opening "}portfolio, in its order`;
  return new Refusal(error.code, `${where}: ${error.message}`, error.field);
}
