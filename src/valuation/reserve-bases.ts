import { z } from "zod";
import { requireInterest } from "../actuarial/interest.js";
import type { TableSpec } from "../actuarial/view.js";
import { requireDistinct, requireUnused, requireWhole } from "../base/checks.js";
import { decimal, parseInput } from "../base/input.js";
import type { Notice } from "../base/notice.js";
import { badInput, isUnpriced } from "../base/refusal.js";
import { requireText } from "../catalog/text.js";
import type { VersionSource } from "../catalog/versions/history.js";
import { tablesInRoles } from "../catalog/versions/pinned-table.js";
import { loadRoles } from "../catalog/versions/product-basis.js";
import type { Version } from "../catalog/versions/version.js";
import type { Basis } from "../pricing/basis.js";
import { kindsByRole } from "../pricing/method.js";
import { planRules, viewFault } from "../pricing/plan/rules.js";
import { CURVE_ROLE, type PlanTerms } from "../pricing/plan/terms.js";
import { reserveMethod } from "../pricing/reserving/reserve-method.js";
import { type BookReserveBasis, readsRole, reserveFloor } from "../projection/book/reserves.js";
import type { Setup } from "../projection/book/setup.js";
import { pinAssumedTables } from "./assumption-sets.js";

/** The bases on which a valuation works out its book's statutory reserves. */

const MOST_RESERVES = 10;

export const pinnedReserveSchema = z.object({
  name: z.string(),
  method: reserveMethod,
  interest: decimal.optional(),
  tables: tablesInRoles,
  floor: reserveFloor,
});
export type PinnedReserve = z.output<typeof pinnedReserveSchema>;

const givenSchema = z.object({
  name: z.string(),
  basis: z
    .object({ method: reserveMethod.default("NET"), interest: decimal.optional(), tables: z.unknown().optional() })
    .optional(),
  floor: reserveFloor.default("NONE"),
});

export async function pinReserves(source: VersionSource, given: readonly object[]): Promise<PinnedReserve[]> {
  requireWhole("reserves", given.length, 0, MOST_RESERVES, "their number");
  const all = given.map((each) => parseInput(givenSchema, each));
  for (const { name } of all) requireText("reserves.name", name, 100);
  requireDistinct(
    "reserves",
    all.map(({ name }) => name),
  );
  return Promise.all(
    all.map(async ({ name, floor, basis }) => ({
      name,
      floor,
      method: basis?.method ?? "NET",
      interest: basis?.interest,
      tables: await pinAssumedTables(source, { tables: basis?.tables }),
    })),
  );
}

export async function loadReserve(
  source: VersionSource,
  pinned: PinnedReserve,
): Promise<{ basis: BookReserveBasis; versions: Version[] }> {
  const { tables, versions } = await loadRoles(source, pinned.tables);
  return { basis: { ...pinned, tables }, versions };
}

/** Refuses a table that a plan's reserve cannot read in that role. */
export function requireReserveTable({ terms }: Basis<PlanTerms>, role: string, spec: TableSpec, field: string): void {
  const kinds = kindsByRole(planRules, terms);
  const allowed = kinds.get(role);
  if (!allowed) throw badInput(field, `The plan has no role "${role}". Its roles are ${[...kinds.keys()].join(", ")}.`);
  const fault = allowed.includes(spec.content.kind)
    ? viewFault(role, spec)
    : `It must be of kind ${allowed.join(" or ")}.`;
  if (fault) throw badInput(field, `The table in the role "${role}" cannot be used. ${fault}`);
}

function checkReserve({ interest, tables }: BookReserveBasis, plans: readonly Basis<PlanTerms>[]): void {
  if (interest) requireInterest("interest", interest);
  if (tables[CURVE_ROLE]) requireUnused("interest", interest, "A reserve on a curve");
  for (const [role, spec] of Object.entries(tables)) {
    const readers = plans.filter((plan) => readsRole(plan, role));
    const roles = [...new Set(plans.flatMap((plan) => Object.keys(plan.tables)))].slice(0, 12).join(", ");
    if (readers.length === 0)
      throw badInput("tables", `No product of the portfolio has the role "${role}". Their roles are ${roles}.`);
    for (const plan of readers) requireReserveTable(plan, role, spec, "tables");
  }
}

export function checkReserves({ reserves = [], products }: Setup): void {
  for (const [index, basis] of reserves.entries())
    try {
      checkReserve(basis, Object.values(products));
    } catch (error) {
      if (!isUnpriced(error)) throw error;
      throw badInput(`reserves.${index}.basis.${error.field}`, `In the reserve "${basis.name}": ${error.message}`);
    }
}

/** A basis that gives some tables is easily taken to cover the whole book. */
export function reserveNotices({ reserves = [], products }: Setup): Notice[] {
  return reserves.flatMap(({ name, tables }) => {
    const isMortality = ([, { content }]: [string, TableSpec]): boolean => content.kind === "MORTALITY";
    const kept = Object.values(products).flatMap((plan) =>
      Object.entries(plan.tables).flatMap((own) =>
        isMortality(own) && !tables[own[0]] ? `${own[0]} of ${plan.key}` : [],
      ),
    );
    const ownTables = {
      code: "OWN_TABLES_KEPT",
      message: `The reserve "${name}" gives no mortality table for these roles, which keep their product's own: ${[...new Set(kept)].slice(0, 12).join(", ")}.`,
    };
    const fromIssue = {
      code: "CURVE_FROM_ISSUE",
      message: `The curve of the reserve "${name}" counts from each policy's own start, as a quote's does, and not from the valuation date.`,
    };
    return [
      ...(kept.length > 0 && Object.entries(tables).some(isMortality) ? [ownTables] : []),
      ...(tables[CURVE_ROLE] ? [fromIssue] : []),
    ];
  });
}
