import type { Notice } from "../base/notice.js";
import type { OffTariffReason } from "../catalog/log/verdict.js";
import type { Reader } from "../catalog/reader.js";
import { currentVersion, type VersionSource } from "../catalog/versions/history.js";
import { nameOf, type Version } from "../catalog/versions/version.js";
import { startFault } from "../pricing/sales-rules.js";
import { type Provenance, versionsIn } from "../quotes/basis.js";
import { withdrawnAmong } from "./withdrawals.js";

/** Whether a price is on tariff: on the product's own basis, and on the version in force. */

/** Why a result is not on its product's own loadings, if it is not. */
async function otherLoadings(source: VersionSource, { product, loadings }: Provenance): Promise<string | undefined> {
  const own = product && (await source.content("Product", product)).loadings;
  if (!own || own.hash === loadings?.hash) return undefined;
  return `It is priced on ${loadings ? nameOf(loadings) : "custom loadings"}, and not on the product's own ${nameOf(own)}.`;
}

export async function offTariffNotices(source: VersionSource, provenance: Provenance): Promise<Notice[]> {
  const other = await otherLoadings(source, provenance);
  return other ? [{ code: "OFF_TARIFF", message: `This is not the product's price. ${other}` }] : [];
}

/** What is wrong with the loadings and tables of a record at this position of the log. */
export async function basisFaults(
  reader: Reader,
  provenance: Provenance,
  position: number,
): Promise<OffTariffReason[]> {
  const other = await otherLoadings(reader, provenance);
  const reasons = (await withdrawnAmong(reader, versionsIn(provenance)))
    .filter(({ withdrawal }) => withdrawal.position < position)
    .map(({ message }): OffTariffReason => ({ code: "WITHDRAWN", message }));
  return other ? [{ code: "OTHER_LOADINGS", message: other }, ...reasons] : reasons;
}

export const notInForce = (product: Version): OffTariffReason => ({
  code: "NOT_IN_FORCE",
  message: `${nameOf(product)} is not the one in force, either today or at a later start of the policy.`,
});

/**
 * Whether a version is the one in force on a policy's start date. Another version that is still hidden is ignored: the
 * customer could not choose it, and a refusal would reveal it.
 */
async function isInForceAtStart(reader: Reader, product: Version, startDate: string, day: string): Promise<boolean> {
  const { audiences } = await reader.epoch();
  const known = (await reader.history("Product", product.key)).filter(
    ({ version }) => version.version === product.version || (audiences.embargoOn(version)?.hiddenUntil ?? day) <= day,
  );
  return currentVersion("Product", known, { on: startDate })?.version === product.version;
}

/** What is wrong with selling this version on `day`. An earlier start never revives a version that has been replaced. */
export async function dateFaults(
  reader: Reader,
  product: Version,
  { day, inForce }: { day: string; inForce: boolean | null },
  startDate: string = day,
): Promise<OffTariffReason[]> {
  const onSale = inForce || (startDate > day && (await isInForceAtStart(reader, product, startDate, day)));
  const reasons = onSale ? [] : [notInForce(product)];
  const outside = startDate !== day && startFault(startDate, day, (await reader.content("Product", product)).sales);
  return outside ? [...reasons, { code: "START_OUTSIDE_WINDOW", message: outside }] : reasons;
}
