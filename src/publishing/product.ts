import type { ColumnCache } from "../actuarial/column-cache.js";
import { requireUnused } from "../base/checks.js";
import { parseInput } from "../base/input.js";
import {
  checkHeading,
  type Draft,
  type Heading,
  type Publication,
  preview,
  publishing,
  requireExpected,
  stage,
} from "../catalog/publish.js";
import type { Reader } from "../catalog/reader.js";
import { pinOf } from "../catalog/version.js";
import { changesSchema, productDraft } from "./product-draft.js";

const LOADINGS_SUFFIX = "-loadings";

export const ownLoadingsKey = (productKey: string): string =>
  productKey.slice(0, 100 - LOADINGS_SUFFIX.length) + LOADINGS_SUFFIX;

/** Loadings of its own are stored in the same write as the product, or not at all. */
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
  const store = async (put: (heading: Heading, draft: Draft) => Promise<Publication>): Promise<Publication> => {
    requireExpected(given, await reader.history("Product", given.key));
    const { content, loadings } = await productDraft(reader, cache, given.key, changes);
    const key = ownLoadingsKey(given.key);
    const hiddenUntil = changes.hiddenUntilEffective ? changes.effectiveFrom : undefined;
    const { audiences } = await reader.epoch();
    const isStaffs = (given.audience ?? audiences.of({ type: "Product", key: given.key })) === "STAFF";
    const audience = changes.ownLoadingsAudience ?? (isStaffs && !loadings.pin ? "STAFF" : undefined);
    const own = {
      key,
      title: `Loadings of ${given.key}`,
      source: given.source,
      reason: given.reason,
      audience,
      hiddenUntil,
    };
    // A set that others share would not become confidential, so one with an audience is always the product's own.
    const shared = changes.ownLoadingsAudience ? undefined : loadings.pin;
    const pin = shared ?? pinOf((await put(own, { type: "LoadingSet", content: loadings.values })).version);
    return put({ ...given, hiddenUntil }, { type: "Product", content: { ...content, loadings: pin } });
  };
  if (changes.dryRun)
    return store(async (heading, draft) => ({ version: await preview(reader, actor, heading, draft), created: false }));
  return publishing(reader, (next) => store((heading, draft) => stage(reader, next, actor, heading, draft)));
}
