import { canonicalJson, sha256 } from "../canonical.js";
import { ASSUMPTION_SET } from "./kinds/assumption-set.js";
import type { Summary, VersionDescriptor } from "./kinds/descriptor.js";
import { LOADING_SET } from "./kinds/loading-set.js";
import { PORTFOLIO } from "./kinds/portfolio.js";
import { PRODUCT } from "./kinds/product.js";
import { TABLE } from "./kinds/table.js";
import type { Pin, VersionType } from "./version.js";

const KINDS = {
  Table: TABLE,
  LoadingSet: LOADING_SET,
  Product: PRODUCT,
  AssumptionSet: ASSUMPTION_SET,
  Portfolio: PORTFOLIO,
};

/** The content of each kind of version. */
export type Contents = {
  [T in VersionType]: (typeof KINDS)[T] extends VersionDescriptor<infer Content> ? Content : never;
};

/** Content together with its kind. */
export type TypedContent<T extends VersionType = VersionType> = { [K in T]: { type: K; content: Contents[K] } }[T];

const DESCRIPTORS: { [T in VersionType]: VersionDescriptor<Contents[T]> } = KINDS;

export const descriptorOf = <T extends VersionType>(type: T): VersionDescriptor<Contents[T]> => DESCRIPTORS[type];

/** Content from its JSON form, or undefined where the JSON is damaged. */
export function decodeContent<T extends VersionType>(type: T, json: unknown): TypedContent<T> | undefined {
  const content = descriptorOf(type).schema.safeParse(json).data;
  return content && { type, content };
}

/** The text that a version's hash is taken of. */
export const canonicalOf = ({ type, content }: TypedContent): string =>
  canonicalJson({ type, ...descriptorOf(type).canonical(content) });

export const hashOf = (typed: TypedContent): string => sha256(canonicalOf(typed));

export const summaryOf = ({ type, content }: TypedContent): Summary => ({
  kind: null,
  effectiveFrom: null,
  ...descriptorOf(type).summary?.(content),
});

/** The number of values in the content, or undefined for a kind whose versions are all small. */
export const sizeOf = ({ type, content }: TypedContent): number | undefined => descriptorOf(type).size?.(content);

/** The versions that the content builds on. */
export const pinsOf = ({ type, content }: TypedContent): Pin[] => descriptorOf(type).pins?.list(content) ?? [];

/** The same content, with `change` applied to each of its pins. */
export const repinned = <T extends VersionType>(
  { type, content }: TypedContent<T>,
  change: (pin: Pin) => Pin,
): TypedContent<T> => ({ type, content: descriptorOf(type).pins?.replace(content, change) ?? content });
