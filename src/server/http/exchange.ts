import type { IncomingMessage, OutgoingHttpHeaders } from "node:http";
import { limitExceeded, Refusal, type RefusalCode } from "../../base/refusal.js";
import { isOutage } from "../../catalog/database.js";
import type { Call } from "../../graphql/call.js";
import type { Logger } from "../log.js";
import type { Metrics } from "../metrics.js";

/** One request on its way through the server. */
export interface Exchange {
  request: IncomingMessage;
  id: string;
  path: string;
  search: string;
  call: Call;
  /** The codes of the errors in the answer, for the log and the metrics. */
  errors: string[];
  log: Logger;
  metrics: Metrics;
}

export interface Answer {
  status: number;
  headers: OutgoingHttpHeaders;
  body: Uint8Array | string | ((send: (chunks: AsyncIterable<string>) => Promise<void>) => Promise<void>);
  etag?: string;
}

export interface Failure {
  message: string;
  extensions: { code: RefusalCode | "INTERNAL_SERVER_ERROR"; field?: string };
}

/** What the caller is told of an error. A fault of ours is logged, and shows only the request's id. */
export function failureOf(error: unknown, { id, log }: Exchange): Failure {
  if (error instanceof Refusal)
    return { message: error.message, extensions: { ...error.details, code: error.code, field: error.field } };
  if (isOutage(error))
    return { message: "The database is not answering. Try again shortly.", extensions: { code: "UNAVAILABLE" } };
  log.error({ requestId: id, err: error }, "Unexpected error");
  return {
    message: `Unexpected error. The server's log has it under request ${id}.`,
    extensions: { code: "INTERNAL_SERVER_ERROR" },
  };
}

const STATUS: Record<Failure["extensions"]["code"], number> = {
  BAD_USER_INPUT: 400,
  UNAUTHENTICATED: 401,
  FORBIDDEN: 403,
  NOT_FOUND: 404,
  CONFLICT: 409,
  LIMIT_EXCEEDED: 413,
  NOT_PRICEABLE: 422,
  AMBIGUOUS: 422,
  INTERNAL_SERVER_ERROR: 500,
  UNAVAILABLE: 503,
};

export function json(status: number, value: unknown, headers: OutgoingHttpHeaders = {}): Answer {
  return {
    status,
    headers: { "content-type": "application/json; charset=utf-8", ...headers },
    body: JSON.stringify(value),
  };
}

/** An error outside GraphQL's execution, in GraphQL's form. */
export function failed(error: unknown, exchange: Exchange): Answer {
  const failure = failureOf(error, exchange);
  const { code } = failure.extensions;
  exchange.errors.push(code);
  if (error instanceof Refusal && error.details.limit === "MAX_REQUESTS_PER_SECOND")
    return json(429, { errors: [failure] }, { "retry-after": "1" });
  return json(STATUS[code], { errors: [failure] }, code === "UNAUTHENTICATED" ? { "www-authenticate": "Bearer" } : {});
}

export function readBody(request: IncomingMessage, maxBytes: number): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    let chunks: Buffer[] = [];
    let size = 0;
    const refuse = (): void => {
      // The rest is drained, as a client that is still sending would not hear the answer otherwise.
      chunks = [];
      request.removeAllListeners("data").resume();
      reject(limitExceeded("MAX_BODY_BYTES", `The request's body is larger than ${maxBytes} bytes`));
    };
    if (Number(request.headers["content-length"]) > maxBytes) return refuse();
    request.on("data", (chunk: Buffer) => {
      size += chunk.length;
      if (size > maxBytes) refuse();
      else chunks.push(chunk);
    });
    request.on("end", () => resolve(chunks.length === 1 && chunks[0] ? chunks[0] : Buffer.concat(chunks)));
    request.on("error", () => reject(new Refusal("BAD_USER_INPUT", "The request was cut off.")));
  });
}
