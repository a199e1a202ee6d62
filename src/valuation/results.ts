import { at } from "../base/lists.js";
import { Refusal } from "../base/refusal.js";
import { ACTORS } from "../catalog/actors.js";
import { canonicalJson } from "../catalog/canonical.js";
import { commitBatches, dropBatch, notesOf } from "../catalog/log/batches.js";
import { attachmentOf } from "../catalog/log/entries.js";
import { write } from "../catalog/log/log.js";
import { subjectOf } from "../catalog/log/log-item.js";
import type { Reader } from "../catalog/reader.js";
import type { Pin, Version } from "../catalog/versions/version.js";
import { nameOf, pinOf } from "../catalog/versions/version.js";
import type { BatchNotes } from "../jobs/value-batch.js";
import { closingDayAfter } from "../pricing/plan/dates.js";
import { monthsInStep } from "../projection/assumptions.js";
import { addRemarks, type Remarks } from "../projection/book/remarks.js";
import { ROWS_PER_BATCH } from "../projection/book/rows.js";
import { addSums, type BatchSums, type ScenarioSums } from "../projection/book/sums.js";
import { netOf, type StepFlows } from "../projection/flows.js";
import { type GuaranteeValue, guaranteeValueOf } from "../projection/savings/guarantees.js";
import { ENGINE } from "../quotes/engine.js";
import { requireConvertible } from "./currency.js";
import type { LoadedRequest } from "./request.js";
import { BASE, loadRequest } from "./request.js";
import type { PinnedReserve } from "./reserve-bases.js";
import type { Run } from "./runs.js";
import { appendEnd, findRun } from "./runs.js";

/** What a run's last entry holds the hash of. Nothing in it depends on when or where the work was done. */
export interface Results extends Omit<BatchSums, "paths"> {
  engine: string;
  date: string;
  versions: Pin[];
  /** The hash of each batch's values by policy. Those of an opening book follow, and are empty. The name is that of the stored format. */
  parts: string[];
  /** The engine graunt/1 made none. */
  remarks?: Remarks;
  /** For each scenario, the uses of its overrides. */
  overrides?: string[][];
  guarantees?: GuaranteeValue;
}

export async function finishRun(reader: Reader, run: Run): Promise<void> {
  const { prisma } = reader.catalog.db;
  const loaded = await loadRequest(reader, run.request);
  // An earlier release may have queued the run.
  requireConvertible(loaded);
  const [hashes, remarks, products]: [string[], Remarks, Set<string>] = [[], {}, new Set()];
  const uses = loaded.setup.scenarios.map(() => new Set<string>());
  const closingBatches = loaded.content.parts.length;
  let total: BatchSums | undefined;
  for await (const { ordinal, notes } of notesOf(prisma, run.position)) {
    const batch: BatchNotes = JSON.parse(notes);
    // A batch that was valued before an upgrade is valued again.
    const hasEarlierRows = batch.sums.scenarios.some(({ presentValues }) => presentValues.excessReturns === undefined);
    if (batch.engine !== ENGINE || !batch.overrides || hasEarlierRows) {
      await dropBatch(prisma, run.position, ordinal);
      continue;
    }
    total = total ? addSums(total, batch.sums) : batch.sums;
    addRemarks(
      remarks,
      batch.remarks,
      (ordinal < closingBatches ? ordinal : ordinal - closingBatches) * ROWS_PER_BATCH,
    );
    for (const [index, own] of batch.overrides.entries()) for (const use of own) at(uses, index).add(use);
    for (const name of batch.products) products.add(name);
    hashes.push(batch.hash);
  }
  // Another process has finished it meanwhile, or some batches are to be valued again.
  if (!total || hashes.length !== closingBatches + (loaded.opening?.content.parts.length ?? 0)) return;
  const { versions } = await loadRequest(reader, run.request, products);
  const { date } = run.request;
  const overrides = uses.map((own) => [...own].sort());
  const { paths, ...sums } = total;
  const results: Results = {
    ...sums,
    guarantees: paths && guaranteeValueOf(paths),
    engine: ENGINE,
    date,
    versions: versions.map(pinOf),
    parts: hashes,
    remarks,
    overrides,
  };
  await write(reader, async (next) => {
    if ((await findRun(reader, run.id)).end) return;
    appendEnd(next, run, ACTORS.server, "DONE", `Valuation ${run.id} is done.`, canonicalJson(results));
    await commitBatches(next.db, run.position, run.position, hashes.length);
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

export interface DatedFlows extends StepFlows {
  step: number;
  /** The months from the valuation date to the step's first day, and that day. */
  month: number;
  date: string;
}

export interface NamedScenario extends ScenarioSums {
  name: string;
  cashFlows: DatedFlows[];
  /** Of the net present value, from the base's. */
  change: number;
}

/** The base first. */
export function namedScenarios({ request }: Run, { setup }: LoadedRequest, { scenarios }: Results): NamedScenario[] {
  return scenarios.map((sums, index) => ({
    ...sums,
    name: request.scenarios[index - 1]?.name ?? BASE,
    cashFlows: sums.cashFlows.map((flows, step) => {
      const month = step * monthsInStep(at(setup.scenarios, index));
      return { ...flows, step, month, date: closingDayAfter(request.date, month) };
    }),
    change: netOf(sums.presentValues) - netOf(at(scenarios, 0).presentValues),
  }));
}

/** Every version that the results rest on, or before those exist every version that they may rest on. */
export function versionsOfRun({ versions }: LoadedRequest, results?: Results): Version[] {
  const used = results && new Set(results.versions.map(nameOf));
  return versions.filter((version) => !used || used.has(nameOf(version)));
}

export interface NamedReserve {
  name: string;
  total: number;
  basis: PinnedReserve;
}

export const namedReserves = ({ request }: Run, totals: readonly number[] = []): NamedReserve[] =>
  (request.reserves ?? []).map((basis, index) => ({ name: basis.name, total: at(totals, index), basis }));
