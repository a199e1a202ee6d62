import { descriptorOf } from "../../catalog/versions/content.js";
import { findPinned, type VersionSource } from "../../catalog/versions/history.js";
import type { Version } from "../../catalog/versions/version.js";

export interface Change {
  /** A cell, as "age 60", or a path, as "terms.interest". */
  field: string;
  before: string | null;
  after: string | null;
}

/** The text of each value of a version, by the value's name. */
async function valuesOf(source: VersionSource, version: Version | undefined): Promise<Map<string, string>> {
  if (!version) return new Map();
  const descriptor = descriptorOf(version.type);
  const content = await source.content(version.type, version);
  const values = new Map(descriptor.fields(content));
  for (const [prefix, pin] of Object.entries(descriptor.comparedWith?.(content) ?? {}))
    for (const [name, text] of await valuesOf(source, await findPinned(source, pin, prefix)))
      values.set(`${prefix}.${name}`, text);
  return values;
}

export const sideBySide = (old: ReadonlyMap<string, string>, now: ReadonlyMap<string, string>): Change[] =>
  [...new Set([...now.keys(), ...old.keys()])].map((field) => ({
    field,
    before: old.get(field) ?? null,
    after: now.get(field) ?? null,
  }));

/** Every value that differs. With no version before, all the values do. */
export async function differencesBetween(
  source: VersionSource,
  before: Version | undefined,
  after: Version,
): Promise<Change[]> {
  const values = sideBySide(await valuesOf(source, before), await valuesOf(source, after));
  const heading = before
    ? (["title", "source"] as const).map((field) => ({ field, before: before[field], after: after[field] }))
    : [];
  return [...heading, ...values].filter((change) => change.before !== change.after);
}
