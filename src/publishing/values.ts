import { z } from "zod";
import { lawRates } from "../actuarial/laws.js";
import {
  cellsByAge,
  DURATION_UNITS,
  MEASURES,
  TABLE_KINDS,
  type TableContent,
  tableContent,
} from "../actuarial/table-content.js";
import { MAX_AGE, requireWhole } from "../base/checks.js";
import { ZERO } from "../base/decimal.js";
import { decimal, parseInput } from "../base/input.js";
import { badInput } from "../base/refusal.js";
import type { Reader } from "../catalog/reader.js";
import { checkLoadingSet, loadingSetSchema } from "../pricing/loadings.js";
import { type Heading, type Publication, publish } from "./publish.js";
import { aboutOf, carriedAbout, checkAbout, type TableHeading } from "./table-about.js";

const axis = z
  .int()
  .optional()
  .transform((value) => value ?? null);

const valuesSchema = z.object({
  kind: z.enum(TABLE_KINDS).default("MORTALITY"),
  minAge: z.int().optional(),
  qx: z.array(decimal).optional(),
  lx: z.array(decimal).optional(),
  law: z.object({ a: decimal.default(ZERO), b: decimal, c: decimal, maxAge: z.int() }).optional(),
  cells: z.array(z.object({ age: axis, duration: axis, year: axis, value: decimal })).optional(),
  measure: z.enum(MEASURES).optional(),
  durationUnit: z.enum(DURATION_UNITS).optional(),
});

function contentOf({
  kind,
  minAge,
  qx,
  lx,
  law,
  cells,
  measure,
  durationUnit,
}: z.output<typeof valuesSchema>): TableContent {
  const field = Object.entries({ qx, lx, law, cells }).flatMap(([name, value]) => (value ? [name] : []));
  if (field.length !== 1) throw badInput(field[1] ?? "qx", "Give exactly one of qx, lx, law and cells.");
  if (cells) {
    if (minAge !== undefined) throw badInput("minAge", "Cells carry their own ages. Leave minAge out.");
    return tableContent(kind, measure ?? "RATE", cells, "cells", durationUnit);
  }
  if (measure) throw badInput("measure", "measure goes with cells only.");
  if (durationUnit === "MONTH") throw badInput("durationUnit", "durationUnit goes with cells that have durations.");
  const from = minAge ?? 0;
  requireWhole("minAge", from, 0, MAX_AGE);
  if (lx) return tableContent(kind, "SURVIVORS", cellsByAge(from, lx), "lx");
  return tableContent(
    kind,
    "RATE",
    cellsByAge(from, law ? lawRates(law, from, law.maxAge) : (qx ?? [])),
    law ? "law" : "qx",
  );
}

export async function publishTable(reader: Reader, actor: string, given: TableHeading): Promise<Publication> {
  const values = parseInput(valuesSchema, given);
  const content = contentOf(values);
  checkAbout(given);
  const { law } = values;
  const ofLaw = law && `${law.a.isZero() ? "Gompertz" : "Makeham"}'s law, μ(x) = ${law.a} + ${law.b} · ${law.c}^x`;
  const heading = { ...given, source: given.source ?? ofLaw ?? given.source };
  const about = aboutOf(given, await carriedAbout(reader, heading));
  return publish(reader, actor, heading, { type: "Table", content, origin: about && { about } });
}

export function publishLoadingSet(reader: Reader, actor: string, given: Heading): Promise<Publication> {
  const content = parseInput(z.object(loadingSetSchema.shape), given);
  checkLoadingSet(content);
  return publish(reader, actor, given, { type: "LoadingSet", content });
}
