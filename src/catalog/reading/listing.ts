import type { Epoch } from "../catalog.js";
import type { Database } from "../database.js";
import { dayOf } from "../text.js";
import { type Listed, readListing } from "../versions/search.js";
import type { VersionType } from "../versions/version.js";

/** The keys of one kind that have a version in use. The public sees no STAFF key, and no version under an embargo. */
export async function visibleListing(
  db: Database,
  epoch: Epoch,
  type: VersionType,
  isStaff: boolean,
): Promise<Listed[]> {
  const { audiences, position } = epoch;
  const embargoes = isStaff ? [] : audiences.embargoesAfter(dayOf(new Date()));
  const hidden = embargoes.flatMap((each) => (each.type === type ? `${each.key} ${each.version}` : []));
  const listing = await epoch.once(`listing ${type} ${hidden}`, () => readListing(db, type, position, hidden));
  return isStaff ? listing : listing.filter(({ key }) => audiences.of({ type, key }) === "PUBLIC");
}
