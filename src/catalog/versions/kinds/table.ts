import { z } from "zod";
import {
  describeCell,
  durationUnitOf,
  MEASURES,
  TABLE_KINDS,
  type TableContent,
} from "../../../actuarial/table-content.js";
import { decimal } from "../../../base/input.js";
import { groupBy } from "../../../base/lists.js";
import type { Prisma } from "../../generated/client.js";
import { aboutTable } from "../table-about.js";
import { type ContentStorage, type Field, rowsOfVersions, type VersionDescriptor } from "./descriptor.js";

const axis = z.int32().nullable();

const storage: ContentStorage<TableContent> = {
  versionColumns: ({ measure, durationUnit }) => ({ measure, durationUnit }),
  rows: (position, { cells }) => ({
    table_cell: cells.map(
      (cell, ordinal): Prisma.TableCellCreateManyInput => ({ position, ordinal, ...cell, value: cell.value.toFixed() }),
    ),
  }),
  async read(db, versions, hasColumn) {
    const where = rowsOfVersions(versions);
    const tables = await db.version.findMany({
      where,
      select: { position: true, kind: true, measure: true, durationUnit: await hasColumn("version", "duration_unit") },
    });
    const cellRows = groupBy(
      await db.tableCell.findMany({ where, orderBy: [{ position: "asc" }, { ordinal: "asc" }] }),
      ({ position }) => position,
    );
    return tables.map(({ position, kind, measure, durationUnit }) => {
      const cells = (cellRows.get(position) ?? []).map(({ age, duration, year, value }) => ({
        age,
        duration,
        year,
        value: value.toFixed(),
      }));
      return [position, { kind, measure, cells, ...(durationUnit && { durationUnit }) }];
    });
  },
};

export const TABLE: VersionDescriptor<TableContent> = {
  noun: "table",
  description: "A life table, or a table of other rates.",
  publishAction: "table.publish",
  staffOnly: false,
  effectiveDated: false,
  schema: z.object({
    kind: z.enum(TABLE_KINDS),
    measure: z.enum(MEASURES),
    cells: z.array(z.object({ age: axis, duration: axis, year: axis, value: decimal })),
    durationUnit: z.literal("MONTH").optional(),
  }),
  storage,
  canonical: (table) => ({
    ...table,
    cells: table.cells.map(({ age, duration, year, value }) => [age, duration, year, value]),
  }),
  summary: ({ kind }) => ({ kind }),
  size: ({ cells }) => cells.length,
  fields: (table) => [
    ["kind", table.kind],
    ["measure", table.measure],
    ...(durationUnitOf(table) ? [["durationUnit", table.durationUnit ?? "YEAR"] as const] : []),
    ...table.cells.map((cell): Field => [describeCell(cell), cell.value.toFixed()]),
  ],
  about: aboutTable,
};
