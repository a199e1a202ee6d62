import { workerData } from "piscina";
import { ColumnCache } from "../actuarial/column-cache.js";
import { type ReplayBatch, replayBatch } from "../audit/replay-batch.js";
import { Refusal } from "../base/refusal.js";
import { type JobName, runJob } from "../jobs/jobs.js";
import { packed, unpacked } from "../jobs/packing.js";
import type { LargeRequest } from "./large-request.js";

export type Task = { name: JobName; input: unknown } | { request: LargeRequest } | { replay: ReplayBatch };

export type Outcome = { result: unknown } | { refusal: Pick<Refusal, "code" | "message" | "field" | "details"> };

const cache = new ColumnCache();

// The workbook library prints remarks on number formats, which would break up the JSON log.
console.error = () => {};

export default async function work(task: Task): Promise<Outcome> {
  try {
    if ("name" in task) return { result: packed(await runJob(cache, task.name, Object(unpacked(task.input)))) };
    if ("replay" in task) return { result: await replayBatch(task.replay, cache) };
    // Imported late, so that a thread that only computes holds neither Prisma nor the schema.
    const { answerLarge } = await import("./large-request.js");
    return { result: await answerLarge(task.request, workerData, cache) };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { refusal: { code: error.code, message: error.message, field: error.field, details: error.details } };
  }
}
