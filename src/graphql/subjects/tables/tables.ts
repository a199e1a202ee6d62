import type { CommutationRow } from "../../../actuarial/commutation.js";
import type { LifeTableRow } from "../../../actuarial/life-table.js";
import {
  type Cell,
  type CellChange,
  changedCells,
  durationUnitOf,
  isGenerational,
  isSelect,
  type TableKind,
} from "../../../actuarial/table-content.js";
import { type TableSpec, viewCost } from "../../../actuarial/view.js";
import { withdrawalNotices } from "../../../audit/withdrawals.js";
import { parseInput } from "../../../base/input.js";
import type { Notice } from "../../../base/notice.js";
import { badInput } from "../../../base/refusal.js";
import { type LoadedTable, loadView, pinView, viewSchema } from "../../../catalog/versions/refs.js";
import type { Version } from "../../../catalog/versions/version.js";
import { builder, type Fields, may, must } from "../../builder.js";
import type { Call } from "../../call.js";
import { computed, roundArgument, rounding, stored } from "../../fields.js";
import { pageArguments } from "../../pages.js";
import { isInList } from "../../partial-lists.js";
import { described, MortalityView, NoticeType, Ref, SexEnum } from "../common.js";
import {
  listVersions,
  searchArgument,
  selectorArguments,
  Table,
  TableConnection,
  VersionInterface,
  versionsField,
} from "../versions.js";

export const TableKindEnum = builder.enumType("TableKind", {
  description: "What a table's values are rates of.",
  values: described({
    MORTALITY: "Rates of death, or survivors: by age, select, or generational by age and calendar year.",
    INCIDENCE: "Rates of an event other than death, such as invalidity.",
    IMPROVEMENT: "Yearly falls in mortality, by age or by age and year.",
    LAPSE: "Rates of withdrawal, usually by policy year.",
    YIELD: "Annual effective spot rates, with the term in years in `duration`. The rates may be negative.",
    TRANSITION:
      "Rates of a move between two states, such as recovery, claim termination or retirement: by age, by duration, or by age on entering the state and duration. The table is never closed with a rate of 1.",
  }),
});

export const DurationUnitEnum = builder.enumType("DurationUnit", {
  description:
    "What a table's durations count. The table's `measure` says whether its values are yearly or monthly rates.",
  values: described({
    YEAR: "Years: duration 1 is the first year of the policy, or the first year in the state.",
    MONTH:
      "Months: duration 1 is the first month. With the measure RATE, a value is the yearly rate that applies during its month.",
  }),
});

export const MeasureEnum = builder.enumType("Measure", {
  description: "What a table's stored values are.",
  values: described({
    RATE: "Yearly rates, such as the probability of death q.",
    MONTHLY_RATE: "Monthly rates: a year's rate is 1 − (1 − value)^12.",
    SURVIVORS: "Survivors l: the number of lives alive at each age.",
    FORCE: "Constant forces: a year's rate is 1 − e^(−value).",
  }),
});

const placeFields = <Parent extends Omit<Cell, "value">>(t: Fields<Parent>) => ({
  age: t.int({
    nullable: true,
    description:
      "The cell's age, which in a select cell is the issue age or the age on entering the state. Null in a table that does not go by age.",
    resolve: (cell) => cell.age,
  }),
  duration: t.int({
    nullable: true,
    description:
      "The cell's policy year or time in a state, counted from 1 in the table's `durationUnit`, or a spot rate's term in years. Null for an ultimate rate, and in a table with no durations.",
    resolve: (cell) => cell.duration,
  }),
  year: t.int({
    nullable: true,
    description: "The cell's calendar year. Null in a table that does not go by year.",
    resolve: (cell) => cell.year,
  }),
});

export const CellType = builder.objectRef<Cell>("Cell").implement({
  description: "One value of a table, with its age, duration and year.",
  fields: (t) => ({
    ...placeFields(t),
    ...stored(t, { value: "The cell's value. Rates are fractions, and `Table.measure` says what a stored value is." }),
  }),
});

const CellChangeType = builder.objectRef<CellChange>("CellChange").implement({
  description: "One cell that differs between two table versions.",
  fields: (t) => ({
    ...placeFields(t),
    before: t.expose("before", {
      type: "Decimal",
      nullable: true,
      description: "The cell's value in the version compared with. Null where the cell is new.",
    }),
    after: t.expose("after", {
      type: "Decimal",
      nullable: true,
      description: "The cell's value in this version. Null where the cell is gone.",
    }),
    change: t.field({
      type: "Decimal",
      nullable: true,
      description: "The new value less the old value. Null where the cell is new or gone.",
      args: roundArgument(t),
      resolve: ({ before, after }, { round }, { call }) =>
        rounding(call, round)(before && after ? after.minus(before) : null),
    }),
    ratio: t.field({
      type: "Decimal",
      nullable: true,
      description: "The new value divided by the old value. Null where the cell is new or gone, or the old value is 0.",
      args: roundArgument(t),
      resolve: ({ before, after }, { round }, { call }) =>
        rounding(call, round)(before && after && !before.isZero() ? after.div(before) : null),
    }),
  }),
});

const RowType = builder.objectRef<LifeTableRow>("LifeTableRow").implement({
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

const CommutationRowType = builder.objectRef<CommutationRow>("CommutationRow").implement({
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

const COLUMNS_COST = 1500;
const RANGE_RULE =
  "A range of ages gives the rows that exist. In a list of tables, a table with no life table, such as one of lapses, has no rows.";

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
const hasLifeTable = ({ content, view }: TableSpec): boolean =>
  content.kind === "MORTALITY" && (view !== undefined || !isGenerational(content));

/** What to know about a version and a view of it, including the withdrawal of anything that it rests on. */
export async function tableNotices(call: Call, version: Version, view?: unknown): Promise<Notice[]> {
  const { spec, versions } = await viewed(call, version, view);
  await call.spend(COLUMNS_COST);
  const own = hasLifeTable(spec) ? call.cache.table(spec).notices : [];
  return [...own, ...(await withdrawalNotices(call.source, versions))];
}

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
