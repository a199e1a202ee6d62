import type { IncomingMessage } from "node:http";
import { promisify } from "node:util";
import { gzip } from "node:zlib";
import fresh from "fresh";
import { LRUCache } from "lru-cache";
import Negotiator from "negotiator";
import type { Answer } from "./exchange.js";

/** What a request's Accept, Accept-Encoding and If-None-Match ask for. */

export const HTML = "text/html";
const API_TYPES = ["application/json", "application/graphql-response+json"];
export const EVENT_STREAM = "text/event-stream";
const STREAM_TYPES = [EVENT_STREAM, "multipart/mixed"];
const SMALLEST_ZIPPED = 1024;

const negotiator = (name: string, value: string): Negotiator => new Negotiator({ headers: { [name]: value } });

/** Caches the choice for each header, since clients send the same few headers again and again. */
function remembered<T extends string | boolean>(choose: (header: string) => T): (header: string) => T {
  const known = new LRUCache<string, T>({ max: 200, memoMethod: choose });
  return (header) => known.memo(header);
}

export const prefersHtml = remembered(
  (accept) => negotiator("accept", accept).mediaType([...API_TYPES, HTML]) === HTML,
);

/**
 * The one media type to ask Yoga for, since Yoga ignores q-values. JSON is preferred to a stream, as every answer comes
 * in one piece.
 */
export const apiTypeFor = remembered((accept) => {
  const asked = negotiator("accept", accept || "*/*");
  return asked.mediaType(API_TYPES) ?? asked.mediaType(STREAM_TYPES) ?? HTML;
});

export const acceptsEvents = (accept = ""): boolean => accept.includes(EVENT_STREAM);

const prefersGzip = remembered(
  (header) => negotiator("accept-encoding", header).encoding(["gzip", "identity"]) === "gzip",
);

/** Whether to gzip an answer. A workbook is compressed already, and gzip would delay the events of a stream. */
export function shouldZip({ headers }: IncomingMessage, { body, headers: own }: Answer): boolean {
  return (
    (typeof body === "function" || body.length >= SMALLEST_ZIPPED) &&
    !String(own["content-type"]).match(/spreadsheetml|event-stream/) &&
    prefersGzip(headers["accept-encoding"] ?? "")
  );
}

export const zip = promisify(gzip);

/**
 * Whether the client's copy is current. Cache-Control is ignored, because fetch adds `no-cache` to any request that
 * sets If-None-Match itself.
 */
export const isFresh = ({ headers }: IncomingMessage, etag: string): boolean =>
  fresh({ "if-none-match": headers["if-none-match"] }, { etag });
