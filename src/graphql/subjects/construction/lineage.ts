import { lineageOf, type Rebuild, rebuild } from "../../../audit/lineage.js";
import { HALF } from "../../../base/decimal.js";
import { Refusal } from "../../../base/refusal.js";
import { findPinned } from "../../../catalog/versions/history.js";
import type { Version } from "../../../catalog/versions/version.js";
import type { ExperienceRow } from "../../../construction/experience.js";
import type { TableOrder } from "../../../construction/recipe.js";
import { type Lineage, noticesOf } from "../../../publishing/origin.js";
import { builder, needs } from "../../builder.js";
import type { Call } from "../../call.js";
import { stored } from "../../fields.js";
import { sourceAround } from "../../proposal-preview.js";
import { described, NoticeType } from "../common.js";
import { FileNameType } from "../files.js";
import { Table } from "../versions.js";
import { ForecastType } from "./forecasts.js";
import { BuildType, OrderEnum } from "./recipes.js";

const MethodEnum = builder.enumType("LineageMethod", {
  description: "The way in which a table was made from experience.",
  values: described<Lineage["type"]>({
    RECIPE: "`tableBuildPublish` graduated the experience by a recipe.",
    FORECAST: "`forecastPublish` fitted a model to the experience and forecast the model.",
  }),
});

const RebuildType = builder.objectRef<Rebuild>("Rebuild").implement({
  description: "The result of running a stored table's recipe or forecast again.",
  fields: (t) => ({
    hash: t.exposeString("hash", { description: "The hash of the table that the new run gives." }),
    matches: t.exposeBoolean("matches", {
      description: "Whether the rebuilt table has the same hash as the stored version.",
    }),
    build: t.field({
      type: BuildType,
      description:
        "The result of every step of a recipe's new run. The field is refused for a forecast's table, which has `forecast` instead.",
      resolve({ recipeRun }) {
        if (recipeRun) return recipeRun;
        throw new Refusal(
          "NOT_FOUND",
          "This table is a forecast, which has no recipe's steps. Ask for rebuild.forecast.",
        );
      },
    }),
    forecast: t.expose("forecast", {
      type: ForecastType,
      nullable: true,
      description: "The fit and the rates of a forecast's new run. Null for a table that a recipe built.",
    }),
  }),
});

const ExperienceCell = builder.objectRef<ExperienceRow>("ExperienceCell").implement({
  description: "The deaths and the exposure at one age, in one policy year or calendar year, as kept with a table.",
  fields: (t) => ({
    age: t.exposeInt("age", { description: "The age of the cell's lives, in whole years." }),
    duration: t.exposeInt("duration", {
      nullable: true,
      description: "The policy year, from 1. Null where the experience gave none, and for a forecast.",
    }),
    year: t.exposeInt("year", {
      nullable: true,
      description: "The calendar year of a forecast's cell. Null for a recipe, which sums the years.",
    }),
    ...stored(t, {
      deaths: "The number of deaths observed in the cell.",
      exposure: "The central exposure: the years lived in the cell.",
    }),
  }),
});

function orderOf(lineage: Lineage): TableOrder {
  if (lineage.type === "RECIPE") return lineage.order;
  return (lineage.settings.quantile ?? HALF).eq(HALF) ? "SECOND" : "FIRST";
}

const LineageType = builder.objectRef<{ version: Version; lineage: Lineage }>("Lineage").implement({
  description:
    "How a table was built or forecast. An insurer's own experience is confidential, so the fields that show it need ACTUARY or AUDITOR.",
  fields: (t) => ({
    method: t.field({
      type: MethodEnum,
      description: "Whether a recipe built the table, or the table is a forecast.",
      resolve: ({ lineage }) => lineage.type,
    }),
    order: t.field({
      type: OrderEnum,
      description:
        "Whether the table is a best estimate or includes safety loadings. A forecast is FIRST where its `quantile` is not the median.",
      resolve: ({ lineage }) => orderOf(lineage),
    }),
    tables: t.field({
      type: [Table],
      description: "The table versions that the recipe read, as far as the caller may see them. A forecast reads none.",
      async resolve({ version, lineage }, _, { call }) {
        const source = await sourceAround(call, version);
        return Promise.all(
          (lineage.type === "RECIPE" ? lineage.versions : [])
            .filter((pin) => call.source.sees(pin))
            .map((pin) => findPinned(source, pin, "lineage")),
        );
      },
    }),
    file: t.field({
      type: FileNameType,
      nullable: true,
      description:
        "The file that the experience came from. Null where the experience came as rows, with no file named.",
      resolve: ({ lineage }) => lineage.file,
    }),
    reading: t.field({
      type: "JSON",
      nullable: true,
      description:
        "The options that the file was read with, in the form of an `ExperienceFile`. Its `sheet`, `column` and `filter` say which population was used. Null where the experience came as rows with no options declared, and for a table that an earlier release stored. Needs ACTUARY or AUDITOR.",
      ...needs("ACTUARY", "AUDITOR"),
      resolve: ({ lineage }) => lineage.reading?.options,
    }),
    notices: t.field({
      type: [NoticeType],
      description:
        "The notices that were given when the table was made, from the reading of its file on. The list is empty for a table that an earlier release stored. Needs ACTUARY or AUDITOR.",
      ...needs("ACTUARY", "AUDITOR"),
      resolve: ({ lineage }) => noticesOf(lineage),
    }),
    recipe: t.field({
      type: "JSON",
      description:
        "A recipe's steps in the form of a `RecipeInput`, with every table pinned to a version, or a forecast's settings in the form of a `ForecastInput`. Needs ACTUARY or AUDITOR.",
      ...needs("ACTUARY", "AUDITOR"),
      resolve: ({ lineage }) => (lineage.type === "RECIPE" ? lineage.recipe : lineage.settings),
    }),
    experience: t.field({
      type: [ExperienceCell],
      description:
        "The deaths and exposures that the table was made from, summed by age and policy year for a recipe, and by age and calendar year for a forecast. Needs ACTUARY or AUDITOR.",
      ...needs("ACTUARY", "AUDITOR"),
      resolve: ({ lineage }) => lineage.experience,
    }),
    rebuild: t.field({
      type: RebuildType,
      description:
        "Runs the recipe or the forecast again, to check that the result is still this table. Needs ACTUARY or AUDITOR.",
      ...needs("ACTUARY", "AUDITOR"),
      resolve: async ({ version, lineage }, _, { call }) =>
        rebuild(await sourceAround(call, version), call, version, lineage),
    }),
  }),
});

/** Reads a version's lineage, and charges the request for its cells of experience. */
export async function chargedLineage(call: Call, version: Version): Promise<Lineage | null> {
  const lineage = version.type === "Table" ? await lineageOf(call.source, version) : null;
  await call.spend(10 * (lineage?.experience.length ?? 0));
  return lineage;
}

builder.objectField(Table, "lineage", (t) =>
  t.field({
    type: LineageType,
    nullable: true,
    description:
      "The experience, settings and tables from which this version was made. Null for a table that no recipe or forecast made.",
    async resolve(version, _, { call }) {
      const lineage = await chargedLineage(call, version);
      return lineage && { version, lineage };
    },
  }),
);
