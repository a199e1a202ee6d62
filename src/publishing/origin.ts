import { z } from "zod";
import type { Notice } from "../base/notice.js";
import type { TableAbout } from "../base/table-about.js";
import { tableRefSchema } from "../catalog/versions/refs.js";
import { pinSchema } from "../catalog/versions/version.js";
import { experienceRowSchema } from "../construction/experience.js";
import { forecastSettings } from "../construction/forecast/settings.js";
import { logisticSchema } from "../construction/logistic-tail.js";
import { recipeSchema, TABLE_ORDERS } from "../construction/recipe.js";
import type { Reading } from "../formats/table/read-table.js";
import type { FileName } from "../jobs/upload.js";

/** Where a table came from: a file, or a recipe or a forecast that can be run again. */

export const recipeInput = recipeSchema(tableRefSchema);

const fileSchema = z.object({ name: z.string(), sha256: z.string() });

const noticesSchema = z.array(z.object({ code: z.string(), message: z.string() }));

/** What a lineage says of its experience's file and of its making. Tables of earlier releases have only `file`. */
const makingFields = {
  file: fileSchema.optional(),
  /** The options that the file was read with, and the population that they chose, in words. */
  reading: z.object({ label: z.string(), options: z.record(z.string(), z.unknown()) }).optional(),
  notices: noticesSchema.optional(),
};

export const recipeLineageSchema = z.object({
  type: z.literal("RECIPE"),
  recipe: recipeInput,
  order: z.enum(TABLE_ORDERS),
  experience: z.array(experienceRowSchema),
  ...makingFields,
  fitted: logisticSchema.optional(),
  versions: z.array(pinSchema),
});
export type RecipeLineage = z.output<typeof recipeLineageSchema>;

const forecastLineageSchema = z.object({
  type: z.literal("FORECAST"),
  settings: forecastSettings,
  experience: z.array(experienceRowSchema),
  ...makingFields,
  tableNotices: noticesSchema.optional(),
});
export type ForecastLineage = z.output<typeof forecastLineageSchema>;

export const lineageSchema = z.discriminatedUnion("type", [recipeLineageSchema, forecastLineageSchema]);
export type Lineage = z.output<typeof lineageSchema>;

/** Every notice that was given when the table was made. */
export const noticesOf = (lineage: Lineage): Notice[] => [
  ...(lineage.notices ?? []),
  ...((lineage.type === "FORECAST" && lineage.tableNotices) || []),
];

export interface Imported {
  type: "IMPORT";
  about?: TableAbout;
  file: FileName;
  reading: Reading;
  notices: { code: string; message: string }[];
}
