import type { TableSpec } from "../../../actuarial/view.js";
import { withdrawnAmong } from "../../../audit/withdrawals.js";
import { requireDistinct } from "../../../base/checks.js";
import { parseInput } from "../../../base/input.js";
import { Refusal } from "../../../base/refusal.js";
import { loadTable, productTablesSchema } from "../../../catalog/versions/refs.js";
import type { Basis } from "../../../pricing/basis.js";
import type { PlanTerms } from "../../../pricing/plan/terms.js";
import { reserveMethod } from "../../../pricing/reserving/reserve-method.js";
import { requireReserveTable } from "../../../valuation/reserve-bases.js";
import { builder, may } from "../../builder.js";
import type { Call } from "../../call.js";
import { enumOf } from "../../zod-types.js";
import { ProductTableInput } from "../references.js";
export const ReserveBasisInput = builder.inputType("ReserveBasisInput", {
  description:
    "The method, interest and tables on which a plan's reserve is computed. Interest and tables that are left out are the plan's own.",
  fields: (t) => ({
    method: t.field({ type: enumOf(reserveMethod), defaultValue: "NET", description: "The reserving method." }),
    interest: t.field({
      type: "Decimal",
      description: "The annual effective rate of interest as a fraction, in place of the plan's own rate or curve.",
    }),
    tables: t.field({ type: [ProductTableInput], ...may("Tables to use in place of the plan's own, role by role.") }),
  }),
});

export async function otherTables(
  call: Call,
  basis: Basis<PlanTerms>,
  given: unknown,
  field: string,
): Promise<Record<string, TableSpec>> {
  const tables = parseInput(productTablesSchema, given ?? []);
  requireDistinct(
    field,
    tables.map(({ role }) => role),
  );
  const loaded = tables.map(async ({ role, table }) => {
    const { spec, versions } = await loadTable(call.source, table, field);
    requireReserveTable(basis, role, spec, field);
    // A withdrawn table is refused, because a reserve is a bare number with no place for a notice.
    const [withdrawn] = await withdrawnAmong(call.source, versions);
    if (withdrawn) throw new Refusal("CONFLICT", withdrawn.message, field);
    return [role, spec];
  });
  return Object.fromEntries(await Promise.all(loaded));
}
