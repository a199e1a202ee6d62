import { readFile, writeFile } from "node:fs/promises";
import { z } from "zod";
import { parseInput } from "../base/input.js";
import { badInput } from "../base/refusal.js";
import { parseJson } from "../catalog/canonical.js";
import { decodeText, encodingOf } from "../formats/encoding.js";
import { portfolioOptions } from "../formats/portfolio/header.js";
import { replaceFile, say } from "./output.js";

/** How to read a book's file, as JSON with the fields of `portfolioImport`. It is saved once, and used for each later file. */

const mappingSchema = z.strictObject({
  product: z.strictObject({ key: z.string(), version: z.int().optional() }).optional(),
  ...portfolioOptions.shape,
});
export type Mapping = z.output<typeof mappingSchema>;

export const MAPPING_FIELDS = Object.keys(mappingSchema.shape);

export const checkedMapping = (given: unknown): Mapping => parseInput(mappingSchema, given);

export async function readMapping(path: string): Promise<Mapping> {
  const bytes = await readFile(path);
  const json = parseJson(decodeText(bytes, encodingOf(bytes)));
  if (typeof json !== "object")
    throw badInput("mapping", `${path} is not a mapping in JSON, such as --save-mapping writes.`);
  return checkedMapping(json);
}

export async function saveMapping(path: string, mapping: object, remark = ""): Promise<void> {
  const given = Object.entries(mapping).filter(
    ([, value]) => typeof value !== "object" || Object.keys(value).length > 0,
  );
  await replaceFile(path, (draft) => writeFile(draft, `${JSON.stringify(Object.fromEntries(given), null, 2)}\n`));
  say(`Wrote ${path}${remark}.`);
}
