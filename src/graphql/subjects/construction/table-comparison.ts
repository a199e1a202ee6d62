import { withdrawalNotices } from "../../../audit/withdrawals.js";
import type { Version } from "../../../catalog/versions/version.js";
import { type Comparison, compareTables } from "../../../construction/comparison.js";
import { builder, must } from "../../builder.js";
import { computed, computedOrNull } from "../../fields.js";
import { NoticeType } from "../common.js";
import { TableRef } from "../references.js";
import { tableOf } from "./rates.js";

const SpanType = builder.objectRef<Comparison["firstAbove"][number]>("AgeSpan").implement({
  description: "A range of consecutive ages, with both ends included.",
  fields: (t) => ({
    from: t.exposeInt("from", { description: "The first age of the range." }),
    to: t.exposeInt("to", { description: "The last age of the range, which is included." }),
  }),
});

const ComparisonRow = builder.objectRef<Comparison["rows"][number]>("ComparisonRow").implement({
  description: "Two tables' rates of death at one age.",
  fields: (t) => ({
    age: t.exposeInt("age", { description: "The age of the two rates." }),
    ...computed(t, {
      first: "The first table's yearly rate of death q.",
      second: "The second table's yearly rate of death q.",
    }),
    ...computedOrNull(t, {
      ratio: "The first table's rate divided by the second table's. Null where the second rate is 0.",
    }),
  }),
});

const ComparisonType = builder.objectRef<Comparison & { versions: Version[] }>("TableComparison").implement({
  description: "Two mortality tables side by side, over the ages that both hold.",
  fields: (t) => ({
    rows: t.expose("rows", { type: [ComparisonRow], description: "The two rates and their ratio, age by age." }),
    firstAbove: t.expose("firstAbove", {
      type: [SpanType],
      description: "The ranges of ages at which the first table has the higher rate.",
    }),
    secondAbove: t.expose("secondAbove", {
      type: [SpanType],
      description: "The ranges of ages at which the second table has the higher rate.",
    }),
    notices: t.field({
      type: [NoticeType],
      description: "A notice for each withdrawn version among the compared tables.",
      resolve: ({ versions }, _, { call }) => withdrawalNotices(call.source, versions),
    }),
  }),
});

const ComparisonInput = builder.inputType("TableComparisonInput", {
  description: "Two mortality tables, and the ages at which to compare them.",
  fields: (t) => ({
    first: t.field({ type: TableRef, ...must("The mortality table whose rates are the numerators of the ratios.") }),
    second: t.field({ type: TableRef, ...must("The mortality table whose rates are the denominators of the ratios.") }),
    fromAge: t.int({ description: "The first age to compare. Left out, the youngest age that both tables hold." }),
    toAge: t.int({
      description: "The last age to compare, which is included. Left out, the oldest age that both tables hold.",
    }),
  }),
});

builder.queryField("tableComparison", (t) =>
  t.field({
    type: ComparisonType,
    nullable: true,
    description:
      "Two mortality tables' rates side by side, with their ratios. Use it to compare any two tables or views, and `Table.diff` for the cells that changed between versions.",
    args: { input: t.arg({ type: ComparisonInput, ...must("The two tables, and the ages to compare.") }) },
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
