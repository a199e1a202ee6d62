import { z } from "zod";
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

export const recipeLineageSchema = z.object({
  type: z.literal("RECIPE"),
  recipe: recipeInput,
  order: z.enum(TABLE_ORDERS),
  experience: z.array(experienceRowSchema),
  file: fileSchema.optional(),
  fitted: logisticSchema.optional(),
  versions: z.array(pinSchema),
});
export type RecipeLineage = z.output<typeof recipeLineageSchema>;

const forecastLineageSchema = z.object({
  type: z.literal("FORECAST"),
  settings: forecastSettings,
  experience: z.array(experienceRowSchema),
  file: fileSchema.optional(),
});
export type ForecastLineage = z.output<typeof forecastLineageSchema>;

export const lineageSchema = z.discriminatedUnion("type", [recipeLineageSchema, forecastLineageSchema]);
export type Lineage = z.output<typeof lineageSchema>;

export interface Imported {
  type: "IMPORT";
  about?: TableAbout;
  file: FileName;
  reading: Reading;
  notices: { code: string; message: string }[];
}
