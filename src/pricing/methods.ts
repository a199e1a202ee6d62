import * as listed from "./list.js";
import type { Method, ProductRules } from "./method.js";

/** Every pricing method: the standard contract, the fund, the pension, the plan and the whole-life policy. */
export const METHODS: readonly Method[] = Object.values(listed);

export type ProductMethod = Method & { product: ProductRules<unknown> };

/** Those that a stored product can have. */
export const PRODUCT_METHODS: readonly ProductMethod[] = METHODS.filter(
  (method): method is ProductMethod => method.product !== null,
);

/** By its value in `ProductMethod`. */
export function productMethod(name: string | null): ProductMethod {
  const method = PRODUCT_METHODS.find(({ product }) => product.method === name);
  if (!method) throw new TypeError(`There is no method ${name}`);
  return method;
}

export const termsField = ({ product }: ProductMethod): string =>
  `${product.method.toLowerCase().replace(/_(\w)/g, (_, letter: string) => letter.toUpperCase())}Terms`;
