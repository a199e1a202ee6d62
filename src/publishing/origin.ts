import { z } from "zod";
import type { TableAbout } from "../base/table-about.js";
import { tableRefSchema } from "../catalog/versions/refs.js";
import { pinSchema } from "../catalog/versions/version.js";
import { experienceRowSchema } from "../construction/experience.js";
import { logisticSchema } from "../construction/logistic-tail.js";
import { recipeSchema, TABLE_ORDERS } from "../construction/recipe.js";
import type { Reading } from "../formats/table/read-table.js";
import type { FileName } from "../jobs/upload.js";

/** Where a table came from: a file, or a recipe that can be run again. */

export const recipeInput = recipeSchema(tableRefSchema);

export const lineageSchema = z.object({
  type: z.literal("RECIPE"),
  recipe: recipeInput,
  order: z.enum(TABLE_ORDERS),
  experience: z.array(experienceRowSchema),
  file: z.object({ name: z.string(), sha256: z.string() }).optional(),
  fitted: logisticSchema.optional(),
  versions: z.array(pinSchema),
});
export type Lineage = z.output<typeof lineageSchema>;

export interface Imported {
  type: "IMPORT";
  about?: TableAbout;
  file: FileName;
  reading: Reading;
  notices: { code: string; message: string }[];
}
