import { z } from "zod";
import { type AssumptionValues, assumptionValuesSchema } from "../../../projection/assumptions.js";
import { conditionsSchema, type OverrideValues, overrideValuesSchema } from "../../../projection/overrides.js";
import { pinsIn, repinnedTables, type TableInRole, tablesByContent, tablesInRoles } from "../pinned-table.js";
import type { VersionDescriptor } from "./descriptor.js";
import { fieldsOf, tablesByRole } from "./fields.js";
import { JSON_DOCUMENT } from "./json-document.js";

export interface OverrideContent extends OverrideValues {
  tables: TableInRole[];
}

export interface AssumptionContent extends AssumptionValues {
  /** Sorted by role. The lapse table and the yield curve are in this list too, each under a role of its own. */
  tables: TableInRole[];
  /** Left out where there are none, so that such a set hashes as it always did. */
  overrides?: OverrideContent[];
}

type Retabled<T> = AssumptionValues & { tables: T; overrides?: (OverrideValues & { tables: T })[] };

/** The set with each list of tables, its own and its overrides', in another form. */
const withTables = <T>(set: AssumptionContent, change: (tables: TableInRole[]) => T): Retabled<T> => ({
  ...set,
  tables: change(set.tables),
  overrides: set.overrides?.map((override) => ({ ...override, tables: change(override.tables) })),
});

export const ASSUMPTION_SET: VersionDescriptor<AssumptionContent> = {
  noun: "assumption set",
  description: "A set of assumptions for profit tests and valuations.",
  publishAction: "assumptionSet.publish",
  staffOnly: true,
  effectiveDated: false,
  schema: assumptionValuesSchema.extend({
    tables: tablesInRoles,
    overrides: z.array(overrideValuesSchema.extend({ where: conditionsSchema, tables: tablesInRoles })).optional(),
  }),
  storage: JSON_DOCUMENT,
  canonical: (set) => withTables(set, tablesByContent),
  pins: {
    list: (set) => [set, ...(set.overrides ?? [])].flatMap(({ tables }) => tables.flatMap(pinsIn)),
    replace: (set, change) => withTables(set, (tables) => repinnedTables(tables, change)),
  },
  fields: (set) => fieldsOf(withTables(set, tablesByRole)),
};
