import type { ColumnCache } from "../actuarial/column-cache.js";
import { parseInput } from "../base/input.js";
import { write } from "../catalog/log.js";
import {
  checkHeading,
  type Draft,
  type Heading,
  type Publication,
  preview,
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
  const store = async (put: (heading: Heading, draft: Draft) => Promise<Publication>): Promise<Publication> => {
    requireExpected(given, await reader.history("Product", given.key));
    const { content, loadings } = await productDraft(reader, cache, given.key, changes);
    const key = ownLoadingsKey(given.key);
    const own = { key, title: `Loadings of ${given.key}`, source: given.source, reason: given.reason };
    const pin = loadings.pin ?? pinOf((await put(own, { type: "LoadingSet", content: loadings.values })).version);
    return put(given, { type: "Product", content: { ...content, loadings: pin } });
  };
  if (changes.dryRun)
    return store(async (heading, draft) => ({ version: await preview(reader, actor, heading, draft), created: false }));
  return write(reader, (next) => store((heading, draft) => stage(reader, next, actor, heading, draft)));
}
