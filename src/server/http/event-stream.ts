import { createSourceEventStream, type ExecutionArgs, execute, GraphQLError } from "graphql";
import { badInput } from "../../base/refusal.js";
import type { Paced } from "../../catalog/log/events.js";
import { Reader } from "../../catalog/reader.js";
import type { Context } from "../../graphql/builder.js";
import type { Answer, Exchange } from "./exchange.js";
import { failureOf } from "./exchange.js";
import type { GraphQLRequest } from "./graphql-request.js";
import { apiTypeFor, EVENT_STREAM } from "./negotiation.js";
import { Subscribers } from "./subscribers.js";

/** Subscriptions as server-sent events, in the form of the graphql-sse protocol, with an id on each. */

const HEARTBEAT_MS = 10_000;
const HEADERS = { "content-type": `${EVENT_STREAM}; charset=utf-8`, "x-accel-buffering": "no" };

const nextEvent = (json: string): string => `event: next\ndata: ${json}\n\n`;
const lastEvent = (json: string): string => `${nextEvent(json)}event: complete\ndata:\n\n`;

/**
 * A client that accepts nothing but events reads no body under an error status. So the graphql-sse protocol sends it a
 * refusal as an event, under the status 200.
 */
export function asEventIfAsked(answer: Answer, { request }: Exchange): Answer {
  const { status, headers, body } = answer;
  if (status < 400 || typeof body === "function" || apiTypeFor(request.headers.accept ?? "") !== EVENT_STREAM)
    return answer;
  // Yoga has written its own errors as events already.
  const isEvents = String(headers["content-type"]).startsWith(EVENT_STREAM);
  const events = isEvents ? body : lastEvent(Buffer.from(body).toString());
  return { status: 200, headers: { ...headers, ...HEADERS }, body: events };
}

/**
 * Yields a fresh reader whenever the catalog may have changed. It ends with the connection or the server, and throws
 * once the caller's key is no longer valid.
 */
async function* readersOnChange(exchange: Exchange, ended: () => boolean): AsyncGenerator<Reader> {
  const { call } = exchange;
  const { catalog } = call.source;
  while (!ended()) {
    const next = catalog.nextPossibleChange();
    const reader = new Reader(catalog, call);
    call.caller = await exchange.identify(reader);
    call.requireRead();
    yield reader;
    await next;
  }
}

/** Settles with undefined after `ms`, where `pending` has not settled by then. */
function within<T>(ms: number, pending: Promise<T>): Promise<T | undefined> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => resolve(undefined), ms);
    pending.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

interface Stream {
  events: AsyncIterator<unknown>;
  args: ExecutionArgs;
  /** The log position that the subscription starts after. */
  start: number;
  paced: Paced;
  /** Aborted when the subscription's place is given to another client. */
  taken: AbortSignal;
  ended(): boolean;
}

async function* chunksOf(
  { events, args, start, paced, taken, ended }: Stream,
  exchange: Exchange,
): AsyncGenerator<string> {
  // Proxies, and our own timeout, end a connection that stays silent.
  const silence = Math.min(HEARTBEAT_MS, exchange.call.limits.REQUEST_TIMEOUT_MS / 2);
  const written = async (event: unknown): Promise<string> =>
    `id: ${Object(event).position}\n${nextEvent(JSON.stringify(await execute({ ...args, rootValue: event })))}`;
  // An id with no data is no event. It gives a browser a position to resume from, even before the first event.
  yield `id: ${start}\n\n`;
  try {
    for (let pending: Promise<IteratorResult<unknown>> | undefined; !ended(); ) {
      pending ??= events.next();
      const step = await within(silence, pending);
      if (step?.done) break;
      if (step) pending = undefined;
      yield step ? await paced(() => written(step.value)) : ":\n\n";
    }
    taken.throwIfAborted();
  } catch (error) {
    const failure = failureOf(error, exchange);
    exchange.errors.push(failure.extensions.code);
    yield lastEvent(JSON.stringify({ errors: [failure] }));
  }
}

export function eventStreams(
  most: number,
  closing: AbortSignal,
): (exchange: Exchange, args: ExecutionArgs, sent: GraphQLRequest) => Promise<Answer> {
  const subscribers = new Subscribers(most);
  return async (exchange, given, sent) => {
    const { request, call } = exchange;
    exchange.errors.length = 0;
    const id = String(request.headers["last-event-id"]);
    const paced: Paced = (work) => subscribers.paced(call.client, work);
    const ended = (): boolean => closing.aborted || request.socket.destroyed || taken.aborted;
    let start = 0;
    const subscriber: Context["subscriber"] = {
      lastEventId: /^\d{1,9}$/.test(id) ? Number(id) : undefined,
      readers: readersOnChange(exchange, ended),
      paced,
      startsAfter(position) {
        start = position;
      },
    };
    const args = { ...given, contextValue: { call, subscriber } satisfies Context };
    const source = await createSourceEventStream(args);
    if (!(Symbol.asyncIterator in source)) {
      const [error] = source.errors ?? [];
      throw error?.originalError instanceof GraphQLError || !error?.path
        ? badInput("variables", error?.message ?? "")
        : error.originalError;
    }
    // A persisted query is longer than the request that names it.
    const bytes = Math.max(sent.search.length + (sent.body?.length ?? 0), args.document.loc?.end ?? 0);
    const { taken, release } = subscribers.admit(call.client, bytes);
    const stream = { events: source[Symbol.asyncIterator](), args, start, paced, taken, ended };
    return { status: 200, headers: HEADERS, body: (send) => send(chunksOf(stream, exchange)).finally(release) };
  };
}
