import {
  changedCells,
  durationUnitOf,
  isGenerational,
  isSelect,
  type TableKind,
} from "../../../actuarial/table-content.js";
import { badInput } from "../../../base/refusal.js";
import { builder, may, must } from "../../builder.js";
import { pageArguments } from "../../pages.js";
import { isInList } from "../../partial-lists.js";
import { NoticeType, SexEnum } from "../common.js";
import { MortalityView, Ref } from "../references.js";
import { listVersions, searchArgument, selectorArguments } from "../version-queries.js";
import { Table, TableConnection, VersionInterface, versionsField } from "../versions.js";
import { CellChangeType, CellType, DurationUnitEnum, MeasureEnum, TableKindEnum } from "./cells.js";
import {
  between,
  COLUMNS_COST,
  CommutationRowType,
  hasLifeTable,
  RowType,
  tableNotices,
  viewed,
} from "./life-table.js";

const RANGE_RULE =
  "A range of ages gives the rows that exist. In a list of tables, a table with no life table, such as one of lapses, has no rows.";

Table.implement({
  description: "One version of a life table, or of a table of other rates.",
  interfaces: [VersionInterface],
  fields: (t) => {
    const view = () =>
      t.arg({ type: MortalityView, ...may("The select rates, cohort or adjustments with which to read the table.") });
    const range = () => ({
      from: t.arg.int(may("The first age to list. Left out, the table's first age.")),
      to: t.arg.int(may("The last age to list, which is included. Left out, the table's last age.")),
      view: view(),
    });
    return {
      ...versionsField(t, Table),
      kind: t.field({
        type: TableKindEnum,
        description: "What the table's values are rates of, such as mortality or lapses.",
        resolve: (version) => version.kind as TableKind,
      }),
      measure: t.field({
        type: MeasureEnum,
        description: "What the values in `cells` are, such as yearly rates or survivors.",
        resolve: async (version, _, { call }) => (await call.source.content("Table", version)).measure,
      }),
      durationUnit: t.field({
        type: DurationUnitEnum,
        nullable: true,
        description: "Whether the durations in `cells` count years or months. Null for a table with no durations.",
        resolve: async (version, _, { call }) => durationUnitOf(await call.source.content("Table", version)),
      }),
      select: t.boolean({
        description: "Whether the table has select rates, which go by policy year as well as by age.",
        resolve: async (version, _, { call }) => isSelect(await call.source.content("Table", version)),
      }),
      generational: t.boolean({
        description: "Whether the table has mortality by calendar year, so that a view must pick a cohort or a year.",
        resolve: async (version, _, { call }) => isGenerational(await call.source.content("Table", version)),
      }),
      notices: t.field({
        type: [NoticeType],
        description:
          "What Graunt assumes when it reads the table through the view, such as a closing age, and any withdrawal of the versions read.",
        args: { view: view() },
        resolve: (version, args, { call }) => tableNotices(call, version, args.view),
      }),
      cells: t.field({
        type: [CellType],
        description: "The table's values as they were stored, with no closing age added.",
        resolve: async (version, _, { call }) => (await call.source.content("Table", version)).cells,
      }),
      rows: t.field({
        type: [RowType],
        description: `The life table, closed with q = 1. ${RANGE_RULE}`,
        args: range(),
        async resolve(version, args, { call }, info) {
          const { spec } = await viewed(call, version, args.view);
          if (isInList(info) && !hasLifeTable(spec)) return [];
          await call.spend(COLUMNS_COST);
          return between(call.cache.table(spec).rows(), args.from, args.to);
        },
      }),
      commutation: t.field({
        type: [CommutationRowType],
        description: `The commutation columns at a rate of interest. ${RANGE_RULE}`,
        args: {
          interest: t.arg({
            type: "Decimal",
            ...must("The annual effective rate of interest, as a fraction: 0.03 for 3%."),
          }),
          ...range(),
        },
        async resolve(version, args, { call }, info) {
          const { spec } = await viewed(call, version, args.view);
          if (isInList(info) && !hasLifeTable(spec)) return [];
          await call.spend(COLUMNS_COST);
          return between(call.cache.columns(spec, args.interest).rows(), args.from, args.to);
        },
      }),
      diff: t.field({
        type: [CellChangeType],
        description: "The cells that changed from another table version to this one.",
        args: {
          from: t.arg({
            type: Ref,
            ...may(
              "The table version to compare with. Left out, the version before this one. In a list of tables, a first version then has no changes.",
            ),
          }),
        },
        async resolve(version, { from }, { call }, info) {
          if (!from && version.version === 1 && isInList(info)) return [];
          if (!from && version.version < 2)
            throw badInput("from", "This version has none before it. Name one in from.");
          const other = await call.source.find(
            "Table",
            from ?? { key: version.key, version: version.version - 1 },
            "from",
          );
          const [before, after] = await Promise.all([
            call.source.content("Table", other),
            call.source.content("Table", version),
          ]);
          if (before.kind !== after.kind || before.measure !== after.measure) {
            throw badInput(
              "from",
              `One holds ${before.kind} ${before.measure} values and the other ${after.kind} ${after.measure}, so their cells do not compare. Use tableComparison.`,
            );
          }
          if (before.durationUnit !== after.durationUnit)
            throw badInput("from", "One table counts months and the other does not, so their cells do not compare.");
          await call.spend(5 * (before.cells.length + after.cells.length));
          return changedCells(before, after);
        },
      }),
    };
  },
});

builder.queryFields((t) => ({
  table: t.field({
    type: Table,
    nullable: true,
    description:
      "One table by key: the given version, or the newest that is not withdrawn. Use it to read rates and commutation columns, or to value annuities and insurances through `life`.",
    args: selectorArguments(t.arg),
    resolve: (_, selector, { call }) => call.source.find("Table", selector, "key"),
  }),
  tables: t.field({
    type: TableConnection,
    nullable: true,
    description:
      "Lists and searches the tables. Use it to find a table's key. Each key's newest version is listed: in the order of the keys, or with `search` the best match first.",
    args: {
      ...searchArgument(t.arg),
      kind: t.arg({ type: TableKindEnum, description: "Lists only the tables of this kind." }),
      country: t.arg.string(
        may("A country's name, the start of its name, or its ISO 3166 code, such as Spain, ES or ESP."),
      ),
      sex: t.arg({ type: SexEnum, ...may("Lists only the tables that are stated to be of this sex.") }),
      ...pageArguments(t.arg),
    },
    resolve: (_, args, { call }) => listVersions(call, "Table", args),
  }),
}));
