import { z } from "zod";
import type { TableContent } from "../../actuarial/table-content.js";
import type { OtherTable, TableSpec, View } from "../../actuarial/view.js";
import { canonicalJson } from "../canonical.js";
import { findPinned, type VersionSource } from "./history.js";
import { type PinnedTable, type PinnedView, viewByContent } from "./pinned-table.js";
import { type Pin, pinOf, type Version } from "./version.js";
import type { NamingView } from "./view-names.js";
import { lookedUp, renamed, viewSchemaOf } from "./view-names.js";

/** How inputs name stored versions, and how those names become pinned content. */

export const refSchema = z.object({ key: z.string(), version: z.int32().optional() });
export type Ref = z.output<typeof refSchema>;

export const productRefSchema = refSchema.extend({ on: z.iso.date().optional() });

export const viewSchema = viewSchemaOf(refSchema);
export type ViewRef = z.output<typeof viewSchema>;

export const tableRefSchema = refSchema.extend({ view: viewSchema.optional() }).strict();
export type TableRef = z.output<typeof tableRefSchema>;

export const refOf = ({ key, version }: Pin): Ref => ({ key, version });

export const pinView = (source: VersionSource, view: ViewRef = {}): Promise<PinnedView> =>
  lookedUp(view, async (ref, field) => pinOf(await source.find("Table", ref, field)));

export async function pinTable(source: VersionSource, ref: TableRef, field: string): Promise<PinnedTable> {
  return { table: pinOf(await source.find("Table", ref, field)), view: await pinView(source, ref.view) };
}

/** A reference that gives the same table at any later time. */
export const tableRefOf = ({ table, view }: PinnedTable): TableRef => ({ ...refOf(table), view: renamed(view, refOf) });

export interface LoadedTable {
  spec: TableSpec;
  /** The table itself, then those that its view names. */
  versions: Version[];
}

function viewOf({ blend, splice, ...own }: NamingView<TableContent>): View {
  const other = ({ table, view }: NonNullable<typeof blend | typeof splice>): OtherTable => ({
    content: table,
    view: view && viewOf(view),
  });
  return {
    ...own,
    blend: blend && { ...other(blend), weight: blend.weight },
    splice: splice && { ...other(splice), fromAge: splice.fromAge },
  };
}

export async function loadView(source: VersionSource, version: Version, view: PinnedView): Promise<LoadedTable> {
  const content = await source.content("Table", version);
  if (Object.keys(view).length === 0) return { spec: { id: version.hash, content }, versions: [version] };

  const versions = [version];
  const loaded = await lookedUp(view, async (pin) => {
    const other = await findPinned(source, pin, "view");
    versions.push(other);
    return source.content("Table", other);
  });
  return { spec: { id: version.hash + canonicalJson(viewByContent(view)), content, view: viewOf(loaded) }, versions };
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
