import { randomUUID } from "node:crypto";
import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from "node:http";
import { pipeline } from "node:stream/promises";
import { createGzip } from "node:zlib";
import { Call, type Services } from "../../graphql/call.js";
import type { Config } from "../config.js";
import type { Logger } from "../log.js";
import type { Metrics } from "../metrics.js";
import { Tokens } from "../oidc/tokens.js";
import type { Workers } from "../workers.js";
import { bearerOf } from "./bearer.js";
import { asEventIfAsked } from "./event-stream.js";
import { type Answer, type Exchange, etagOf, failed, failureOf } from "./exchange.js";
import { isFresh, shouldZip, zip } from "./negotiation.js";
import { RateLimit } from "./rate-limit.js";
import { type Route, router } from "./routes.js";

const YEAR_SECONDS = 31_536_000;

function addressOf({ headers, socket }: IncomingMessage, trustedProxies: number): string {
  const forwarded =
    trustedProxies > 0
      ? String(headers["x-forwarded-for"] ?? "")
          .split(",")
          .at(-trustedProxies)
          ?.trim()
      : undefined;
  return forwarded?.slice(0, 64) || (socket.remoteAddress ?? "");
}

function corsHeaders(
  { headers: { origin }, method }: IncomingMessage,
  allowed: readonly string[],
): OutgoingHttpHeaders | undefined {
  if (!origin || !(allowed.includes(origin) || allowed.includes("*"))) return undefined;
  const preflight = {
    "access-control-allow-methods": "GET, POST",
    "access-control-allow-headers":
      "authorization, content-type, if-none-match, last-event-id, x-request-id, apollo-require-preflight, x-apollo-operation-name, apollographql-client-name, apollographql-client-version",
    "access-control-max-age": "3600",
  };
  return {
    "access-control-allow-origin": origin,
    "access-control-expose-headers": "etag, x-request-id, content-disposition",
    ...(method === "OPTIONS" && preflight),
  };
}

/** Gives a successful GET its ETag, and says which caches may keep the answer. */
function cachingOf(
  answer: Answer,
  { request, receivedAt, call, errors }: Exchange,
  route: Route,
  cacheSeconds: number,
): { etag?: string; control: string } {
  if (!route.metered) return { etag: answer.etag, control: "no-store" };
  if (request.method === "POST" || answer.status !== 200 || errors.length > 0 || typeof answer.body === "function")
    return { control: "no-store" };
  answer.etag ??= etagOf(answer.body);
  if (call.confidential) return { etag: answer.etag, control: "private, no-store" };
  // A cache must not answer for a key or a token that has expired.
  const secondsLeft = Math.floor(((call.accepted?.expiresAt?.getTime() ?? Infinity) - Date.now()) / 1000);
  // A cache must not answer on another day (UTC) either, which has its own versions in force and its own sales window.
  const secondsToday = Math.floor((new Date(receivedAt).setUTCHours(24, 0, 0, 0) - Date.now()) / 1000);
  const lifetime = answer.immutable ? YEAR_SECONDS : Math.min(cacheSeconds, secondsToday);
  const seconds = Math.max(0, Math.min(secondsLeft, lifetime));
  return {
    etag: answer.etag,
    control: `${call.caller ? "private" : "public"}, max-age=${seconds}, ${seconds === YEAR_SECONDS && answer.immutable ? "immutable" : "must-revalidate"}`,
  };
}

/** What every request goes through: its id, CORS, its caller, the rate limit, caching, the log and the metrics. */
export function createHandler(
  config: Config,
  services: Services,
  log: Logger,
  metrics: Metrics,
  workers: Workers,
  closing: AbortSignal,
): (request: IncomingMessage, response: ServerResponse) => Promise<void> {
  const tokens = config.oidc && new Tokens(config.oidc, log);
  // Asking the provider now shows a wrong setting in the log at once. The server starts whether or not the provider
  // answers.
  void tokens?.provider.refresh();
  const routeOf = router(config.limits, workers, tokens, closing);
  const rateLimit = new RateLimit(config.limits.MAX_REQUESTS_PER_SECOND);

  const answerTo = async (exchange: Exchange, route: Route): Promise<Answer> => {
    const { request, call } = exchange;
    if (request.method === "OPTIONS") return { status: 204, headers: {}, body: "" };
    try {
      if (route.metered) {
        if (request.headers.authorization) call.caller = await exchange.identify(call.source);
        call.client = call.accepted
          ? { id: `key ${call.accepted.name}`, hasKey: true }
          : { id: addressOf(request, config.trustedProxies), hasKey: false };
        rateLimit.take(call.client.id);
      }
      return await route.answer(exchange);
    } catch (error) {
      return failed(error, exchange);
    }
  };

  const send = async (answer: Answer, exchange: Exchange, route: Route, response: ServerResponse): Promise<void> => {
    const { request, id } = exchange;
    const { etag, control } = cachingOf(answer, exchange, route, config.cacheSeconds);
    const headers: OutgoingHttpHeaders = {
      "cache-control": control,
      "x-request-id": id,
      "x-content-type-options": "nosniff",
    };
    Object.assign(headers, answer.headers, corsHeaders(request, config.corsOrigins));
    const zipped = shouldZip(request, answer);
    if (etag || zipped) headers.vary = "Accept, Accept-Encoding, Authorization, Origin";
    // A strong ETag stands for one sequence of bytes, so a compressed answer gets a weak one.
    if (etag) headers.etag = zipped ? etag.replace(/^"/, 'W/"') : etag;
    if (etag && isFresh(request, etag)) return void response.writeHead(304, headers).end();

    if (zipped) headers["content-encoding"] = "gzip";
    const { body } = answer;
    if (typeof body === "function") {
      return body((chunks) => {
        response.writeHead(answer.status, headers).setTimeout(config.limits.REQUEST_TIMEOUT_MS);
        return zipped ? pipeline(chunks, createGzip(), response) : pipeline(chunks, response);
      }).catch((error: unknown) =>
        response.headersSent ? Promise.reject(error) : send(failed(error, exchange), exchange, route, response),
      );
    }
    if (zipped) answer.zipped ??= zip(body);
    const bytes = (zipped && (await answer.zipped)) || body;
    headers["content-length"] = Buffer.byteLength(bytes);
    response.writeHead(answer.status, headers).end(bytes);
  };

  return async (request, response) => {
    const started = performance.now();
    const { url = "/", method } = request;
    const given = request.headers["x-request-id"];
    const id = typeof given === "string" && /^[\w.-]{1,64}$/.test(given) ? given : randomUUID();
    const path = url.split("?", 1)[0] ?? url;
    const exchange: Exchange = {
      receivedAt: new Date(),
      request,
      id,
      path,
      search: url.slice(path.length),
      call: new Call(services),
      errors: [],
      log,
      metrics,
      identify: (reader) => bearerOf(request.headers.authorization, reader, config.adminKey, tokens),
    };
    const route = routeOf(exchange);
    try {
      const answer = await answerTo(exchange, route);
      await send(route.name === "graphql" ? asEventIfAsked(answer, exchange) : answer, exchange, route, response);
    } catch (error) {
      // An answer that has begun cannot turn into an error. A backup that is cut off lacks its last line, which shows
      // the damage.
      if (Object(error).code !== "ERR_STREAM_PREMATURE_CLOSE")
        exchange.errors.push(failureOf(error, exchange).extensions.code);
      response.destroy();
    }

    const ms = performance.now() - started;
    const {
      errors,
      call: { accepted },
    } = exchange;
    const status = response.statusCode;
    metrics.latency.observe({ route: route.name, status }, ms / 1000);
    for (const code of errors) metrics.errors.inc({ code });
    // The address's parameters and the body stay out of the log: they may hold a customer's data.
    const line = {
      requestId: id,
      method,
      path,
      status,
      ms: Math.round(ms * 10) / 10,
      key: accepted?.name,
      errors: errors.length > 0 ? [...new Set(errors)] : undefined,
    };
    if (route.metered) log.info(line, "request");
    else log.debug(line, "request");
  };
}
