import { type AssumptionValues, assumptionValuesSchema } from "../../../projection/assumptions.js";
import { pinsIn, repinnedTables, type TableInRole, tablesByContent, tablesInRoles } from "../pinned-table.js";
import type { VersionDescriptor } from "./descriptor.js";
import { fieldsOf, tablesByRole } from "./fields.js";
import { JSON_DOCUMENT } from "./json-document.js";

export interface AssumptionContent extends AssumptionValues {
  /** Sorted by role. The lapse table and the yield curve are in this list too, each under a role of its own. */
  tables: TableInRole[];
}

export const ASSUMPTION_SET: VersionDescriptor<AssumptionContent> = {
  noun: "assumption set",
  description: "A set of assumptions for profit tests and valuations.",
  publishAction: "assumptionSet.publish",
  staffOnly: true,
  effectiveDated: false,
  schema: assumptionValuesSchema.extend({ tables: tablesInRoles }),
  storage: JSON_DOCUMENT,
  canonical: (set) => ({ ...set, tables: tablesByContent(set.tables) }),
  pins: {
    list: ({ tables }) => tables.flatMap(pinsIn),
    replace: (set, change) => ({ ...set, tables: repinnedTables(set.tables, change) }),
  },
  fields: (set) => fieldsOf({ ...set, tables: tablesByRole(set.tables) }),
};
