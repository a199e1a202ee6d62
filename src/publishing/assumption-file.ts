import { z } from "zod";
import { isPlainObject } from "../base/input.js";
import type { Notice } from "../base/notice.js";
import { refSchema } from "../catalog/versions/refs.js";
import { shapeOf } from "../pricing/shape.js";
import { assumptionValuesSchema } from "../projection/assumptions.js";
import { conditionsSchema, overrideValuesSchema } from "../projection/overrides.js";
import { Conformer, openYaml } from "./yaml-file.js";

const FIELDS = shapeOf(
  assumptionValuesSchema.extend({
    key: z.string(),
    title: z.string().optional(),
    source: z.string().optional(),
    reason: z.string().optional(),
    lapse: refSchema.optional(),
    paidUpLapse: refSchema.optional(),
    curve: refSchema.optional(),
    // Read apart. It stands here so that a misspelling of it gets a hint.
    overrides: z.string().optional(),
  }),
);

const OVERRIDE_FIELDS = shapeOf(
  overrideValuesSchema.extend({
    where: conditionsSchema,
    lapse: refSchema.optional(),
    paidUpLapse: refSchema.optional(),
  }),
);

/** A file may write the conditions as `product: pension`, or as `channel: [bank, broker]` for alternatives. */
const conditionsIn = (where: unknown): unknown =>
  isPlainObject(where)
    ? Object.entries(where).flatMap(([column, values]) => [values].flat().map((value) => ({ column, value })))
    : where;

function overridesIn(given: unknown, conformer: Conformer): unknown {
  if (!Array.isArray(given)) return conformer.note("overrides", "must be a list.");
  return given.map((override: unknown, index) => {
    const path = `overrides.${index}`;
    if (!isPlainObject(override)) return conformer.note(path, "must hold fields, such as where.");
    const { tables = [], where, ...rest } = override;
    const values = conformer.value(OVERRIDE_FIELDS, { ...rest, where: conditionsIn(where) }, path);
    return { ...Object(values), tables: conformer.tables(tables, `${path}.tables`) };
  });
}

/** Reads a file into an AssumptionSetPublishInput, in which `reason` may be missing. */
export function readAssumptionFile(bytes: Uint8Array): { input: { key: string; reason?: string }; notices: Notice[] } {
  const { data, notices, refusal } = openYaml(bytes, "set of assumptions");
  const { tables = [], overrides, ...rest } = data;
  const conformer = new Conformer();
  const input = { ...Object(conformer.value(FIELDS, rest, "")), tables: conformer.tables(tables) };
  if (overrides !== undefined) input.overrides = overridesIn(overrides, conformer);
  if (conformer.problems.length > 0) throw refusal(conformer.problems);
  return { input, notices };
}
