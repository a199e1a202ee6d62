import { ColumnCache } from "../actuarial/column-cache.js";
import { Refusal } from "../base/refusal.js";
import { type JobName, packed, runJob, unpacked } from "../jobs/jobs.js";

export interface Task {
  name: JobName;
  input: unknown;
}

export type Outcome = { result: unknown } | { refusal: Pick<Refusal, "code" | "message" | "field" | "details"> };

const cache = new ColumnCache();

// The workbook library prints remarks on number formats, which would break up the JSON log.
console.error = () => {};

export default async function work({ name, input }: Task): Promise<Outcome> {
  try {
    return { result: packed(await runJob(cache, name, Object(unpacked(input)))) };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { refusal: { code: error.code, message: error.message, field: error.field, details: error.details } };
  }
}
