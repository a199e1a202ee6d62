import type { FetchAPI } from "graphql-yoga";
import { isPlainObject } from "../../base/input.js";
import { limitExceeded, type Refusal } from "../../base/refusal.js";
import type { Limits } from "../../graphql/limits.js";
import type { GraphQLRequest } from "./graphql-request.js";

/** A request's values are counted in its text, since building them is what takes the memory. */

/** The allowance for values outside the variables: the query, its name and its extensions. */
const ENVELOPE_VALUES = 100;
const MAX_NESTING = 100;
/** The parameters of a query string or a form that hold JSON. */
const JSON_PARAMETERS = ["variables", "extensions"];
const [QUOTE, BACKSLASH, COMMA, AMPERSAND] = [0x22, 0x5c, 0x2c, 0x26];

const tooMany = ({ MAX_VARIABLE_VALUES: limit }: Limits): Refusal =>
  limitExceeded("MAX_VARIABLE_VALUES", `The variables hold more than ${limit} values. Send experience as a file`);

/** Where the string that opens at `start` closes, or else the end of the text. */
function closingQuote(bytes: Buffer, start: number): number {
  for (let end = bytes.indexOf(QUOTE, start + 1); end !== -1; end = bytes.indexOf(QUOTE, end + 1)) {
    let backslashes = 0;
    while (bytes[end - backslashes - 1] === BACKSLASH) backslashes++;
    if (backslashes % 2 === 0) return end;
  }
  return bytes.length;
}

function requireFewInJson(bytes: Buffer, limits: Limits): void {
  let [values, depth] = [1 - ENVELOPE_VALUES, 0];
  for (let index = 0; index < bytes.length; index++) {
    const byte = bytes[index] ?? 0;
    if (byte === QUOTE) index = closingQuote(bytes, index);
    // Brackets and braces differ in one bit.
    else if ((byte | 0x20) === 0x7d) depth--;
    else if (byte === COMMA || (byte | 0x20) === 0x7b) {
      if (byte !== COMMA && ++depth > MAX_NESTING)
        throw limitExceeded("NESTED_VALUES", `The variables nest deeper than ${MAX_NESTING} levels`);
      // An empty list or object adds one too many here, so the exact count is left to `requireFewVariables`.
      if (++values > 2 * limits.MAX_VARIABLE_VALUES) throw tooMany(limits);
    }
  }
}

function countOf(separator: string | number, body: Buffer, most: number): number {
  let count = 0;
  for (let at = body.indexOf(separator); at !== -1 && count <= most; at = body.indexOf(separator, at + 1)) count++;
  return count;
}

function requireFewInFields(fields: Pick<FormData, "get">, names: readonly string[], limits: Limits): void {
  for (const text of names.map((name) => fields.get(name)))
    if (typeof text === "string") requireFewInJson(Buffer.from(text), limits);
}

function requireFewFields(separator: string | number, body: Buffer, { MAX_ALIASES: limit }: Limits): void {
  if (countOf(separator, body, limit) > limit)
    throw limitExceeded("MAX_ALIASES", `The form has more than ${limit} fields`);
}

/**
 * Refuses a request with too many values, in whichever form it carries them, before they are parsed. Returns the
 * request for Yoga to parse.
 */
export async function withValuesCounted(
  request: Request,
  { search, contentType = "", body }: GraphQLRequest,
  limits: Limits,
  fetchAPI: FetchAPI,
): Promise<Request> {
  const bytes = body && Buffer.from(body.buffer, body.byteOffset, body.length);
  if (!bytes) {
    requireFewInFields(new URLSearchParams(search), JSON_PARAMETERS, limits);
  } else if (contentType.startsWith("multipart/form-data")) {
    requireFewFields(`--${/boundary="?([^";]+)/i.exec(contentType)?.[1]}`, bytes, limits);
    const form = await request.formData();
    requireFewInFields(form, ["operations", "map"], limits);
    // A body can be read only once, so Yoga gets a new request that holds the form.
    return new fetchAPI.Request(request.url, { method: request.method, body: form });
  } else if (contentType.startsWith("application/x-www-form-urlencoded")) {
    requireFewFields(AMPERSAND, bytes, limits);
    requireFewInFields(new URLSearchParams(bytes.toString()), JSON_PARAMETERS, limits);
  } else if (contentType.includes("json")) {
    requireFewInJson(bytes, limits);
  }
  return request;
}

/** The exact count, with the files of a multipart request put in their places. */
export function requireFewVariables(variables: unknown, limits: Limits): void {
  let level = [variables];
  for (let [count, depth] = [1, 0]; level.length > 0; depth++) {
    level = level.flatMap((value) => (Array.isArray(value) || isPlainObject(value) ? Object.values(value) : []));
    count += level.length;
    if (count > limits.MAX_VARIABLE_VALUES || depth > MAX_NESTING) throw tooMany(limits);
  }
}
