import { z } from "zod";
import type { Notice } from "../base/notice.js";
import { refSchema } from "../catalog/versions/refs.js";
import { shapeOf } from "../pricing/shape.js";
import { assumptionValuesSchema } from "../projection/assumptions.js";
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
  }),
);

/** Reads a file into an AssumptionSetPublishInput, in which `reason` may be missing. */
export function readAssumptionFile(bytes: Uint8Array): { input: { key: string; reason?: string }; notices: Notice[] } {
  const { data, notices, refusal } = openYaml(bytes, "set of assumptions");
  const { tables = [], ...rest } = data;
  const conformer = new Conformer();
  const input = { ...Object(conformer.value(FIELDS, rest, "")), tables: conformer.tables(tables) };
  if (conformer.problems.length > 0) throw refusal(conformer.problems);
  return { input, notices };
}
