import { staffOnly } from "../../base/refusal.js";
import { pinsOf } from "../versions/content.js";
import type { VersionSource } from "../versions/history.js";
import type { ProductContent } from "../versions/kinds/product.js";
import type { Pin } from "../versions/version.js";

interface Pinning {
  pins?: readonly Pin[];
}

/** Whether a product is sealed: the viewer may see its prices, but not the tables or loadings behind them. */
export const isSealed = (source: VersionSource, { pins }: Pinning): boolean =>
  pins?.some((pin) => source.sees?.(pin) === false) ?? false;

/** Whether any of these versions is kept from the public, whoever the viewer is. An unpublished draft always is. */
export const isConfidential = (source: VersionSource, versions: readonly Pin[]): boolean =>
  versions.some((version) => version.version === 0 || source.isConfidential?.(version));

export const pinsOfProduct = (content: ProductContent): Pin[] => pinsOf({ type: "Product", content });

export function requireOpen(source: VersionSource, pinning: Pinning): void {
  if (isSealed(source, pinning)) throw staffOnly();
}
