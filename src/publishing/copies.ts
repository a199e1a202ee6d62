import { badInput } from "../base/refusal.js";
import type { Audience } from "../catalog/access/audiences.js";
import type { Reader } from "../catalog/reader.js";
import { descriptorOf } from "../catalog/versions/content.js";
import type { KeyOfType } from "../catalog/versions/version.js";
import { nameOf, type Pin, type VersionName } from "../catalog/versions/version.js";

/** What is copied from a STAFF version stays STAFF, unless its author names an audience. */

/**
 * The audience of a key that receives a copy of the confidential `original`. A key that is already public is refused
 * instead, because making it STAFF would hide all its earlier versions too. `field` is where the author can decide.
 */
export async function audienceOfCopy(
  reader: Reader,
  target: KeyOfType,
  original: VersionName,
  field: string,
): Promise<Audience> {
  const { audiences } = await reader.epoch();
  if (audiences.of(target) === "STAFF" || (await reader.unrestrictedHistory(target.type, target.key)).length === 0)
    return "STAFF";
  throw badInput(
    field,
    `These values come from ${nameOf(original)}, which only staff may see, and "${target.key}" is public. Give the audience PUBLIC in ${field} to publish them to everyone, or STAFF to hide every version of "${target.key}".`,
  );
}

/**
 * The STAFF version that new content was built from, or that holds this very content while no public version does.
 * The hash recognises a copy that does not say where it came from, such as a table that was exported and imported.
 */
export async function confidentialOriginal(
  reader: Reader,
  { type, hash }: Pick<Pin, "type" | "hash">,
  builtFrom: readonly VersionName[] = [],
): Promise<VersionName | undefined> {
  const { audiences } = await reader.epoch();
  if (!audiences.last || descriptorOf(type).staffOnly) return undefined;
  const parent = builtFrom.find((each) => audiences.of(each) === "STAFF");
  if (parent) return parent;
  const rows = await reader.catalog.db.prisma.version.findMany({
    where: { type, hash },
    select: { key: true, version: true },
    orderBy: { position: "asc" },
  });
  const twins = rows.map((row) => ({ type, ...row }));
  return twins.every((twin) => audiences.hides(twin))
    ? twins.find((twin) => audiences.of(twin) === "STAFF")
    : undefined;
}
