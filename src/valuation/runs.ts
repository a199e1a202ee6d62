import type { ColumnCache } from "../actuarial/column-cache.js";
import { Refusal } from "../base/refusal.js";
import { sha256 } from "../catalog/canonical.js";
import { dropBatches, ordinalsAt } from "../catalog/log/batches.js";
import { entriesOf } from "../catalog/log/entries.js";
import type { NextEntry } from "../catalog/log/log.js";
import { write } from "../catalog/log/log.js";
import type { Entry } from "../catalog/log/log-item.js";
import { idOfEntry, subjectOf, VALUATION_ACTIONS } from "../catalog/log/log-item.js";
import type { Reader } from "../catalog/reader.js";
import { requireText } from "../catalog/text.js";
import { nameOf } from "../catalog/versions/version.js";
import { currenciesOfRun, requireOneCurrency } from "./currency.js";
import { requireRows } from "./portfolios.js";
import type { RunInput, RunRequest } from "./request.js";
import { checkScenarios, inputHashOf, loadRequest, pinRequest, requestSchema } from "./request.js";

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

export async function findRun(reader: Reader, id: string): Promise<Run> {
  const run = (await allRuns(reader)).find((each) => each.id === id);
  if (!run) throw new Refusal("NOT_FOUND", `There is no valuation "${id.slice(0, 100)}".`, "id");
  return run;
}

async function retried(reader: Reader, input: RunInput): Promise<Run | undefined> {
  const run = (await allRuns(reader)).find(({ request }) => request.idempotencyKey === input.idempotencyKey);
  if (!run || run.request.inputHash === inputHashOf(input)) return run;
  throw new Refusal(
    "CONFLICT",
    `This idempotencyKey started valuation ${run.id}, with another input.`,
    "idempotencyKey",
  );
}

export async function startRun(reader: Reader, cache: ColumnCache, actor: string, input: RunInput): Promise<Run> {
  requireText("idempotencyKey", input.idempotencyKey, 200);
  const earlier = await retried(reader, input);
  if (earlier) return earlier;
  const request = await pinRequest(reader, input);
  const loaded = await loadRequest(reader, request);
  requireOneCurrency(currenciesOfRun(loaded));
  checkScenarios(request, loaded.setup, cache);
  const id = await write(reader, async ({ append }) => {
    await requireRows(reader, request.portfolio, "portfolio");
    const reason = `Values ${nameOf(request.portfolio)} on ${request.date}.`;
    return (
      (await retried(reader, input))?.id ??
      idOfEntry(append({ actor, action: VALUATION_ACTIONS.start, reason, subject: request }))
    );
  });
  return findRun(reader, id);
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
