import type { ColumnCache } from "../actuarial/column-cache.js";
import { refusalText } from "../base/refusal.js";
import { describeDifferences, replay } from "../quotes/replay.js";
import { type KeptVersion, VersionsSoFar } from "./versions-so-far.js";
/** Records to replay with all that they need, as plain data, so that a worker thread can do it. */
export interface ReplayBatch {
  receipts: string[];
  versions: KeptVersion[];
}

/** Why each receipt does not replay, or "" where it does. */
export async function replayBatch({ receipts, versions }: ReplayBatch, cache: ColumnCache): Promise<string[]> {
  const source = new VersionsSoFar();
  for (const kept of versions.toSorted((a, b) => a.version.position - b.version.position)) source.add(kept);
  const context = { source, cache, spend() {}, allowFrequency() {} };
  const reasons: string[] = [];
  for (const receipt of receipts)
    reasons.push(
      await replay(context, receipt).then(({ differences }) => describeDifferences(differences), refusalText),
    );
  return reasons;
}

const RECEIPTS_PER_BATCH = 250;
const BATCHES_UNDER_WAY = 8;

export interface Mismatch {
  position: number;
  message: string;
}

/** Gathers records into batches to replay, and makes the verifier wait while enough batches are under way. */
export class Replays {
  readonly mismatches: Mismatch[] = [];
  #records: { position: number; name: string; receipt: string }[] = [];
  #versions = new Set<KeptVersion>();
  readonly #underWay: Promise<Mismatch[]>[] = [];

  constructor(private readonly run: (batch: ReplayBatch) => Promise<string[]>) {}

  async add(position: number, name: string, receipt: string, versions: readonly KeptVersion[]): Promise<void> {
    for (const version of versions) this.#versions.add(version);
    if (this.#records.push({ position, name, receipt }) === RECEIPTS_PER_BATCH) await this.#send(BATCHES_UNDER_WAY);
  }

  finish(): Promise<void> {
    return this.#send(0);
  }

  async #send(leftUnderWay: number): Promise<void> {
    const [records, versions] = [this.#records, [...this.#versions]];
    [this.#records, this.#versions] = [[], new Set()];
    if (records.length > 0) {
      const done = this.run({ receipts: records.map(({ receipt }) => receipt), versions }).then((reasons) =>
        records.flatMap(({ position, name }, index) =>
          reasons[index] ? { position, message: `${name} does not replay: ${reasons[index]}.` } : [],
        ),
      );
      // A failure is reported later, when this batch is awaited.
      done.catch(() => {});
      this.#underWay.push(done);
    }
    while (this.#underWay.length > leftUnderWay) this.mismatches.push(...((await this.#underWay.shift()) ?? []));
  }
}
