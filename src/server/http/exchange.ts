import type { IncomingMessage, OutgoingHttpHeaders } from "node:http";
import type { ExecutionArgs } from "graphql";
import { Refusal, type RefusalCode } from "../../base/refusal.js";
import { sha256 } from "../../catalog/canonical.js";
import { outageOf } from "../../catalog/outage.js";
import type { Reader } from "../../catalog/reader.js";
import type { Call } from "../../graphql/call.js";
import type { Metrics } from "../metrics.js";

/** What any thread needs to answer a request. */
export interface Scope {
  id: string;
  call: Call;
  /** The codes of the errors in the answer, for the log and the metrics. */
  errors: string[];
  log: { error(details: object, message: string): void };
  /** Set where the request is a subscription, which has been parsed and validated but not yet run. */
  subscription?: ExecutionArgs;
}

/** One request on its way through the server. */
export interface Exchange extends Scope {
  request: IncomingMessage;
  receivedAt: Date;
  path: string;
  search: string;
  metrics: Metrics;
  /** Whose key or token the request bears, as of that reader's epoch. */
  identify(reader: Reader): Promise<Call["caller"]>;
}

export interface Answer {
  status: number;
  headers: OutgoingHttpHeaders;
  body: Uint8Array | string | ((send: (chunks: AsyncIterable<string>) => Promise<void>) => Promise<void>);
  etag?: string;
  /** Whether the answer rests on pinned versions alone, and so can never change. */
  immutable?: boolean;
  /** The body in gzip, kept with an answer that is sent again. */
  zipped?: Promise<Buffer>;
}

export interface Failure {
  message: string;
  extensions: { code: RefusalCode | "INTERNAL_SERVER_ERROR"; field?: string };
}

/** What the caller is told of an error. An unexpected error is logged, and the caller sees only the request's id. */
export function failureOf(error: unknown, { id, log, call }: Scope): Failure {
  if (error instanceof Refusal)
    return { message: error.message, extensions: { ...error.details, code: error.code, field: error.field } };
  const outage = outageOf(error, call.source.catalog.db.options.diskIsFull);
  if (outage) {
    log.error({ requestId: id, reason: String(Object(error).message).trim().split("\n").at(-1) }, outage);
    return { message: outage, extensions: { code: "UNAVAILABLE" } };
  }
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
export function failed(error: unknown, exchange: Scope): Answer {
  const failure = failureOf(error, exchange);
  const { code } = failure.extensions;
  exchange.errors.push(code);
  if (error instanceof Refusal && error.details.limit === "MAX_REQUESTS_PER_SECOND")
    return json(429, { errors: [failure] }, { "retry-after": "1" });
  return json(STATUS[code], { errors: [failure] }, code === "UNAUTHENTICATED" ? { "www-authenticate": "Bearer" } : {});
}

export const etagOf = (body: Uint8Array | string): string => `"${sha256(body).slice(0, 32)}"`;
