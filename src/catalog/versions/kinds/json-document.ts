import { canonicalJson, parseJson } from "../../canonical.js";
import type { Prisma } from "../../generated/client.js";
import { type ContentStorage, rowsOfVersions } from "./descriptor.js";

/** Stores content as one JSON text. A new kind that is stored in this way needs no migration. */
export const JSON_DOCUMENT: ContentStorage<object> = {
  rows: (position, content) => ({
    document: [{ position, body: canonicalJson(content) }] satisfies Prisma.DocumentCreateManyInput[],
  }),
  async read(db, versions) {
    const rows = await db.document.findMany({ where: rowsOfVersions(versions) });
    return rows.map(({ position, body }) => [position, parseJson(body)]);
  },
};
