import { withdrawalNotices } from "../../audit/withdrawals.js";
import type { Version } from "../../catalog/version.js";
import { type Comparison, compareTables } from "../../construction/comparison.js";
import { builder, must } from "../builder.js";
import { computed, computedOrNull } from "../fields.js";
import { NoticeType, TableRef } from "./common.js";
import { tableOf } from "./construction-steps.js";

const SpanType = builder
  .objectRef<Comparison["firstAbove"][number]>("AgeSpan")
  .implement({ fields: (t) => ({ from: t.exposeInt("from"), to: t.exposeInt("to") }) });

const ComparisonRow = builder.objectRef<Comparison["rows"][number]>("ComparisonRow").implement({
  fields: (t) => ({
    age: t.exposeInt("age"),
    ...computed(t, { first: "Its q.", second: "Its q." }),
    ...computedOrNull(t, { ratio: "first / second" }),
  }),
});

const ComparisonType = builder.objectRef<Comparison & { versions: Version[] }>("TableComparison").implement({
  fields: (t) => ({
    rows: t.expose("rows", { type: [ComparisonRow] }),
    firstAbove: t.expose("firstAbove", {
      type: [SpanType],
      description: "The ages at which the first table has the higher rate.",
    }),
    secondAbove: t.expose("secondAbove", { type: [SpanType] }),
    notices: t.field({
      type: [NoticeType],
      description: "Of withdrawn versions.",
      resolve: ({ versions }, _, { call }) => withdrawalNotices(call.source, versions),
    }),
  }),
});

const ComparisonInput = builder.inputType("TableComparisonInput", {
  fields: (t) => ({
    first: t.field({ type: TableRef, ...must() }),
    second: t.field({ type: TableRef, ...must() }),
    fromAge: t.int(),
    toAge: t.int(),
  }),
});

builder.queryField("tableComparison", (t) =>
  t.field({
    type: ComparisonType,
    nullable: true,
    description: "Two tables' rates side by side, over the ages that both hold.",
    args: { input: t.arg({ type: ComparisonInput, ...must() }) },
    async resolve(_, { input }, { call }) {
      const first = await tableOf(call, input.first, "first");
      const second = await tableOf(call, input.second, "second");
      return {
        ...compareTables(first.lives, second.lives, input.fromAge ?? undefined, input.toAge ?? undefined),
        versions: [...first.versions, ...second.versions],
      };
    },
  }),
);
