import { LRUCache } from "lru-cache";
import { Refusal } from "../base/refusal.js";
import { type Contents, decodeContent } from "../catalog/versions/content.js";
import {
  type History,
  lastNumber,
  type Selector,
  selectVersion,
  unknownKey,
  type VersionSource,
} from "../catalog/versions/history.js";
import type { Version, VersionType } from "../catalog/versions/version.js";
export interface KeptVersion {
  version: Version;
  json: string;
}

/**
 * The versions that a verifier has read so far. Their content is kept as JSON text, which is far smaller than Decimals
 * are.
 */
export class VersionsSoFar implements VersionSource {
  readonly byPosition = new Map<number, KeptVersion>();
  readonly #histories = new Map<string, History[number][]>();
  readonly #decoded = new LRUCache<number, object>({ max: 200 });

  lastNumber(type: VersionType, key: string): number {
    return lastNumber(this.#histories.get(`${type}/${key}`) ?? []);
  }

  add(kept: KeptVersion): void {
    const { version } = kept;
    const id = `${version.type}/${version.key}`;
    const history = this.#histories.get(id) ?? [];
    history.push({ version, withdrawal: null });
    this.#histories.set(id, history);
    this.byPosition.set(version.position, kept);
  }

  async find(type: VersionType, selector: Selector, field: string): Promise<Version> {
    const history = this.#histories.get(`${type}/${selector.key}`);
    if (!history) throw unknownKey(type, selector.key, [], field);
    return selectVersion(type, history, selector, field);
  }

  async content<T extends VersionType>(type: T, { position }: Version): Promise<Contents[T]> {
    const content =
      this.#decoded.get(position) ??
      decodeContent(type, JSON.parse(this.byPosition.get(position)?.json ?? "null"))?.content;
    if (!content) throw new Refusal("CONFLICT", "The values of a version that it needs are damaged.");
    this.#decoded.set(position, content);
    return content as Contents[T];
  }
}
