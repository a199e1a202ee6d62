import type { GraphQLParams } from "graphql-yoga";
import { isPlainObject } from "../../base/input.js";
import type { Limits } from "../../graphql/limits.js";
import { SMALL_REQUEST_BYTES } from "./bodies.js";
import type { GraphQLRequest } from "./graphql-request.js";
import { requireFewInJson } from "./value-count.js";

/**
 * The parameters of the usual request: a small, well-formed JSON object by POST. Yoga's chain of parsers takes longer
 * than a quote does. It is left every other request, and so it alone words the refusals.
 */
export function plainJsonParams(
  { method, contentType = "", body }: GraphQLRequest,
  limits: Limits,
): GraphQLParams | null {
  if (method !== "POST" || !/^application\/json($|;)/.test(contentType) || !body || body.length > SMALL_REQUEST_BYTES)
    return null;
  const bytes = Buffer.from(body.buffer, body.byteOffset, body.length);
  try {
    requireFewInJson(bytes, limits);
    const params: unknown = JSON.parse(bytes.toString());
    return isPlainObject(params) ? params : null;
  } catch {
    return null;
  }
}
