import type { Notice } from "../base/notice.js";
import type { Reader } from "../catalog/reader.js";
import { distinctVersions } from "../catalog/refs.js";
import { dayOf } from "../catalog/text.js";
import { nameOf, type Version } from "../catalog/version.js";
import { lineageOf } from "./lineage.js";

/** The versions that a table's recipe read. */
async function parentsOf(reader: Reader, version: Version): Promise<Version[]> {
  if (version.type !== "Table") return [];
  const { parents } = reader.catalog;
  const known = parents.get(version.position);
  if (known) return known;
  const pins = (await lineageOf(reader, version))?.versions ?? [];
  const found = await Promise.all(
    pins.map(async (pin) => (await reader.history(pin.type, pin.key))[pin.version - 1]?.version ?? []),
  );
  // A draft's position names another draft in the next request.
  if (version.position > 0) parents.set(version.position, found.flat());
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

/** One notice for each withdrawn version among these, and among those that they were built from. */
export async function withdrawalNotices(reader: Reader, versions: readonly Version[]): Promise<Notice[]> {
  const notices = await Promise.all(
    (await withAncestors(reader, versions)).map(async (version) => {
      const withdrawal = await reader.withdrawal(version);
      if (!withdrawal) return [];
      const role = versions.some(({ position }) => position === version.position)
        ? ""
        : ", from which a table used here was built,";
      const message = `${nameOf(version)}${role} was withdrawn on ${dayOf(withdrawal.at)}: ${withdrawal.reason}`;
      return [{ code: "VERSION_WITHDRAWN", message }];
    }),
  );
  return notices.flat();
}
