import { z } from "zod";
import { decimal } from "../../base/input.js";
import type { Counting } from "../../construction/censuses.js";
import { DATE_ORDERS, dayOfYearSchema } from "../policies/dates.js";
import { valueMappings } from "../policies/words.js";
import { fileOptions } from "../sheets.js";
import { EXPERIENCE_FIELDS } from "./columns.js";
import { EXPOSURE_TYPES, RATE_TYPES } from "./measures.js";

export const experienceFileOptions = fileOptions.extend({
  columns: z.array(z.object({ field: z.enum(EXPERIENCE_FIELDS), column: z.string() })).default([]),
  column: z.string().optional(),
  from: z.iso.date().optional(),
  to: z.iso.date().optional(),
  dateOrder: z.enum(DATE_ORDERS).optional(),
  dayOfYear: dayOfYearSchema.optional(),
  values: valueMappings.optional(),
  exposureType: z.enum(EXPOSURE_TYPES).optional(),
  rateType: z.enum(RATE_TYPES).optional(),
  pool: z.boolean().optional(),
  deathCauses: z.array(z.string()).optional(),
  deathsWithinDays: z.int().min(0).max(36_600).optional(),
  bandLimits: z.array(decimal).max(50).optional(),
});
export type ExperienceFileOptions = z.output<typeof experienceFileOptions>;

/** What the work that uses the experience asks of the reader. */
export interface Reading extends Counting {
  /** Whether deaths with no exposure are left out at every age, and not only at the highest. */
  skipUnexposed?: boolean;
  /** Whether a row may be of a band of ages. */
  ageBands?: boolean;
  /** Whether any rows that repeat an age and a year are asked about, and not only those of men and women. */
  onePopulation?: boolean;
}

export type ReadOptions = ExperienceFileOptions & Reading;
