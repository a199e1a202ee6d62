import { z } from "zod";
import { required, requireWhole } from "../base/checks.js";
import { at, groupBy } from "../base/lists.js";
import { badInput, refusalText } from "../base/refusal.js";
import { parseJson, sha256 } from "../catalog/canonical.js";
import { currentVersion } from "../catalog/history.js";
import { putPart } from "../catalog/parts.js";
import type { Reader } from "../catalog/reader.js";
import type { productRefSchema } from "../catalog/refs.js";
import { distinctVersions } from "../catalog/refs.js";
import { dayOf } from "../catalog/text.js";
import type { Pin, Version } from "../catalog/version.js";
import { nameOf, pinOf } from "../catalog/version.js";
import type { ReadPart } from "../formats/portfolio/read-portfolio.js";
import type { JobRunner } from "../jobs/jobs.js";
import type { RowFault } from "../projection/book/check-part.js";
import type { Columns } from "../projection/book/rows.js";
import { ROWS_PER_PART, rowsIn } from "../projection/book/rows.js";
import { loadProducts, requirePlan } from "./products.js";
/** An import's parts are checked one by one, and wait under its number until the last has passed. */

export interface RowProblem {
  row: number;
  message: string;
  /** Its id is an earlier row's, which only the whole file shows. */
  repeats?: boolean;
}

export interface StagedNotes {
  hash: string;
  columns: string[];
  products: Pin[];
  rows: number[];
  problems: RowProblem[];
}

type ProductRef = z.output<typeof productRefSchema>;

const PART_COST = 16_000;

const columnsSchema = z
  .record(
    z
      .string()
      .min(1)
      .max(300)
      .refine((name) => name !== "__proto__"),
    z.array(z.string()),
  )
  .refine((columns) => Object.keys(columns).length <= 200 && Object.hasOwn(columns, "id"));

export const problemAt = (row: number, message: string): RowProblem => ({ row, message: `Row ${row}: ${message}` });

/** The version in force at the start, or else today. */
async function versionFor(reader: Reader, { key, version, on }: ProductRef, startDate: string): Promise<Version> {
  const isOpen = version === undefined && !on && z.iso.date().safeParse(startDate).success;
  const then = isOpen && currentVersion("Product", await reader.history("Product", key), { on: startDate });
  return requirePlan(then || (await reader.find("Product", { key, version, on }, "product")), "product");
}

/** Gives every row its product's key and version, and returns those versions. */
async function pinRows(
  reader: Reader,
  columns: Columns,
  named: ProductRef | undefined,
  faults: RowFault[],
): Promise<Pin[]> {
  if (!named && !columns.product) throw badInput("product", "Name the product, in the import or in a column product.");
  if (named) await versionFor(reader, named, "9999-12-31");
  const blank = (): string[] => new Array(rowsIn(columns)).fill("");
  const { product = blank(), productVersion = blank(), startDate = blank() } = columns;
  Object.assign(columns, { product, productVersion });

  const resolve = async (key: string, number: string, start: string): Promise<Version> => {
    if (named && key && key !== named.key)
      throw badInput("product", `Its product is "${key}", but the import names "${named.key}".`);
    if (!/^\d{0,9}$/.test(number)) throw badInput("product", `productVersion must be a whole number, not "${number}".`);
    const own = required("a product", key || named?.key, "It");
    return versionFor(
      reader,
      number && !named?.version && !named?.on ? { key: own, version: Number(number) } : { ...named, key: own },
      start,
    );
  };
  const found = new Map<string, Version | string>();
  for (const [index, key] of product.entries()) {
    const cells = [key, at(productVersion, index), at(startDate, index)] as const;
    const name = cells.join("\n");
    if (!found.has(name)) found.set(name, await resolve(...cells).catch((error: unknown) => `${refusalText(error)}.`));
    const version = found.get(name) ?? "";
    if (typeof version === "string") faults.push({ index, message: version });
    [product[index], productVersion[index]] =
      typeof version === "string" ? ["", ""] : [version.key, String(version.version)];
  }
  return distinctVersions([...found.values()].filter((each) => typeof each !== "string")).map(pinOf);
}

export const stagingPosition = (upload: number): number => {
  requireWhole("upload", upload, 1, 2 ** 31 - 1);
  return -upload;
};

export async function stagePart(
  desk: JobRunner & { source: Reader },
  upload: number,
  ordinal: number,
  { text, rows, faults: unread }: ReadPart,
  named: ProductRef | undefined,
): Promise<RowProblem[]> {
  const { source } = desk;
  const columns = columnsSchema.safeParse(parseJson(text)).data;
  if (
    !columns ||
    rows.length === 0 ||
    rows.length > ROWS_PER_PART ||
    Object.values(columns).some(({ length }) => length !== rows.length)
  )
    throw badInput(
      "columns",
      `A part has 1 to ${ROWS_PER_PART} rows, as JSON with a list of texts for id and each other column.`,
    );
  for (const { index } of unread) requireWhole("faults", index, 0, rows.length - 1);
  const faults = [...unread];
  const pins = await pinRows(source, columns, named, faults);
  const { products } = await loadProducts(source, pins);
  const productsId = pins
    .map((pin) => nameOf(pin) + pin.hash)
    .sort()
    .join();
  const checked = await desk.run(
    "checkPart",
    PART_COST,
    JSON.stringify(columns),
    products,
    productsId,
    dayOf(new Date()),
  );

  const problems = [...groupBy([...faults, ...checked.faults], ({ index }) => index)]
    .sort(([a], [b]) => a - b)
    .map(([index, own]) => problemAt(at(rows, index), own.map(({ message }) => message).join(" ")));
  // The ids of a part that has failed are still compared with the others'.
  const body =
    problems.length === 0
      ? checked.text
      : JSON.stringify({ id: columns.id?.map((id) => id.replace(/\0|\p{Surrogate}/gu, "")) });
  const notes: StagedNotes = { hash: sha256(body), columns: checked.columns, products: pins, rows, problems };
  await putPart(source.catalog.db.pool, stagingPosition(upload), ordinal, body, JSON.stringify(notes));
  return problems;
}
