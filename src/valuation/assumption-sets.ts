import { z } from "zod";
import type { ColumnCache } from "../actuarial/column-cache.js";
import { requireDistinct, requireWhole } from "../base/checks.js";
import { parseInput } from "../base/input.js";
import type { Notice } from "../base/notice.js";
import type { Reader } from "../catalog/reader.js";
import { requireText } from "../catalog/text.js";
import type { VersionSource } from "../catalog/versions/history.js";
import type { AssumptionContent, OverrideContent } from "../catalog/versions/kinds/assumption-set.js";
import type { TableInRole } from "../catalog/versions/pinned-table.js";
import { loadRoles } from "../catalog/versions/product-basis.js";
import { pinTable, productTablesSchema, refSchema } from "../catalog/versions/refs.js";
import type { Version } from "../catalog/versions/version.js";
import type { Basis } from "../pricing/basis.js";
import { replacesTable } from "../pricing/plan/tables.js";
import type { PlanTerms } from "../pricing/plan/terms.js";
import { CURVE_ROLE, LAPSE_ROLE } from "../pricing/plan/terms.js";
import type { Assumptions } from "../projection/assumptions.js";
import { assumptionValuesSchema, OWN_ROLES, PAID_UP_LAPSE_ROLE } from "../projection/assumptions.js";
import { checkSet, conditionsSchema, overrideValuesSchema } from "../projection/overrides.js";
import type { Heading } from "../publishing/publish.js";
import { publish } from "../publishing/publish.js";

const MOST_OVERRIDES = 200;

/** The tables of a set, or those that a scenario puts in their place. */
export const assumedTablesSchema = z.object({
  tables: productTablesSchema.default([]),
  lapse: refSchema.optional(),
  paidUpLapse: refSchema.optional(),
  curve: refSchema.optional(),
});

export async function pinAssumedTables(source: VersionSource, given: unknown): Promise<TableInRole[]> {
  const { tables, lapse, paidUpLapse, curve } = parseInput(assumedTablesSchema, given);
  const all = [
    ...tables.map((each) => ({ ...each, field: "tables" })),
    ...(lapse ? [{ role: LAPSE_ROLE, table: lapse, field: "lapse" }] : []),
    ...(paidUpLapse ? [{ role: PAID_UP_LAPSE_ROLE, table: paidUpLapse, field: "paidUpLapse" }] : []),
    ...(curve ? [{ role: CURVE_ROLE, table: curve, field: "curve" }] : []),
  ].sort((a, b) => (a.role < b.role ? -1 : 1));
  for (const { role } of all) requireText("tables", role, 300);
  requireDistinct(
    "tables",
    all.map(({ role }) => role),
  );
  return Promise.all(all.map(async ({ role, table, field }) => ({ role, ...(await pinTable(source, table, field)) })));
}

export interface LoadedAssumptions {
  assumptions: Assumptions;
  versions: Version[];
}

export async function loadAssumptions(source: VersionSource, content: AssumptionContent): Promise<LoadedAssumptions> {
  const { tables, versions } = await loadRoles(source, content.tables);
  const loaded = await Promise.all(
    (content.overrides ?? []).map(async (override) => ({ ...override, ...(await loadRoles(source, override.tables)) })),
  );
  const overrides = content.overrides && loaded.map(({ versions: _, ...override }) => override);
  return {
    assumptions: { ...content, tables, overrides },
    versions: [...versions, ...loaded.flatMap((override) => override.versions)],
  };
}

async function pinOverride(source: VersionSource, given: unknown): Promise<OverrideContent> {
  const values = parseInput(overrideValuesSchema.extend({ where: conditionsSchema }), given);
  for (const { column, value } of values.where) {
    requireText("overrides.where.column", column, 300);
    if (value) requireText("overrides.where.value", value, 300);
  }
  return { ...values, tables: await pinAssumedTables(source, given) };
}

export async function publishAssumptions(
  reader: Reader,
  cache: ColumnCache,
  actor: string,
  given: Heading & { overrides?: readonly object[] | null },
): Promise<Version> {
  const overrides = given.overrides ?? [];
  requireWhole("overrides", overrides.length, 0, MOST_OVERRIDES, "their number");
  const content: AssumptionContent = {
    ...parseInput(assumptionValuesSchema, given),
    tables: await pinAssumedTables(reader, given),
    ...(overrides.length > 0 && { overrides: await Promise.all(overrides.map((each) => pinOverride(reader, each))) }),
  };
  checkSet((await loadAssumptions(reader, content)).assumptions, cache);
  return (await publish(reader, actor, given, { type: "AssumptionSet", content })).version;
}

/** A role that is mistyped would leave the product's own table in use. */
export function unusedRoleNotices({ tables }: Assumptions, bases: readonly Basis<PlanTerms>[]): Notice[] {
  const roles = [...new Set(bases.flatMap((basis) => Object.keys(basis.tables)))];
  return Object.keys(tables)
    .filter((role) => !bases.some((basis) => replacesTable(basis, role)) && !OWN_ROLES.has(role))
    .map((role) => ({
      code: "ROLE_UNUSED",
      message: `No product here has the role "${role}", so that table is not used. Their roles are ${roles.slice(0, 12).join(", ")}.`,
    }));
}
