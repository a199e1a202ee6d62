import type { Notice } from "../base/notice.js";
import { entriesOf } from "../catalog/log/entries.js";
import { SIGNERS_ACTION } from "../catalog/log/log-item.js";
import type { Reader } from "../catalog/reader.js";
import { dayOf } from "../catalog/text.js";
import { currentVersion } from "../catalog/versions/history.js";
import { nameOf, type Version } from "../catalog/versions/version.js";
import { LAPSE_ROLE } from "../pricing/plan/terms.js";

/** A plan with a lapse table that an earlier release stored was sold at the engine graunt/1's prices until the upgrade. */

/**
 * The day on which the current engine took over a product version's prices. Undefined where those prices cannot have
 * moved.
 */
export async function repricedOn(reader: Reader, product: Version): Promise<string | undefined> {
  const { tables } = await reader.content("Product", product);
  if (product.position < 1 || !tables.some(({ role }) => role === LAPSE_ROLE)) return undefined;
  // Release 0.2.0 puts its signing key on record when it first starts, which no earlier release did.
  const epoch = await reader.epoch();
  const [upgrade] = await epoch.once("upgrade", () => entriesOf(reader.catalog.db.prisma, [SIGNERS_ACTION]));
  return !upgrade || product.position < upgrade.position ? dayOf(upgrade?.at ?? new Date()) : undefined;
}

export async function repricingNotices(reader: Reader, product: Version): Promise<Notice[]> {
  const day = await repricedOn(reader, product);
  const message = `${nameOf(product)} has a lapse table, and an earlier release priced it as if leavers were paid nothing. Since ${day} they are paid their surrender values, so its prices may have risen.`;
  return day ? [{ code: "REPRICED", message }] : [];
}

/**
 * A notice for each product in force whose prices the current engine may have moved. The server logs these when it
 * starts.
 */
export async function repricedProducts(reader: Reader): Promise<Notice[]> {
  const keys = await reader.keys("Product", {});
  const histories = await Promise.all(keys.map((key) => reader.history("Product", key)));
  const inForce = histories.flatMap((history) => currentVersion("Product", history) ?? []);
  return (await Promise.all(inForce.map((product) => repricingNotices(reader, product)))).flat();
}
