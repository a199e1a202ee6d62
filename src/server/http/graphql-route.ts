import { setImmediate } from "node:timers/promises";
import { LRUCache } from "lru-cache";
import { FairQueue } from "../../base/fair-queue.js";
import type { Limits } from "../../graphql/limits.js";
import type { Workers } from "../workers.js";
import { type AnswerBasis, AnswerCache, basisOf, MIN_COST_TO_CACHE } from "./answer-cache.js";
import { Bodies, SMALL_REQUEST_BYTES } from "./bodies.js";
import { eventStreams } from "./event-stream.js";
import type { Answer, Exchange } from "./exchange.js";
import type { GraphQLRequest } from "./graphql-request.js";
import { acceptsEvents, apiTypeFor } from "./negotiation.js";
import { answerOnWorker } from "./on-worker.js";
import { createGraphQL } from "./yoga.js";

const PERSISTED_TEXT_KEPT = 5_000_000;

export function graphqlRoute(
  limits: Limits,
  workers: Workers,
  closing: AbortSignal,
): (exchange: Exchange) => Promise<Answer> {
  const answerGraphQL = createGraphQL();
  const bodies = new Bodies(limits.MAX_BODY_BYTES);
  const streamEvents = eventStreams(limits.MAX_SUBSCRIPTIONS, closing);
  const openings = new FairQueue(1);
  const answerCache = new AnswerCache();
  const queries = new LRUCache<string, string>({
    maxSize: PERSISTED_TEXT_KEPT,
    sizeCalculation: (query) => query.length + 200,
  });

  const onWorker = async (exchange: Exchange, sent: GraphQLRequest, query?: string): Promise<[Answer, AnswerBasis]> => {
    const { answer, basis, persisted } = await answerOnWorker(workers, exchange, { sent, query });
    if (persisted) queries.set(...persisted);
    return [answer, basis];
  };

  const work = async (exchange: Exchange, sent: GraphQLRequest): Promise<[Answer, AnswerBasis]> => {
    if ((sent.body?.length ?? 0) > SMALL_REQUEST_BYTES) return onWorker(exchange, sent, queries.get(hashIn(sent)));
    const { call } = exchange;
    let named: string | undefined;
    const answer = await answerGraphQL(sent, exchange, {
      get(hash) {
        named = queries.get(hash);
        return named;
      },
      set: (hash, query) => queries.set(hash, query),
    });
    if (call.tooLarge) return onWorker(exchange, sent, named);
    // A caller who may not read gets the schema, which GraphiQL needs before a key is entered, and nothing else.
    if (exchange.errors.some((code) => code === "BAD_USER_INPUT" || code === "LIMIT_EXCEEDED")) call.requireRead();
    return [answer, basisOf(call.source)];
  };

  const answerTo = async (exchange: Exchange, body?: Buffer): Promise<Answer> => {
    const { request, search, metrics } = exchange;
    const { method = "GET", headers } = request;
    const sent = {
      method,
      search,
      accept: apiTypeFor(headers.accept ?? ""),
      contentType: headers["content-type"],
      body,
    };
    const key = exchange.call.mayRead ? AnswerCache.keyOf(sent, body, exchange.call.isStaff) : undefined;
    const known = key && (await answerCache.get(key, exchange.call.source));
    if (known) {
      metrics.responses.hits++;
      return known;
    }

    // Subscriptions arrive in bursts. Only one is parsed in each turn of the event loop, so that other requests are not
    // held up.
    if (acceptsEvents(headers.accept)) await openings.run(exchange.call.client.id, () => setImmediate());
    const startedAt = new Date();
    const [answer, basis] = await work(exchange, sent);
    const { call, errors, subscription } = exchange;
    if (subscription && acceptsEvents(headers.accept)) return streamEvents(exchange, subscription, sent);
    if (key && call.cost >= MIN_COST_TO_CACHE && !call.confidential && errors.length === 0) {
      metrics.responses.misses++;
      answerCache.set(key, answer, basis, startedAt);
    }
    return answer;
  };

  return (exchange) =>
    exchange.request.method === "POST"
      ? bodies.with(exchange.request, exchange.call, (body) => answerTo(exchange, body))
      : answerTo(exchange);
}

/** The hash of the persisted query that a body names, found without parsing it. The worker checks it. */
function hashIn({ body = new Uint8Array() }: GraphQLRequest): string {
  const bytes = Buffer.from(body.buffer, body.byteOffset, body.length);
  const start = bytes.lastIndexOf("sha256Hash");
  return (
    (start >= 0 && /[0-9a-f]{64}/.exec(bytes.toString("latin1", start, start + 120).replace(/%\w\w/g, " "))?.[0]) || ""
  );
}
