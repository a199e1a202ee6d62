import { LRUCache } from "lru-cache";
import type { Reader } from "../../catalog/reader.js";
import { dayOf } from "../../catalog/text.js";
import type { Answer } from "./exchange.js";
import type { GraphQLRequest } from "./graphql-request.js";
/** Only answers above this cost are cached, so that a stream of different quotes does not evict the tariffs. */
export const MIN_COST_TO_CACHE = 10_000;
const MAX_REQUEST_BYTES = 16 * 1024;
const MAX_CACHE_BYTES = 24 * 2 ** 20;

/** What an answer depends on in the catalog: nothing, pinned versions alone, or something that can change. */
export interface AnswerBasis {
  rests: "nothing" | "pins" | "changeable";
  epochHash: string | null;
}

export function basisOf({ readChangeable, seen, epochHash }: Reader): AnswerBasis {
  return { rests: readChangeable ? "changeable" : seen.size > 0 ? "pins" : "nothing", epochHash };
}

interface Cached extends AnswerBasis {
  answer: Answer;
  size: number;
  day: string;
}

/**
 * A cache of whole answers, by request. An answer is valid for one epoch, and only for one day if it read anything that
 * can change.
 */
export class AnswerCache {
  readonly #cached = new LRUCache<string, Cached>({
    maxSize: MAX_CACHE_BYTES,
    maxEntrySize: MAX_CACHE_BYTES / 8,
    sizeCalculation: ({ size }, key) => size + key.length,
  });

  static keyOf(
    { method, accept, contentType, search }: GraphQLRequest,
    body: Buffer | undefined,
    isStaff: boolean,
  ): string | undefined {
    if ((body?.length ?? 0) > MAX_REQUEST_BYTES) return undefined;
    return `${isStaff} ${method} ${accept} ${contentType} ${search}\n${body?.toString("latin1") ?? ""}`;
  }

  async get(key: string, reader: Reader): Promise<Answer | undefined> {
    const cached = this.#cached.get(key);
    if (!cached || cached.rests === "nothing") return cached?.answer;
    const pinned = cached.rests === "pins";
    const epoch = (pinned && reader.catalog.trustedEpoch) || (await reader.epoch().catch(() => undefined));
    return epoch?.hash === cached.epochHash && (pinned || cached.day === dayOf(new Date())) ? cached.answer : undefined;
  }

  set(key: string, answer: Answer, basis: AnswerBasis, startedAt: Date): void {
    if (typeof answer.body === "function") return;
    answer.body = Buffer.from(answer.body);
    this.#cached.set(key, { ...basis, answer, size: answer.body.length, day: dayOf(startedAt) });
  }
}
