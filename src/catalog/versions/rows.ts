import { groupBy } from "../../base/lists.js";
import { LOADING_NAMES, type LoadingName } from "../../pricing/loadings.js";
import { parseJson } from "../canonical.js";
import type { Transaction } from "../database.js";
import type { Version as VersionRow } from "../generated/client.js";
import { dayOf } from "../text.js";
import type { Version, VersionType } from "./version.js";
import { isForValuation } from "./version.js";

/** How the rows of the database become versions and their content. */

export function versionFromRow(row: Omit<VersionRow, "origin" | "durationUnit">): Version {
  const { position, key, version, hash, kind, title, source, author, reason, createdAt } = row;
  const effectiveFrom = row.effectiveFrom && dayOf(row.effectiveFrom);
  return {
    position,
    type: row.type as VersionType,
    key,
    version,
    hash,
    kind,
    effectiveFrom,
    title,
    source,
    author,
    reason,
    createdAt,
  };
}

export const loadingTexts = (row: Record<LoadingName, { toFixed(): string }>): Record<LoadingName, string> =>
  Object.fromEntries(LOADING_NAMES.map((name) => [name, row[name].toFixed()])) as Record<LoadingName, string>;

/** The JSON form of each version's content, by position, unchecked. The flags are false before the migrations that added those columns. */
export async function readContents(
  db: Transaction,
  versions: readonly Version[],
  { hasSales = true, hasDurationUnit = true } = {},
): Promise<Map<number, unknown>> {
  const contents = new Map<number, unknown>();
  const byType = groupBy(versions, (version) => version.type);
  const among = (type: VersionType): { position: { in: number[] } } => ({
    position: { in: (byType.get(type) ?? []).map((each) => each.position) },
  });

  if (byType.has("Table")) {
    const tables = await db.version.findMany({
      where: among("Table"),
      select: { position: true, kind: true, measure: true, durationUnit: hasDurationUnit },
    });
    const cells = groupBy(
      await db.tableCell.findMany({ where: among("Table"), orderBy: [{ position: "asc" }, { ordinal: "asc" }] }),
      (cell) => cell.position,
    );
    for (const { position, kind, measure, durationUnit } of tables) {
      const own = (cells.get(position) ?? []).map(({ age, duration, year, value }) => ({
        age,
        duration,
        year,
        value: value.toFixed(),
      }));
      contents.set(position, { kind, measure, cells: own, ...(durationUnit && { durationUnit }) });
    }
  }
  if (byType.has("LoadingSet")) {
    for (const [position, rows] of groupBy(
      await db.loading.findMany({ where: among("LoadingSet") }),
      (row) => row.position,
    )) {
      contents.set(position, Object.fromEntries(rows.map((row) => [row.premium, loadingTexts(row)])));
    }
  }
  if (byType.has("Product")) {
    const tables = groupBy(await db.productTable.findMany({ where: among("Product") }), (row) => row.position);
    for (const row of await db.product.findMany({
      where: among("Product"),
      omit: { sales: !hasSales, texts: !hasSales },
    })) {
      const version = versions.find((each) => each.position === row.position);
      contents.set(row.position, {
        method: version?.kind,
        effectiveFrom: version?.effectiveFrom,
        terms: row.terms,
        tables: (tables.get(row.position) ?? [])
          .sort((a, b) => (a.role < b.role ? -1 : 1))
          .map(({ role, view, ...table }) => ({
            role,
            view,
            table: { type: "Table", key: table.tableKey, version: table.tableVersion, hash: table.tableHash },
          })),
        loadings: { type: "LoadingSet", key: row.loadingsKey, version: row.loadingsVersion, hash: row.loadingsHash },
        sales: row.sales ?? undefined,
        texts: row.texts ?? undefined,
      });
    }
  }
  const documents = versions.flatMap(({ type, position }) => (isForValuation(type) ? position : []));
  if (documents.length > 0)
    for (const { position, body } of await db.document.findMany({ where: { position: { in: documents } } }))
      contents.set(position, parseJson(body));
  return contents;
}
