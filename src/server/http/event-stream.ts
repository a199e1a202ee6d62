import { setTimeout as sleep } from "node:timers/promises";
import { createSourceEventStream, type ExecutionArgs, type ExecutionResult, execute, GraphQLError } from "graphql";
import { badInput, limitExceeded } from "../../base/refusal.js";
import { Reader } from "../../catalog/reader.js";
import type { Context } from "../../graphql/builder.js";
import type { Answer, Exchange } from "./exchange.js";
import { failureOf } from "./exchange.js";
import { EVENT_STREAM } from "./negotiation.js";

/** Subscriptions as server-sent events, in the form of the graphql-sse protocol, with an id on each. */

const HEARTBEAT_MS = 10_000;

const eventOf = (result: ExecutionResult, id?: number): string =>
  `${id === undefined ? "" : `id: ${id}\n`}event: next\ndata: ${JSON.stringify(result)}\n\n`;

/** It ends with the connection or the server, and fails once the caller's key does. */
async function* turnsOf(exchange: Exchange, ended: () => boolean): AsyncGenerator<Reader> {
  const { call } = exchange;
  const { catalog } = call.source;
  while (!ended()) {
    const next = catalog.mayHaveChanged();
    const reader = new Reader(catalog, call);
    call.caller = await exchange.identify(reader);
    call.requireRead();
    yield reader;
    await next;
  }
}

async function* chunksOf(
  events: AsyncIterable<unknown>,
  args: ExecutionArgs,
  exchange: Exchange,
): AsyncGenerator<string> {
  // Proxies, and our own timeout, end a connection that stays silent.
  const silence = Math.min(HEARTBEAT_MS, exchange.call.limits.REQUEST_TIMEOUT_MS / 2);
  const iterator = events[Symbol.asyncIterator]();
  yield ":\n\n";
  try {
    for (let pending = iterator.next(); ; ) {
      pending.catch(() => {});
      const timer = new AbortController();
      const step = await Promise.race([pending, sleep(silence, undefined, { signal: timer.signal })]).finally(() =>
        timer.abort(),
      );
      if (step?.done) break;
      yield step ? eventOf(await execute({ ...args, rootValue: step.value }), Object(step.value).position) : ":\n\n";
      if (step) pending = iterator.next();
    }
  } catch (error) {
    const { message, extensions } = failureOf(error, exchange);
    exchange.errors.push(extensions.code);
    yield eventOf({ errors: [new GraphQLError(message, { extensions })] });
    yield "event: complete\ndata:\n\n";
  }
}

export function eventStreams(
  most: number,
  closing: AbortSignal,
): (exchange: Exchange, args: ExecutionArgs) => Promise<Answer> {
  let open = 0;
  return async (exchange, given) => {
    const { request, call } = exchange;
    exchange.errors.length = 0;
    const id = String(request.headers["last-event-id"]);
    const subscriber = {
      lastEventId: /^\d{1,9}$/.test(id) ? Number(id) : undefined,
      turns: turnsOf(exchange, () => closing.aborted || request.socket.destroyed),
    };
    const args = { ...given, contextValue: { call, subscriber } satisfies Context };
    const events = await createSourceEventStream(args);
    if (!(Symbol.asyncIterator in events)) {
      const [error] = events.errors ?? [];
      throw error?.originalError instanceof GraphQLError || !error?.path
        ? badInput("variables", error?.message ?? "")
        : error.originalError;
    }
    if (open >= most) throw limitExceeded("MAX_SUBSCRIPTIONS", `This server has ${most} subscriptions open already`);
    return {
      status: 200,
      headers: { "content-type": `${EVENT_STREAM}; charset=utf-8`, "x-accel-buffering": "no" },
      body(send) {
        open++;
        return send(chunksOf(events, args, exchange)).finally(() => open--);
      },
    };
  };
}
