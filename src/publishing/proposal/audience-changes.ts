import type { Reader } from "../../catalog/reader.js";
import { nameOf } from "../../catalog/versions/version.js";
import type { Preview } from "./preview.js";
import { versionBefore } from "./version-before.js";

/** What a proposal changes about who sees what, in words for its approver. */
export async function audienceChangesOf(reader: Reader, { body, versions }: Preview): Promise<string[]> {
  const settings = body.steps.flatMap(({ audience }) => audience ?? []);
  const changes = settings.map((set) =>
    "version" in set
      ? `${nameOf(set)} is hidden until ${set.hiddenUntil}.`
      : `${set.type} "${set.key}" becomes ${set.audience}.`,
  );
  for (const change of versions.filter(({ proposed }) => proposed.type === "Product")) {
    const name = nameOf({ ...change.proposed, version: change.number });
    const before = await versionBefore(reader, change);
    const until = before && reader.hiddenUntil(before);
    if (until && !settings.some((set) => "version" in set && nameOf(set) === name))
      changes.push(
        `${name} is not hidden, although it replaces version ${before.version}, which is hidden until ${until}.`,
      );
  }
  return changes;
}
