import { describeCell } from "../../actuarial/table-content.js";
import { canonicalJson } from "../../catalog/canonical.js";
import type { Pin, Typed } from "../../catalog/version.js";
import { renamed } from "../../catalog/view-names.js";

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

function fieldsOf({ type, content }: Typed): Map<string, string> {
  if (type === "Table")
    return new Map([
      ["kind", content.kind],
      ["measure", content.measure],
      ...content.cells.map((cell): [string, string] => [describeCell(cell), cell.value.toFixed()]),
    ]);
  const shown =
    type === "Product" || type === "AssumptionSet"
      ? {
          ...content,
          loadings: type === "Product" ? pinText(content.loadings) : undefined,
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

/** Every value that differs. A new key's values all do. */
export function changesBetween(before: Typed | undefined, after: Typed): Change[] {
  const [old, now] = [before ? fieldsOf(before) : new Map<string, string>(), fieldsOf(after)];
  return [...new Set([...now.keys(), ...old.keys()])]
    .map((field) => ({ field, before: old.get(field) ?? null, after: now.get(field) ?? null }))
    .filter((change) => change.before !== change.after);
}
