import type { TableSpec } from "../../../actuarial/view.js";
import { withdrawnAmong } from "../../../audit/withdrawals.js";
import { requireDistinct } from "../../../base/checks.js";
import { parseInput } from "../../../base/input.js";
import { badInput, Refusal } from "../../../base/refusal.js";
import { loadTable, productTablesSchema } from "../../../catalog/versions/refs.js";
import type { Basis } from "../../../pricing/basis.js";
import { kindsByRole } from "../../../pricing/method.js";
import { planRules, viewFault } from "../../../pricing/plan/rules.js";
import type { PlanTerms } from "../../../pricing/plan/terms.js";
import { reserveMethod } from "../../../pricing/reserving/reserve-method.js";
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
  const kinds = kindsByRole(planRules, basis.terms);
  const loaded = tables.map(async ({ role, table }) => {
    const allowed = kinds.get(role);
    if (!allowed)
      throw badInput(field, `The plan has no role "${role}". Its roles are ${[...kinds.keys()].join(", ")}.`);
    const { spec, versions } = await loadTable(call.source, table, field);
    const fault = allowed.includes(spec.content.kind)
      ? viewFault(role, spec)
      : `It must be of kind ${allowed.join(" or ")}.`;
    if (fault) throw badInput(field, `The table in the role "${role}" cannot be used. ${fault}`);
    // A withdrawn table is refused, because a reserve is a bare number with no place for a notice.
    const [withdrawn] = await withdrawnAmong(call.source, versions);
    if (withdrawn) throw new Refusal("CONFLICT", withdrawn.message, field);
    return [role, spec];
  });
  return Object.fromEntries(await Promise.all(loaded));
}
