import { groupBy } from "../../../base/lists.js";
import {
  LOADING_NAMES,
  type LoadingName,
  type LoadingSet,
  loadingSetSchema,
  PREMIUM_MODES,
} from "../../../pricing/loadings.js";
import type { Prisma } from "../../generated/client.js";
import { type ContentStorage, rowsOfVersions, type VersionDescriptor } from "./descriptor.js";
import { fieldsOf } from "./fields.js";

const loadingTexts = (row: Record<LoadingName, { toFixed(): string }>): Record<LoadingName, string> =>
  Object.fromEntries(LOADING_NAMES.map((name) => [name, row[name].toFixed()])) as Record<LoadingName, string>;

const storage: ContentStorage<LoadingSet> = {
  rows: (position, set) => ({
    loading: PREMIUM_MODES.map(
      (premium): Prisma.LoadingCreateManyInput => ({ position, premium, ...loadingTexts(set[premium]) }),
    ),
  }),
  async read(db, versions) {
    const sets = groupBy(await db.loading.findMany({ where: rowsOfVersions(versions) }), ({ position }) => position);
    return [...sets].map(([position, rows]) => [
      position,
      Object.fromEntries(rows.map((row) => [row.premium, loadingTexts(row)])),
    ]);
  },
};

export const LOADING_SET: VersionDescriptor<LoadingSet> = {
  noun: "loading set",
  description: "A set of expense loadings.",
  publishAction: "loadingSet.publish",
  staffOnly: false,
  effectiveDated: false,
  schema: loadingSetSchema,
  storage,
  canonical: (set) => set,
  fields: fieldsOf,
};
