import { LRUCache } from "lru-cache";
import { limitExceeded } from "../../base/refusal.js";

/** A bucket of one second's requests for each client, refilled evenly. Each replica counts for itself. */
export class RateLimit {
  readonly #buckets = new LRUCache<string, { tokens: number; at: number }>({ max: 20_000 });

  constructor(private readonly perSecond: number) {}

  #bucket(client: string): { tokens: number } {
    const now = performance.now();
    let bucket = this.#buckets.get(client);
    if (!bucket) {
      bucket = { tokens: this.perSecond, at: now };
      this.#buckets.set(client, bucket);
    }
    bucket.tokens = Math.min(this.perSecond, bucket.tokens + ((now - bucket.at) / 1000) * this.perSecond);
    bucket.at = now;
    return bucket;
  }

  take(client: string): void {
    const bucket = this.#bucket(client);
    if (bucket.tokens < 1)
      throw limitExceeded(
        "MAX_REQUESTS_PER_SECOND",
        `More than ${this.perSecond} requests a second came from this key or address`,
      );
    bucket.tokens--;
  }
}
