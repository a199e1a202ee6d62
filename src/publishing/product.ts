import type { ColumnCache } from "../actuarial/column-cache.js";
import { requireUnused } from "../base/checks.js";
import { parseInput } from "../base/input.js";
import type { Reader } from "../catalog/reader.js";
import { hashOf } from "../catalog/versions/content.js";
import { newestVersion } from "../catalog/versions/history.js";
import { type Pin, pinOf } from "../catalog/versions/version.js";
import { type Changes, changesSchema, type ProductDraft, productDraft } from "./product-draft.js";
import { completedHeading, startingVersion } from "./product-origin.js";
import {
  checkHeading,
  type Draft,
  type Heading,
  type Publication,
  preview,
  publishing,
  requireExpected,
  stage,
} from "./publish.js";

const LOADINGS_SUFFIX = "-loadings";

export const ownLoadingsKey = (productKey: string): string =>
  productKey.slice(0, 100 - LOADINGS_SUFFIX.length) + LOADINGS_SUFFIX;

type Put = (heading: Heading, draft: Draft) => Promise<Publication>;

/** The loadings that the product will pin. Values that no suitable set holds are stored under the product's own key. */
async function pinnedLoadings(
  reader: Reader,
  put: Put,
  product: Heading,
  { ownLoadingsAudience }: Changes,
  { pin, values }: ProductDraft["loadings"],
): Promise<Pin> {
  const { audiences } = await reader.epoch();
  // A set that other products share keeps its audience, so it is reused only if that audience is the one asked for.
  if (pin && (ownLoadingsAudience ?? audiences.of(pin)) === audiences.of(pin)) return pin;

  const key = ownLoadingsKey(product.key);
  const isStaffs = (product.audience ?? audiences.of({ type: "Product", key: product.key })) === "STAFF";
  const draft: Draft = { type: "LoadingSet", content: values };
  const newest = newestVersion(await reader.history("LoadingSet", key));
  const forceNewVersion = newest && reader.hiddenUntil(newest) !== undefined;
  // An embargo on a stored version would hide the basis of every product that pins the version, including the product
  // on sale.
  const reused = !forceNewVersion && newest?.hash === hashOf(draft);
  const heading: Heading = {
    key,
    title: `Loadings of ${product.key}`,
    source: product.source,
    reason: product.reason,
    audience: ownLoadingsAudience ?? (isStaffs ? "STAFF" : undefined),
    audienceField: "ownLoadingsAudience",
    hiddenUntil: reused ? undefined : product.hiddenUntil,
    forceNewVersion,
  };
  return pinOf((await put(heading, draft)).version);
}

/** Publishes a product. Any loadings of its own are stored in the same write, so that both are stored or neither is. */
export async function publishProduct(
  reader: Reader,
  cache: ColumnCache,
  actor: string,
  given: Heading,
): Promise<Publication> {
  const changes = parseInput(changesSchema, given);
  checkHeading(given);
  if (!changes.ownLoadings)
    requireUnused("ownLoadingsAudience", changes.ownLoadingsAudience, "A product with no ownLoadings");
  const store = async (put: Put): Promise<Publication> => {
    requireExpected(given, await reader.history("Product", given.key));
    const start = await startingVersion(reader, given.key, changes);
    const { content, loadings } = await productDraft(reader, cache, given.key, changes, start);
    const heading = await completedHeading(reader, given, changes, start);
    const pin = await pinnedLoadings(reader, put, heading, changes, loadings);
    return put(heading, { type: "Product", content: { ...content, loadings: pin } });
  };
  if (changes.dryRun)
    return store(async (heading, draft) => ({ version: await preview(reader, actor, heading, draft), created: false }));
  return publishing(reader, (next) => store((heading, draft) => stage(reader, next, actor, heading, draft)));
}
