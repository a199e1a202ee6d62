import type { Notice } from "../base/notice.js";
import type { VersionSource } from "../catalog/history.js";
import type { Reader } from "../catalog/reader.js";
import { nameOf } from "../catalog/version.js";
import { type Provenance, versionsIn } from "../quotes/basis.js";
import { withdrawnAmong } from "./withdrawals.js";

/** Whether a price is the one that the product itself gives. */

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

/** Why a record is not on tariff. All of it follows from the log before the record, so none of it is stored. */
export async function offTariffReasons(
  reader: Reader,
  provenance: Provenance,
  { position, inForce }: { position: number; inForce: boolean | null },
): Promise<string[]> {
  if (!provenance.product) return ["It is a standard contract, which has no product."];
  const withdrawn = await withdrawnAmong(reader, versionsIn(provenance));
  return [
    inForce ? undefined : `${nameOf(provenance.product)} is not the one in force.`,
    await otherLoadings(reader, provenance),
    ...withdrawn.filter(({ withdrawal }) => withdrawal.position < position).map(({ message }) => message),
  ].filter((reason) => reason !== undefined);
}
