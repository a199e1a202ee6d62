import type { Notice } from "../base/notice.js";
import { refusalOf } from "../base/refusal.js";
import type { Epoch } from "../catalog/catalog.js";
import type { Reader } from "../catalog/reader.js";
import { dayOf } from "../catalog/text.js";
import { numbered } from "../catalog/versions/history.js";
import { distinctVersions } from "../catalog/versions/refs.js";
import { nameOf, type Version, type Withdrawal } from "../catalog/versions/version.js";
import type { AnswerProblem } from "../pricing/problems.js";
import { phrase } from "../pricing/wording/phrase.js";
import { ENGLISH } from "../pricing/wording/wording.js";
import { type Provenance, versionsIn } from "../quotes/basis.js";
import { builtFrom } from "./lineage.js";

/** The versions that a table's recipe read. */
async function parentsOf(reader: Reader, version: Version): Promise<Version[]> {
  if (version.type !== "Table") return [];
  const { parents } = reader.catalog;
  const pins = parents.get(version) ?? (await builtFrom(reader, version));
  parents.set(version, pins);
  const found = await Promise.all(
    pins.map(async (pin) => numbered(await reader.unrestrictedHistory(pin.type, pin.key), pin.version)?.version ?? []),
  );
  return found.flat();
}

async function withAncestors(reader: Reader, versions: readonly Version[]): Promise<Version[]> {
  const all = new Map<number, Version>();
  for (let generation = distinctVersions(versions); generation.length > 0; ) {
    for (const version of generation) all.set(version.position, version);
    const parents = await Promise.all(generation.map((version) => parentsOf(reader, version)));
    generation = distinctVersions(parents.flat()).filter(({ position }) => !all.has(position));
  }
  return [...all.values()];
}

export interface Withdrawn {
  withdrawal: Withdrawal;
  message: string;
}

/** The withdrawn versions among these, and among those that they were built from. */
export async function withdrawnAmong(reader: Reader, versions: readonly Version[]): Promise<Withdrawn[]> {
  const withdrawn = await Promise.all(
    (await withAncestors(reader, versions)).map(async (version) => {
      const withdrawal = await reader.withdrawal(version);
      if (!withdrawal) return [];
      const role = versions.some(({ position }) => position === version.position)
        ? ""
        : ", from which a table used here was built,";
      return [
        {
          withdrawal,
          message: reader.sees(version)
            ? `${nameOf(version)}${role} was withdrawn on ${dayOf(withdrawal.at)}: ${withdrawal.reason}`
            : "A version that this rests on has been withdrawn.",
        },
      ];
    }),
  );
  return withdrawn.flat();
}

export async function withdrawalNotices(reader: Reader, versions: readonly Version[]): Promise<Notice[]> {
  return (await withdrawnAmong(reader, versions)).map(({ message }) => ({ code: "VERSION_WITHDRAWN", message }));
}

/** The quotes of one product share their provenance, so it is checked once for each epoch. */
const checkedInEpoch = new WeakMap<Provenance, Epoch>();

/** Nothing is sold on a version that has been withdrawn, or on a table that was built from one. */
export async function requireNotWithdrawn(reader: Reader, provenance: Provenance, wording = ENGLISH): Promise<void> {
  reader.mayChange();
  const epoch = await reader.epoch();
  if (checkedInEpoch.get(provenance) === epoch) return;
  const withdrawn = await withdrawnAmong(reader, versionsIn(provenance));
  if (withdrawn.length === 0) return void checkedInEpoch.set(provenance, epoch);
  const outcome = wording.say(phrase("This product cannot be sold as it stands."));
  const detail = withdrawn.map((each) => each.message).join(" ");
  const words = wording.translates ? { message: outcome, detail } : { message: `${outcome} ${detail}` };
  const problem: AnswerProblem = { field: "product", code: "WITHDRAWN", ...words };
  throw refusalOf([problem], "CONFLICT");
}
