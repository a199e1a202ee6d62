import { isPlainObject } from "../../base/input.js";
import type { Shape } from "../../pricing/shape.js";
import type { YamlFile } from "../yaml-file.js";
import { Conformer, openYaml } from "../yaml-file.js";
import { HEADING, LOADINGS, TERMS_FIELDS } from "./format.js";

export interface ProductFile extends Pick<YamlFile, "refusal" | "notices"> {
  /** A ProductPublishInput, in which `reason` may be missing. */
  input: { key: string; effectiveFrom: string; reason?: string; [field: string]: unknown };
}

function loadingsIn(conformer: Conformer, given: unknown): object {
  if (given === undefined) return {};
  const read = (shape: Shape): unknown => conformer.value(shape, given, "loadings");
  if (!isPlainObject(given) || "key" in given) return { loadings: read(LOADINGS.stored) };
  if ("single" in given || "instalment" in given) return { ownLoadings: read(LOADINGS.byMode) };
  const alike = read(LOADINGS.alike);
  return { ownLoadings: { single: alike, instalment: alike } };
}

/** The file is the whole product: nothing carries over from an earlier version. */
export function readProductFile(bytes: Uint8Array): ProductFile {
  const { data, notices, refusal } = openYaml(bytes, "product");
  const { tables, loadings, ...rest } = data;
  const conformer = new Conformer();
  const { $schema: _schema, loadingsAudience, ...heading } = Object(conformer.value(HEADING, rest, ""));
  const input = { ...heading, tables: conformer.tables(tables), ...loadingsIn(conformer, loadings), fresh: true };
  if (loadingsAudience && input.ownLoadings) input.ownLoadingsAudience = loadingsAudience;
  else if (loadingsAudience)
    conformer.note("loadingsAudience", "applies only where the file gives the values of its loadings. Leave it out.");
  if (TERMS_FIELDS.filter((field) => rest[field] != null).length !== 1)
    conformer.note("planTerms", `is needed, or else the terms of one other method: ${TERMS_FIELDS.join(", ")}.`);
  if (conformer.problems.length > 0) throw refusal(conformer.problems);
  return { input, refusal, notices };
}
