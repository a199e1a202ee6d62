import { withdrawalNotices } from "../audit/withdrawals.js";
import { at } from "../base/lists.js";
import type { Notice } from "../base/notice.js";
import { Refusal } from "../base/refusal.js";
import { canonicalJson } from "../catalog/canonical.js";
import { attachmentOf } from "../catalog/entries.js";
import { ACTORS } from "../catalog/keys.js";
import { write } from "../catalog/log.js";
import { subjectOf } from "../catalog/log-item.js";
import { notesOf, settleParts } from "../catalog/parts.js";
import type { Reader } from "../catalog/reader.js";
import type { Pin } from "../catalog/version.js";
import { pinOf } from "../catalog/version.js";
import type { PartNotes } from "../jobs/value-part.js";
import { monthsInStep } from "../projection/assumptions.js";
import type { PartSums, ScenarioSums } from "../projection/book/value-part.js";
import { addSums } from "../projection/book/value-part.js";
import { netOf } from "../projection/flows.js";
import { ENGINE } from "../quotes/engine.js";
import { unusedRoleNotices } from "./assumption-sets.js";
import type { LoadedRequest } from "./request.js";
import { BASE, loadRequest } from "./request.js";
import type { Run } from "./runs.js";
import { appendEnd, findRun } from "./runs.js";
/** What a run's last entry holds the hash of. Nothing in it depends on when or where the work was done. */
export interface Results extends PartSums {
  engine: string;
  date: string;
  versions: Pin[];
  /** The hash of each part's values by policy. */
  parts: string[];
}

export async function finishRun(reader: Reader, run: Run): Promise<void> {
  const { versions, parts: expected } = await loadRequest(reader, run.request);
  const parts: string[] = [];
  let total: PartSums | undefined;
  for await (const { notes } of notesOf(reader.catalog.db.prisma, run.position)) {
    const { hash, sums }: PartNotes = JSON.parse(notes);
    total = total ? addSums(total, sums) : sums;
    parts.push(hash);
  }
  // Another process has finished it meanwhile.
  if (!total || parts.length !== expected.length) return;
  const results: Results = { ...total, engine: ENGINE, date: run.request.date, versions: versions.map(pinOf), parts };
  await write(reader, async (next) => {
    if ((await findRun(reader, run.id)).end) return;
    appendEnd(next, run, ACTORS.server, "DONE", `Valuation ${run.id} is done.`, canonicalJson(results));
    await settleParts(next.db, run.position, run.position, parts.length);
  });
}

export async function resultsOf(reader: Reader, { id, end, ending }: Run): Promise<Results | undefined> {
  if (!end || ending !== "DONE") return undefined;
  const epoch = await reader.epoch();
  return epoch.once(`results ${id}`, async () =>
    JSON.parse(await attachmentOf(reader.catalog.db.prisma, end, "The stored result")),
  );
}

export async function doneResults(reader: Reader, run: Run): Promise<Results> {
  const results = await resultsOf(reader, run);
  if (!results) throw new Refusal("CONFLICT", `Valuation ${run.id} is not done, so it has no values.`, "id");
  return results;
}

export const hashOfRun = ({ end, ending }: Run): string | undefined =>
  end && ending === "DONE" ? String(subjectOf(end).attachmentHash) : undefined;

export interface NamedScenario extends ScenarioSums {
  name: string;
  stepMonths: number;
  /** Of the net present value, from the base's. */
  change: number;
}

/** The base first. */
export function namedScenarios({ request }: Run, { setup }: LoadedRequest, { scenarios }: Results): NamedScenario[] {
  return scenarios.map((sums, index) => ({
    ...sums,
    name: request.scenarios[index - 1]?.name ?? BASE,
    stepMonths: monthsInStep(at(setup.scenarios, index)),
    change: netOf(sums.presentValues) - netOf(at(scenarios, 0).presentValues),
  }));
}

export async function noticesOf(reader: Reader, { setup, versions }: LoadedRequest): Promise<Notice[]> {
  const own = setup.scenarios.flatMap((assumptions) => unusedRoleNotices(assumptions, Object.values(setup.products)));
  return [
    ...new Map(own.map((notice) => [notice.message, notice])).values(),
    ...(await withdrawalNotices(reader, versions)),
  ];
}
