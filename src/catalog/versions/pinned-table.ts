import { z } from "zod";
import { type Pin, pinSchema } from "./version.js";
import { type NamingView, namesIn, renamed, viewSchemaOf } from "./view-names.js";

export type PinnedView = NamingView<Pin>;

/** One version of a table, seen through a view whose other tables are pinned too. */
export interface PinnedTable {
  table: Pin;
  view: PinnedView;
}

/** A table as a product or an assumption set uses it, under a role such as "mortality". */
export type TableInRole = PinnedTable & { role: string };
export const tablesInRoles = z.array(z.object({ role: z.string(), table: pinSchema, view: viewSchemaOf(pinSchema) }));

/** The pin of the table itself, then the pins of the tables that its view names. */
export const pinsIn = ({ table, view }: PinnedTable): Pin[] => [table, ...namesIn(view).map(({ name }) => name)];

/** A view by content alone: each table that the view names is replaced by its hash. */
export const viewByContent = (view: PinnedView): object => renamed(view, ({ hash }) => hash);

export const tablesByContent = (tables: readonly TableInRole[]): object[] =>
  tables.map(({ role, table, view }) => ({ role, table: table.hash, view: viewByContent(view) }));

export const repinnedTables = (tables: readonly TableInRole[], change: (pin: Pin) => Pin): TableInRole[] =>
  tables.map(({ role, table, view }) => ({ role, table: change(table), view: renamed(view, change) }));
