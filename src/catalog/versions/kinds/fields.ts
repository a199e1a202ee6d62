import { canonicalJson } from "../../canonical.js";
import type { TableInRole } from "../pinned-table.js";
import type { Pin } from "../version.js";
import { renamed } from "../view-names.js";
import type { Field } from "./descriptor.js";

/** Each plain value inside `value`, under its dotted path. */
function leavesOf(value: unknown, path: string): Field[] {
  if (typeof value !== "object" || value === null) return [[path, String(value)]];
  return Object.entries(value).flatMap(([name, inner]) => leavesOf(inner, path ? `${path}.${name}` : name));
}

/** The fields of some content, sorted by path, with numbers written as they are hashed. */
export const fieldsOf = (content: object): Field[] => leavesOf(JSON.parse(canonicalJson(content)), "");

export const pinText = ({ key, version, hash }: Pin): string =>
  `${key} ${version === 0 ? "as proposed" : `version ${version}`} (${hash.slice(0, 8)})`;

export const tablesByRole = (tables: readonly TableInRole[]): object =>
  Object.fromEntries(
    tables.map(({ role, table, view }) => [role, { table: pinText(table), view: renamed(view, pinText) }]),
  );
