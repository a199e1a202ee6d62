import { z } from "zod";
import type { TableContent } from "../actuarial/table-content.js";
import type { TableSpec } from "../actuarial/view.js";
import { decimal } from "../base/input.js";
import { canonicalJson } from "./canonical.js";
import { findPinned, type VersionSource } from "./history.js";
import {
  type Pin,
  type PinnedTable,
  type PinnedView,
  pinOf,
  type Version,
  viewByContent,
  viewNumbers,
} from "./version.js";

/** How inputs name stored versions, and how those names become pinned content. */

export const refSchema = z.object({ key: z.string(), version: z.int32().optional() });
export type Ref = z.output<typeof refSchema>;

export const productRefSchema = refSchema.extend({ on: z.iso.date().optional() });

export const viewSchema = z.strictObject({
  ...viewNumbers,
  improvement: refSchema.optional(),
  blend: z.strictObject({ table: refSchema, weight: decimal }).optional(),
});
export type ViewRef = z.output<typeof viewSchema>;

export const tableRefSchema = refSchema.extend({ view: viewSchema.optional() }).strict();
export type TableRef = z.output<typeof tableRefSchema>;

export const refOf = ({ key, version }: Pin): Ref => ({ key, version });

export async function pinView(
  source: VersionSource,
  { improvement, blend, ...numbers }: ViewRef = {},
): Promise<PinnedView> {
  const view: PinnedView = numbers;
  if (improvement) view.improvement = pinOf(await source.find("Table", improvement, "view.improvement"));
  if (blend)
    view.blend = { table: pinOf(await source.find("Table", blend.table, "view.blend.table")), weight: blend.weight };
  return view;
}

export async function pinTable(source: VersionSource, ref: TableRef, field: string): Promise<PinnedTable> {
  return { table: pinOf(await source.find("Table", ref, field)), view: await pinView(source, ref.view) };
}

/** A reference that gives the same table at any later time. */
export function tableRefOf({ table, view: { improvement, blend, ...numbers } }: PinnedTable): TableRef {
  return {
    ...refOf(table),
    view: {
      ...numbers,
      improvement: improvement && refOf(improvement),
      blend: blend && { ...blend, table: refOf(blend.table) },
    },
  };
}

export interface LoadedTable {
  spec: TableSpec;
  /** The table itself, then those that its view names. */
  versions: Version[];
}

export async function loadView(source: VersionSource, version: Version, view: PinnedView): Promise<LoadedTable> {
  const content = await source.content("Table", version);
  if (Object.keys(view).length === 0) return { spec: { id: version.hash, content }, versions: [version] };

  const { improvement, blend, ...numbers } = view;
  const versions = [version];
  const contentOf = async (pin: Pin): Promise<TableContent> => {
    const other = await findPinned(source, pin, "view");
    versions.push(other);
    return source.content("Table", other);
  };
  const loaded = {
    ...numbers,
    blend: blend && { content: await contentOf(blend.table), weight: blend.weight },
    improvement: improvement && (await contentOf(improvement)),
  };
  return {
    spec: { id: version.hash + canonicalJson(viewByContent(view)), content, view: loaded },
    versions,
  };
}

export async function loadPinned(source: VersionSource, { table, view }: PinnedTable): Promise<LoadedTable> {
  return loadView(source, await findPinned(source, table, "table"), view);
}

export async function loadTable(source: VersionSource, ref: TableRef, field: string): Promise<LoadedTable> {
  return loadView(source, await source.find("Table", ref, field), await pinView(source, ref.view));
}

export function distinctVersions(versions: readonly Version[]): Version[] {
  return versions.length < 2
    ? [...versions]
    : [...new Map(versions.map((version) => [version.position, version])).values()];
}

export const productTablesSchema = z.array(z.object({ role: z.string(), table: tableRefSchema }));
