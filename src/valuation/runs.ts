import { Refusal } from "../base/refusal.js";
import { sha256 } from "../catalog/canonical.js";
import { dropBatches, ordinalsAt } from "../catalog/log/batches.js";
import { entriesOf } from "../catalog/log/entries.js";
import type { NextEntry } from "../catalog/log/log.js";
import { write } from "../catalog/log/log.js";
import type { Entry } from "../catalog/log/log-item.js";
import { idOfEntry, subjectOf, VALUATION_ACTIONS } from "../catalog/log/log-item.js";
import type { Reader } from "../catalog/reader.js";
import { type RunRequest, requestSchema } from "./request.js";

/** A run is two entries of the log: its start, and its end. The queue holds nothing that cannot be told from those. */

export type Ending = "DONE" | "FAILED" | "CANCELLED";
const ENDINGS: readonly Ending[] = ["DONE", "FAILED", "CANCELLED"];

export interface Run {
  id: string;
  position: number;
  request: RunRequest;
  start: Entry;
  end?: Entry;
  ending?: Ending;
}

/** Oldest first. */
export async function allRuns(reader: Reader): Promise<Run[]> {
  reader.mayChange();
  const epoch = await reader.epoch();
  return epoch.once("valuations", async () => {
    const runs = new Map<number, Run>();
    for (const entry of await entriesOf(
      reader.catalog.db.prisma,
      Object.values(VALUATION_ACTIONS),
      0,
      epoch.position,
    )) {
      const { position, action } = entry;
      const ending = ENDINGS.find((each) => VALUATION_ACTIONS[each] === action);
      const request = ending ? undefined : requestSchema.safeParse(subjectOf(entry)).data;
      if (request) runs.set(position, { id: idOfEntry(entry), position, request, start: entry });
      else Object.assign(runs.get(Number(subjectOf(entry).started)) ?? {}, { end: entry, ending });
    }
    return [...runs.values()];
  });
}

export async function findRun(reader: Reader, id: string, field = "id"): Promise<Run> {
  const run = (await allRuns(reader)).find((each) => each.id === id);
  if (!run) throw new Refusal("NOT_FOUND", `There is no valuation "${id.slice(0, 100)}".`, field);
  return run;
}

export function appendEnd(
  next: NextEntry,
  run: Run,
  actor: string,
  ending: Ending,
  reason: string,
  attachment?: string,
): void {
  const subject = {
    started: run.position,
    portfolio: run.request.portfolio,
    attachmentHash: attachment && sha256(attachment),
  };
  next.append({ actor, action: VALUATION_ACTIONS[ending], reason, subject, stored: { attachment } });
}

/** A run that has ended stays as it is. */
export async function stopRun(
  reader: Reader,
  actor: string,
  id: string,
  ending: Exclude<Ending, "DONE">,
  reason: string,
): Promise<Run> {
  await write(reader, async (next) => {
    const run = await findRun(reader, id);
    if (run.end) return;
    appendEnd(next, run, actor, ending, reason);
    await dropBatches(next.db, [run.position]);
  });
  return findRun(reader, id);
}

export function batchesDone({ catalog }: Reader, { position }: Run): Promise<number[]> {
  return ordinalsAt(catalog.db.pool, position);
}
