import { z } from "zod";
import { required } from "../base/checks.js";
import { at } from "../base/lists.js";
import { badInput, refusalText } from "../base/refusal.js";
import type { Reader } from "../catalog/reader.js";
import { currentVersion, type History } from "../catalog/versions/history.js";
import type { productRefSchema } from "../catalog/versions/refs.js";
import { distinctVersions } from "../catalog/versions/refs.js";
import type { Pin, Version } from "../catalog/versions/version.js";
import { pinOf } from "../catalog/versions/version.js";
import type { RowFault } from "../projection/book/check-batch.js";
import type { Columns } from "../projection/book/rows.js";
import { BETWEEN_VERSIONS, productName, rowsIn, versionOn } from "../projection/book/rows.js";
import type { Sale } from "../projection/book/sales.js";
import { requirePlan } from "./products.js";
import { recordedSales, saleOf } from "./recorded-sales.js";

/** Which product version each row of a book is on: its own, the import's, that of its recorded sale, or that of its first day. */

export type ProductRef = z.output<typeof productRefSchema>;

const DAY = z.iso.date();
const MOST_VERSIONS_LISTED = 300;

/** The versions that were or will be in force, in the order of their first days. */
function timelineOf(history: History): Version[] {
  const days = [...new Set(history.map(({ version }) => version.effectiveFrom))].sort();
  return distinctVersions(days.flatMap((on) => currentVersion("Product", history, { on }) ?? []));
}

/** The version that a reference names, or else all that could be in force on a row's first day. */
async function openVersions(reader: Reader, ref: ProductRef): Promise<Version[]> {
  const isOpen = ref.version === undefined && !ref.on;
  const timeline = isOpen ? timelineOf(await reader.history("Product", ref.key)) : [];
  return timeline.length > 0 ? timeline : [await reader.find("Product", ref, "product")];
}

/** A row's own version, or the several that a downloaded row lists, in the order of their first days. */
async function listedVersions(reader: Reader, key: string, numbers: readonly string[]): Promise<Version[]> {
  const found = numbers.map((number) => reader.find("Product", { key, version: Number(number) }, "product"));
  const firstDay = ({ effectiveFrom }: Version): string => effectiveFrom ?? "";
  return distinctVersions(await Promise.all(found)).sort((a, b) => firstDay(a).localeCompare(firstDay(b)));
}

/** Gives every row its product's key and version, and returns those versions with the rows' recorded sales. `hasIds` is false where rows are only numbered. */
export async function pinRows(
  reader: Reader,
  columns: Columns,
  hasIds: boolean,
  named: ProductRef | undefined,
  faults: RowFault[],
): Promise<{ pins: Pin[]; sales: Sale[] }> {
  for (const version of named ? await openVersions(reader, named) : []) requirePlan(version, "product");
  const blank = (): string[] => new Array(rowsIn(columns)).fill("");
  const { id = [], product = blank(), productVersion = blank(), startDate = blank() } = columns;
  Object.assign(columns, { product, productVersion });
  // A row that has its own version and instalment takes nothing from its sale.
  const open = hasIds ? id.filter((_, index) => !productVersion[index] || !columns.instalment?.[index]) : [];
  const recorded = await recordedSales(reader, open);
  const sales: Sale[] = [];

  const resolve = async (key: string, number: string, start: string): Promise<Version[]> => {
    if (named && key !== named.key)
      throw badInput("product", `Its product is "${key}", but the import names "${named.key}".`);
    const numbers = number.split(BETWEEN_VERSIONS);
    if (numbers.length > MOST_VERSIONS_LISTED || !numbers.every((each) => /^\d{0,9}$/.test(each)))
      throw badInput("product", `productVersion must be a whole number, not "${number.slice(0, 40)}".`);
    const own = required("a product", key || undefined, "It");
    const versions = number
      ? await listedVersions(reader, own, numbers)
      : await openVersions(reader, { ...named, key: own });
    return (DAY.safeParse(start).success ? [versionOn(versions, start)] : versions).map((version) =>
      requirePlan(version, "product"),
    );
  };
  const found = new Map<string, Version[] | string>();
  for (const [index, given] of product.entries()) {
    const key = given || (named?.key ?? "");
    const sale = recorded.get(productName(key, at(id, index)));
    const number = at(productVersion, index) || (named?.version || named?.on ? "" : String(sale?.version ?? ""));
    const cells = [key, number, at(startDate, index)] as const;
    const name = cells.join("\n");
    if (!found.has(name)) found.set(name, await resolve(...cells).catch((error: unknown) => `${refusalText(error)}.`));
    const versions = found.get(name) ?? "";
    if (typeof versions === "string") faults.push({ index, message: versions });
    [product[index], productVersion[index]] =
      typeof versions === "string" ? ["", ""] : [key, versions.map(({ version }) => version).join(BETWEEN_VERSIONS)];
    if (sale && productVersion[index] === String(sale.version) && !columns.instalment?.[index])
      sales.push(saleOf(index, sale));
  }
  const used = [...found.values()].flatMap((each) => (typeof each === "string" ? [] : each));
  return { pins: distinctVersions(used).map(pinOf), sales };
}
