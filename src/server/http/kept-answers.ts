import { LRUCache } from "lru-cache";
import type { Reader } from "../../catalog/reader.js";
import { dayOf } from "../../catalog/text.js";
import type { Answer } from "./exchange.js";
import type { GraphQLRequest } from "./graphql-request.js";
/** Only answers that took real work are kept, so that a stream of different quotes does not push the tariffs out. */
export const WORTH_KEEPING = 10_000;
const LONGEST_REQUEST_KEPT = 16 * 1024;
const BYTES_KEPT = 24 * 2 ** 20;

/** What of the catalog an answer rests on. */
export interface AnswerBasis {
  rests: "nothing" | "pins" | "changeable";
  epochHash: string | null;
}

export function basisOf({ readChangeable, seen, epochHash }: Reader): AnswerBasis {
  return { rests: readChangeable ? "changeable" : seen.size > 0 ? "pins" : "nothing", epochHash };
}

interface Kept extends AnswerBasis {
  answer: Answer;
  size: number;
  day: string;
}

/** Whole answers, by their request. Each holds for one epoch, and for one day if it read anything that can change. */
export class KeptAnswers {
  readonly #kept = new LRUCache<string, Kept>({
    maxSize: BYTES_KEPT,
    maxEntrySize: BYTES_KEPT / 8,
    sizeCalculation: ({ size }, key) => size + key.length,
  });

  static keyOf(
    { method, accept, contentType, search }: GraphQLRequest,
    body: Buffer | undefined,
    isStaff: boolean,
  ): string | undefined {
    if ((body?.length ?? 0) > LONGEST_REQUEST_KEPT) return undefined;
    return `${isStaff} ${method} ${accept} ${contentType} ${search}\n${body?.toString("latin1") ?? ""}`;
  }

  async get(key: string, reader: Reader): Promise<Answer | undefined> {
    const kept = this.#kept.get(key);
    if (!kept || kept.rests === "nothing") return kept?.answer;
    const pinned = kept.rests === "pins";
    const epoch = (pinned && reader.catalog.trustedEpoch) || (await reader.epoch().catch(() => undefined));
    return epoch?.hash === kept.epochHash && (pinned || kept.day === dayOf(new Date())) ? kept.answer : undefined;
  }

  set(key: string, answer: Answer, basis: AnswerBasis, startedAt: Date): void {
    if (typeof answer.body === "function") return;
    answer.body = Buffer.from(answer.body);
    this.#kept.set(key, { ...basis, answer, size: answer.body.length, day: dayOf(startedAt) });
  }
}
