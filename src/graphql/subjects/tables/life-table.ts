import type { CommutationRow } from "../../../actuarial/commutation.js";
import type { LifeTableRow } from "../../../actuarial/life-table.js";
import { isGenerational } from "../../../actuarial/table-content.js";
import { type TableSpec, viewCost } from "../../../actuarial/view.js";
import { withdrawalNotices } from "../../../audit/withdrawals.js";
import { parseInput } from "../../../base/input.js";
import type { Notice } from "../../../base/notice.js";
import { badInput } from "../../../base/refusal.js";
import { type LoadedTable, loadView, pinView, viewSchema } from "../../../catalog/versions/refs.js";
import type { Version } from "../../../catalog/versions/version.js";
import { builder } from "../../builder.js";
import type { Call } from "../../call.js";
import { computed } from "../../fields.js";

export const RowType = builder.objectRef<LifeTableRow>("LifeTableRow").implement({
  description: "One age x of a life table.",
  fields: (t) => ({
    age: t.exposeInt("age", { description: "The age x, in whole years." }),
    ...computed(t, {
      qx: "The probability that a life of this age dies within a year.",
      px: "The probability that a life of this age survives a year, 1 − q.",
      lx: "The number of survivors at this age. A table of rates starts from 100,000 lives.",
      dx: "The number of the survivors at this age who die within a year.",
      ex: "The curtate expectation of life: the whole years that a life of this age is expected to live.",
    }),
  }),
});

export const CommutationRowType = builder.objectRef<CommutationRow>("CommutationRow").implement({
  description: "The commutation columns at one age x. Each sum runs from this age itself to the end of the table.",
  fields: (t) => ({
    age: t.exposeInt("age", { description: "The age x, in whole years." }),
    ...computed(t, {
      Dx: "The discounted survivors, Dₓ = lₓ · v^x.",
      Nx: "The sum Nₓ of the column D from this age on.",
      Sx: "The sum Sₓ of the column N from this age on.",
      Cx: "The discounted deaths, Cₓ = dₓ · v^(x+1).",
      Mx: "The sum Mₓ of the column C from this age on.",
      Rx: "The sum Rₓ of the column M from this age on.",
    }),
  }),
});

export const COLUMNS_COST = 1500;
export async function viewed(call: Call, version: Version, view: unknown): Promise<LoadedTable> {
  const loaded = await loadView(call.source, version, await pinView(call.source, parseInput(viewSchema, view ?? {})));
  await call.spend(viewCost(loaded.spec));
  return loaded;
}

/** The rows that exist from `from` to `to`, which may be none. */
export function between<Row extends { age: number }>(rows: Row[], from?: number | null, to?: number | null): Row[] {
  if (from != null && to != null && to < from) throw badInput("to", `to must be at least ${from}, not ${to}.`);
  return rows.filter(({ age }) => age >= (from ?? age) && age <= (to ?? age));
}

/** A generational table has no life table until a view picks a cohort or a year. */
export const hasLifeTable = ({ content, view }: TableSpec): boolean =>
  content.kind === "MORTALITY" && (view !== undefined || !isGenerational(content));

/** The notices about a table version and a view of it, including the withdrawal of any version that the two rest on. */
export async function tableNotices(call: Call, version: Version, view?: unknown): Promise<Notice[]> {
  const { spec, versions } = await viewed(call, version, view);
  await call.spend(COLUMNS_COST);
  const own = hasLifeTable(spec) ? call.cache.table(spec).notices : [];
  return [...own, ...(await withdrawalNotices(call.source, versions))];
}
