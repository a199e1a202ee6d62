import { groupBy } from "../../../base/lists.js";
import {
  FURTHER_LOADING_NAMES,
  type FurtherLoadingName,
  LOADING_NAMES,
  type LoadingName,
  type LoadingSet,
  loadingSetSchema,
  PREMIUM_MODES,
} from "../../../pricing/loadings.js";
import type { Prisma } from "../../generated/client.js";
import { type ContentStorage, rowsOfVersions, type VersionDescriptor } from "./descriptor.js";
import { fieldsOf } from "./fields.js";

type Numeric = { toFixed(): string };
type Row<Value> = Record<LoadingName, Value> & Partial<Record<FurtherLoadingName, Value>>;

/** A loading that the set leaves out stays out. */
const loadingTexts = (row: Row<Numeric | null>): Row<string> =>
  Object.fromEntries(
    [...LOADING_NAMES, ...FURTHER_LOADING_NAMES].flatMap((name) => (row[name] ? [[name, row[name].toFixed()]] : [])),
  ) as Row<string>;

const storage: ContentStorage<LoadingSet> = {
  rows: (position, set) => ({
    loading: PREMIUM_MODES.map(
      (premium): Prisma.LoadingCreateManyInput => ({
        position,
        premium,
        ...loadingTexts(set[premium]),
        commissionByYear: set[premium].commissionByYear?.map((rate) => rate.toFixed()),
      }),
    ),
  }),
  async read(db, versions, hasColumn) {
    // An earlier release's database is verified as it stands, and one migration adds all the further loadings.
    const isEarlier = !(await hasColumn("loading", "commission_by_year"));
    const omit = Object.fromEntries([...FURTHER_LOADING_NAMES, "commissionByYear"].map((name) => [name, isEarlier]));
    const sets = groupBy(
      await db.loading.findMany({ where: rowsOfVersions(versions), omit }),
      ({ position }) => position,
    );
    return [...sets].map(([position, rows]) => [
      position,
      Object.fromEntries(
        rows.map((row) => [
          row.premium,
          { ...loadingTexts(row), ...(row.commissionByYear && { commissionByYear: row.commissionByYear }) },
        ]),
      ),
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
