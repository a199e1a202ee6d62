import { withdrawalNotices } from "../../../audit/withdrawals.js";
import { canonicalJson } from "../../../catalog/canonical.js";
import { findPinned } from "../../../catalog/versions/history.js";
import type { OverrideContent } from "../../../catalog/versions/kinds/assumption-set.js";
import type { TableInRole } from "../../../catalog/versions/pinned-table.js";
import { refOf } from "../../../catalog/versions/refs.js";
import type { Version } from "../../../catalog/versions/version.js";
import { renamed } from "../../../catalog/versions/view-names.js";
import { about } from "../../../pricing/shape.js";
import { assumptionValuesSchema } from "../../../projection/assumptions.js";
import { type Condition, overrideValuesSchema } from "../../../projection/overrides.js";
import type { Heading } from "../../../publishing/publish.js";
import { loadAssumptions, publishAssumptions } from "../../../valuation/assumption-sets.js";
import type { Inputs } from "../../builder.js";
import { builder, may, must, needs } from "../../builder.js";
import { inputTypeOf, objectTypeOf } from "../../zod-types.js";
import { headingFields, NoticeType } from "../common.js";
import { ColumnFilter } from "../files.js";
import { ProductTableInput, Ref } from "../references.js";
import { staffQueries } from "../version-queries.js";
import { Table, VersionInterface, versionsField } from "../versions.js";
export const AssumptionSet = builder.objectRef<Version>("AssumptionSet");

const ValuesType = objectTypeOf("AssumptionValues", assumptionValuesSchema);

const AssumedTableType = builder.objectRef<TableInRole>("AssumedTable").implement({
  description: "A table that an assumption set uses in one role.",
  fields: (t) => ({
    role: t.exposeString("role", {
      description: "The table's role: one of a plan's roles, or lapse, paidUpLapse or curve.",
    }),
    table: t.field({
      type: Table,
      description: "The table version that the assumption set pins.",
      resolve: ({ table }, _, { call }) => findPinned(call.source, table, "tables"),
    }),
    view: t.field({
      type: "JSON",
      description: "The view through which the table is read, in the form of a `MortalityView`.",
      resolve: ({ view }) => JSON.parse(canonicalJson(renamed(view, refOf))),
    }),
  }),
});

const ConditionType = builder.objectRef<Condition>("ColumnCondition").implement({
  description: "A value that a policy must have in one column for an override to apply.",
  fields: (t) => ({
    column: t.exposeString("column", { description: "The name of a column of the portfolio, such as `product`." }),
    value: t.exposeString("value", { description: "The value that a policy must have in `column`." }),
  }),
});

const OverrideValuesType = objectTypeOf(
  "AssumptionOverrideValues",
  about(overrideValuesSchema, {
    typeHelp:
      "The rates and expenses that an override gives. A field that is null stays as the set, or an earlier override, has it.",
  }),
);

const OverrideType = builder.objectRef<OverrideContent>("AssumptionOverride").implement({
  description: "Assumptions that take the place of a set's own for some policies, such as those of one product.",
  fields: (t) => ({
    where: t.expose("where", {
      type: [ConditionType],
      description: "The conditions that a policy must meet. Several values for one column are alternatives.",
    }),
    values: t.field({
      type: OverrideValuesType,
      description: "The mortality factor, expenses and commissions that the override gives.",
      resolve: (override) => override,
    }),
    tables: t.expose("tables", {
      type: [AssumedTableType],
      description: "The tables that the override gives, each with its role.",
    }),
  }),
});

AssumptionSet.implement({
  description:
    "One version of what a profit test or a valuation assumes about mortality, lapses, interest and expenses. Only staff may see an assumption set.",
  interfaces: [VersionInterface],
  fields: (t) => ({
    ...versionsField(t, AssumptionSet),
    values: t.field({
      type: ValuesType,
      description: "The set's rates, expenses, commissions and projection step.",
      resolve: (version, _, { call }) => call.source.content("AssumptionSet", version),
    }),
    tables: t.field({
      type: [AssumedTableType],
      description: "The set's tables, each with its role.",
      resolve: async (version, _, { call }) => (await call.source.content("AssumptionSet", version)).tables,
    }),
    overrides: t.field({
      type: [OverrideType],
      description:
        "The set's assumptions for some of a book's policies, in order. A later override wins, field by field.",
      resolve: async (version, _, { call }) => (await call.source.content("AssumptionSet", version)).overrides ?? [],
    }),
    notices: t.field({
      type: [NoticeType],
      description: "A notice for each withdrawn version among this set and its tables.",
      async resolve(version, _, { call }) {
        const { versions } = await loadAssumptions(call.source, await call.source.content("AssumptionSet", version));
        return withdrawalNotices(call.source, [version, ...versions]);
      },
    }),
  }),
});

staffQueries("assumptionSet", "AssumptionSet", AssumptionSet);

export const assumedTableFields = (t: Inputs) => ({
  tables: t.field({
    type: [ProductTableInput],
    ...may("Mortality or incidence tables to use in place of the product's own, role by role."),
  }),
  lapse: t.field({
    type: Ref,
    ...may(
      "A LAPSE table of yearly lapse rates. An assumption set with none has no lapses, whatever the product was priced on.",
    ),
  }),
  paidUpLapse: t.field({
    type: Ref,
    ...may(
      "A LAPSE table for policies whose premiums have stopped and that have a surrender value. Left out, such policies lapse by the table in `lapse`.",
    ),
  }),
  curve: t.field({ type: Ref, ...may("A YIELD table of spot rates from the valuation date, in place of `interest`.") }),
});

const OverrideInput = inputTypeOf("AssumptionOverrideInput", overrideValuesSchema, {
  description:
    "Assumptions for the policies that meet some conditions, such as those of one product. A field that is left out stays as the set, or an earlier override, has it.",
  more: (t) => ({
    where: t.field({
      type: [ColumnFilter],
      ...must(
        "The conditions that a policy must meet, on any column of its portfolio, `product` included. Several values for one column are alternatives.",
      ),
    }),
    tables: t.field({
      type: [ProductTableInput],
      ...may("Mortality, incidence or transition tables for the matching policies, role by role."),
    }),
    lapse: t.field({ type: Ref, ...may("A LAPSE table for the matching policies, in place of the set's.") }),
    paidUpLapse: t.field({
      type: Ref,
      ...may("A LAPSE table for the matching policies once their premiums have stopped, in place of the set's."),
    }),
  }),
});

export const AssumptionSetPublishInput = inputTypeOf("AssumptionSetPublishInput", assumptionValuesSchema, {
  description:
    "A whole assumption set: no assumption carries over from an earlier version. An expense or a commission that is left out is 0.",
  more: (t) => ({
    ...headingFields(t),
    ...assumedTableFields(t),
    overrides: t.field({
      type: [OverrideInput],
      ...may(
        "Up to 200 sets of assumptions for some of a book's policies. They apply in order, so a later one wins, field by field.",
      ),
    }),
  }),
});

builder.mutationField("assumptionSetPublish", (t) =>
  t.field({
    type: AssumptionSet,
    nullable: true,
    description:
      "Stores an assumption set as its key's next version, unless the newest holds the same. Use it to set the basis of `profitTest` and `valuationStart`. Needs ACTUARY.",
    ...needs("ACTUARY"),
    args: { input: t.arg({ type: AssumptionSetPublishInput, ...must("The assumptions, their key and the reason.") }) },
    resolve: (_, { input }, { call }) => publishAssumptions(call.source, call.cache, call.actor, input as Heading),
  }),
);
