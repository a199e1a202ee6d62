import { z } from "zod";
import { DURATION_UNITS, MEASURES, TABLE_KINDS } from "../../actuarial/table-content.js";
import { MAX_AGE } from "../../base/checks.js";
import type { Decimal } from "../../base/decimal.js";
import type { AgeLabel } from "../ages.js";
import type { TimeUnit } from "../durations.js";
import { fileOptions } from "../sheets.js";

export const UNITS = ["PROBABILITY", "PERCENT", "PER_MILLE", "PER_10000", "PER_100000"] as const;
export type Unit = (typeof UNITS)[number];
export const AGE_STEPS = ["ABRIDGED", "BAND_START", "CENTRAL"] as const;
export type AgeSteps = (typeof AGE_STEPS)[number];
export const SELECT_AGES = ["ISSUE", "ATTAINED"] as const;
export type SelectAges = (typeof SELECT_AGES)[number];
export const YEARS = ["CALENDAR", "BIRTH"] as const;
export type Years = (typeof YEARS)[number];
export const LAST_DURATIONS = ["ULTIMATE", "SELECT"] as const;
export type LastDuration = (typeof LAST_DURATIONS)[number];
export const CLOSINGS = ["NEXT_AGE", "LAST_AGE"] as const;

/**
 * The schema of the options of `readTable`. Each option, such as `unit`, states something that would otherwise be
 * inferred from the file.
 */
export const importOptions = fileOptions.extend({
  column: z.string().optional(),
  kind: z.enum(TABLE_KINDS).optional(),
  measure: z.enum(MEASURES).optional(),
  unit: z.enum(UNITS).optional(),
  ageSteps: z.enum(AGE_STEPS).optional(),
  selectAges: z.enum(SELECT_AGES).optional(),
  lastDuration: z.enum(LAST_DURATIONS).optional(),
  durationUnit: z.enum(DURATION_UNITS).optional(),
  years: z.enum(YEARS).optional(),
  firstAge: z.int().min(0).max(MAX_AGE).optional(),
  closing: z.enum(CLOSINGS).optional(),
});
export type ImportOptions = z.output<typeof importOptions>;

/** A number of the file, and where it stands. */
export interface Value {
  row: number | null;
  age: AgeLabel | null;
  duration: number | null;
  timeUnit?: TimeUnit;
  year: number | null;
  value: Decimal;
  /** The cell had its own % or ‰. */
  scaled: boolean;
}
