import { describeCell, durationUnitOf } from "../../actuarial/table-content.js";
import { canonicalJson } from "../../catalog/canonical.js";
import { findPinned, type VersionSource } from "../../catalog/versions/history.js";
import type { Pin, Typed, Version } from "../../catalog/versions/version.js";
import { renamed } from "../../catalog/versions/view-names.js";
import type { Text } from "../../pricing/wording/texts.js";

export interface Change {
  /** A cell, as "age 60", or a path, as "terms.interest". */
  field: string;
  before: string | null;
  after: string | null;
}

export function leavesOf(value: unknown, path: string): [string, string][] {
  if (typeof value !== "object" || value === null) return [[path, String(value)]];
  return Object.entries(value).flatMap(([name, part]) => leavesOf(part, path ? `${path}.${name}` : name));
}

const pinText = ({ key, version, hash }: Pin): string =>
  `${key} ${version === 0 ? "as proposed" : `version ${version}`} (${hash.slice(0, 8)})`;

/** By language and name, so that one new text does not show as a change of all the texts after it. */
const textsByName = (texts: readonly Text[] = []): object =>
  Object.fromEntries(texts.map(({ language, name, ...words }) => [`${language}.${name}`, words]));

function fieldsOf({ type, content }: Typed): Map<string, string> {
  if (type === "Table")
    return new Map([
      ["kind", content.kind],
      ["measure", content.measure],
      ...(durationUnitOf(content) ? [["durationUnit", content.durationUnit ?? "YEAR"] as const] : []),
      ...content.cells.map((cell): [string, string] => [describeCell(cell), cell.value.toFixed()]),
    ]);
  const shown =
    type === "Product" || type === "AssumptionSet"
      ? {
          ...content,
          loadings: type === "Product" ? pinText(content.loadings) : undefined,
          texts: type === "Product" ? textsByName(content.texts) : undefined,
          tables: Object.fromEntries(
            content.tables.map(({ role, table, view }) => [
              role,
              { table: pinText(table), view: renamed(view, pinText) },
            ]),
          ),
        }
      : content;
  return new Map(leavesOf(JSON.parse(canonicalJson(shown)), ""));
}

/** A product that adopts another loading set changes all that set's values, though no change of the set is proposed. */
async function valuesOf(source: VersionSource, version: Version | undefined): Promise<Map<string, string>> {
  if (!version) return new Map();
  const typed = { type: version.type, content: await source.content(version.type, version) } as Typed;
  const loadings = typed.type === "Product" ? await findPinned(source, typed.content.loadings, "loadings") : undefined;
  const ofLoadings = [...(await valuesOf(source, loadings))].map(
    ([field, value]) => [`loadings.${field}`, value] as const,
  );
  return new Map([...fieldsOf(typed), ...ofLoadings]);
}

/** Every value that differs. With no version before, all the values do. */
export async function differencesBetween(
  source: VersionSource,
  before: Version | undefined,
  after: Version,
): Promise<Change[]> {
  const [old, now] = [await valuesOf(source, before), await valuesOf(source, after)];
  const values = [...new Set([...now.keys(), ...old.keys()])].map((field) => ({
    field,
    before: old.get(field) ?? null,
    after: now.get(field) ?? null,
  }));
  const heading = before
    ? (["title", "source"] as const).map((field) => ({ field, before: before[field], after: after[field] }))
    : [];
  return [...heading, ...values].filter((change) => change.before !== change.after);
}
