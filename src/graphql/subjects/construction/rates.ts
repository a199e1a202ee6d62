import type { FieldMap } from "@pothos/core";
import type { LifeTable } from "../../../actuarial/life-table.js";
import { viewCost } from "../../../actuarial/view.js";
import { withdrawalNotices } from "../../../audit/withdrawals.js";
import { requireBetween } from "../../../base/checks.js";
import { parseInput } from "../../../base/input.js";
import { range } from "../../../base/lists.js";
import { badInput, blaming } from "../../../base/refusal.js";
import { loadTable, tableRefSchema } from "../../../catalog/versions/refs.js";
import type { Version } from "../../../catalog/versions/version.js";
import type { Rates } from "../../../construction/blend.js";
import type { Fields } from "../../builder.js";
import { builder } from "../../builder.js";
import type { Call } from "../../call.js";
import { NoticeType } from "../common.js";
import { TableRef } from "../references.js";

export const TABLE_COST = 2000;

export async function tableOf(
  call: Call,
  ref: unknown,
  field: string,
): Promise<{ lives: LifeTable; versions: Version[] }> {
  const { spec, versions } = await loadTable(call.source, parseInput(tableRefSchema, ref), field);
  await call.spend(TABLE_COST + viewCost(spec));
  return { lives: blaming(field, () => call.cache.table(spec)), versions };
}

export const RatesInput = builder.inputType("RatesInput", {
  description: "Yearly rates of death by age: a stored `table`, or else `minAge` and `rates`.",
  fields: (t) => ({
    table: t.field({ type: TableRef, description: "A stored mortality table, in place of `minAge` and `rates`." }),
    minAge: t.int({ description: "The age of the first entry in `rates`." }),
    rates: t.field({
      type: ["Decimal"],
      description: "The yearly rates of death q from 0 to 1, one for each age from `minAge` on.",
    }),
  }),
});

/** A result, with the stored tables that it was worked out from. */
export type WithVersions<Result> = Result & { versions?: Version[] };

export const noticesField = <Parent extends WithVersions<object>>(t: Fields<Parent>): FieldMap => ({
  notices: t.field({
    type: [NoticeType],
    description: "A notice for each withdrawn version among the stored tables that were read.",
    resolve: ({ versions = [] }, _, { call }) => withdrawalNotices(call.source, versions),
  }),
});

export async function ratesIn(
  call: Call,
  { table, minAge, rates }: typeof RatesInput.$inferInput,
  field: string,
): Promise<WithVersions<Rates>> {
  if (table && !rates && minAge == null) {
    const { lives, versions } = await tableOf(call, table, field);
    return { versions, minAge: lives.minAge, rates: range(lives.minAge, lives.lastAge).map((age) => lives.q(age)) };
  }
  if (table || !rates || minAge == null) throw badInput(field, `${field} takes a table, or minAge and rates.`);
  for (const q of rates) requireBetween(`${field}.rates`, q, 0, 1);
  return { minAge, rates };
}
