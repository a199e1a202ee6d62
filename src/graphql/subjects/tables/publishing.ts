import type { Notice } from "../../../base/notice.js";
import type { Replaced } from "../../../publishing/import.js";
import type { Publication } from "../../../publishing/publish.js";
import { publishTable } from "../../../publishing/values.js";
import { builder, may, must, needs } from "../../builder.js";
import { aboutFields, headingFields, NoticeType } from "../common.js";
import { Table } from "../versions.js";
import { DurationUnitEnum, MeasureEnum, TableKindEnum } from "./cells.js";
import { tableNotices } from "./life-table.js";

/** The cost of checking, hashing and storing one cell of a table. */
export const STORED_CELL_COST = 50;

export interface TablePublished extends Publication {
  notices?: Notice[];
  replaces?: Replaced | null;
}

const ReplacedType = builder.objectRef<Replaced>("ReplacedTable").implement({
  description: "The version that was a key's newest before an import, and how far the imported table lies from it.",
  fields: (t) => ({
    table: t.expose("version", {
      type: Table,
      description: "The table version that was the key's newest before the import.",
    }),
    differences: t.exposeStringList("differences", {
      description:
        "Why the imported table is unlikely to be a new edition of the earlier version. The list is empty where it may well be one.",
    }),
  }),
});

export const TablePublication = builder.objectRef<TablePublished>("TablePublication").implement({
  description: "The result of publishing, importing or building a table.",
  fields: (t) => ({
    table: t.expose("version", {
      type: Table,
      description: "The table version: the new one, the existing one with the same content, or a dry run's version 0.",
    }),
    created: t.exposeBoolean("created", {
      description:
        "Whether a new version was stored. False after a dry run, and where the newest version holds the same content already.",
    }),
    replaces: t.expose("replaces", {
      type: ReplacedType,
      nullable: true,
      description:
        "The version that was the key's newest before an import. Null for a new key, and for a table that was not imported.",
    }),
    notices: t.field({
      type: [NoticeType],
      description: "What Graunt inferred or assumed about the table, such as its unit or its closing age.",
      resolve: async ({ version, notices = [] }, _, { call }) => [...notices, ...(await tableNotices(call, version))],
    }),
  }),
});

const LawInput = builder.inputType("LawInput", {
  description:
    "Makeham's law for the force of mortality at age x, μ(x) = a + b · c^x. Without `a`, the law is Gompertz's.",
  fields: (t) => ({
    a: t.field({
      type: "Decimal",
      description:
        "Makeham's constant a: the part of the force of mortality that does not depend on age. Left out, the constant is 0.",
    }),
    b: t.field({
      type: "Decimal",
      ...must("The parameter b: the size at age 0 of the part of the force of mortality that grows with age."),
    }),
    c: t.field({
      type: "Decimal",
      ...must("The parameter c: the factor by which the age-dependent force of mortality grows each year."),
    }),
    maxAge: t.int(must("The table's last age, at which q is 1.")),
  }),
});

const CellInput = builder.inputType("CellInput", {
  description:
    "One value of a table. Leave out each of `age`, `duration` and `year` that the value does not depend on.",
  fields: (t) => ({
    age: t.int({
      description: "The cell's age, which in a select cell is the issue age or the age on entering the state.",
    }),
    duration: t.int({
      description:
        "The cell's policy year or time in a state, counted from 1 in the table's `durationUnit`, or a spot rate's term in years. Leave it out for an ultimate rate.",
    }),
    year: t.int({ description: "The cell's calendar year, in a generational table or an improvement scale." }),
    value: t.field({ type: "Decimal", ...must("The cell's value, in the table's `measure`. Rates are fractions.") }),
  }),
});

export const TablePublishInput = builder.inputType("TablePublishInput", {
  description: "A table to publish. Give the values in exactly one of `qx`, `lx`, `law` and `cells`.",
  fields: (t) => ({
    ...headingFields(t),
    ...aboutFields(t),
    kind: t.field({
      type: TableKindEnum,
      defaultValue: "MORTALITY",
      description: "What the table's values are rates of.",
    }),
    minAge: t.int(may("The first age of `qx`, `lx` or `law`. Left out, the table starts at age 0.")),
    qx: t.field({ type: ["Decimal"], ...may("The yearly rates as fractions, one for each age from `minAge` on.") }),
    lx: t.field({ type: ["Decimal"], ...may("The number of survivors at each age from `minAge` on.") }),
    law: t.field({ type: LawInput, description: "A law of mortality, from which the rates are computed." }),
    cells: t.field({
      type: [CellInput],
      ...may("The values one by one, for select tables, lapse rates, yield curves, and tables by age and year."),
    }),
    measure: t.field({ type: MeasureEnum, ...may("What the values in `cells` are. Left out, they are yearly rates.") }),
    durationUnit: t.field({
      type: DurationUnitEnum,
      ...may(
        "What the durations in `cells` count. Left out, they count years. Only a TRANSITION or LAPSE table can count months. Its values are still yearly rates, unless `measure` is MONTHLY_RATE.",
      ),
    }),
  }),
});

builder.mutationField("tablePublish", (t) =>
  t.field({
    type: TablePublication,
    nullable: true,
    description:
      "Stores a table as its key's next version, unless the newest holds the same. Use it for values that you hold as numbers, and `tableImport` for a file. Needs ACTUARY.",
    ...needs("ACTUARY"),
    args: { input: t.arg({ type: TablePublishInput, ...must("The table's values, its key and the reason.") }) },
    async resolve(_, { input }, { call }) {
      await call.spend(30_000 + STORED_CELL_COST * (input.cells ?? input.qx ?? input.lx ?? []).length);
      return publishTable(call.source, call.actor, input);
    },
  }),
);
