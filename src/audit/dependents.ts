import type { Reader } from "../catalog/reader.js";
import { pinsIn } from "../catalog/versions/pinned-table.js";
import { nameOf, type Pin, type Version, type VersionType } from "../catalog/versions/version.js";

/** Every version of one type that the reader's viewer may see, by key and then by version. */
export async function allVersions(reader: Reader, type: VersionType): Promise<Version[]> {
  const epoch = await reader.epoch();
  const keys = await epoch.once(`${type} keys`, () =>
    reader.catalog.db.prisma.version.groupBy({
      by: "key",
      where: { type, position: { lte: epoch.position } },
      orderBy: { key: "asc" },
    }),
  );
  reader.mayChange();
  const histories = await Promise.all(keys.map(({ key }) => reader.history(type, key)));
  return histories.flat().map(({ version }) => version);
}

/** Those of `products` that pin each table or loading set, by its `nameOf`. */
export async function productsByPin(reader: Reader, products: readonly Version[]): Promise<Map<string, Version[]>> {
  const contents = await Promise.all(products.map((product) => reader.content("Product", product)));
  const users = new Map<string, Version[]>();
  for (const [index, { tables, loadings }] of contents.entries()) {
    // A role that names a confidential table is hidden whole, as it is in the product's own list of tables.
    const shown: Pin[] = tables.map(pinsIn).flatMap((pins) => (pins.every((pin) => reader.sees(pin)) ? pins : []));
    for (const name of new Set([...shown, loadings].map(nameOf))) {
      if (!users.has(name)) users.set(name, []);
      users.get(name)?.push(products[index] as Version);
    }
  }
  return users;
}
