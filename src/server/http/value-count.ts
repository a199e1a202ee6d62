import { isPlainObject } from "../../base/input.js";
import { limitExceeded, type Refusal } from "../../base/refusal.js";
import type { Limits } from "../../graphql/limits.js";
import type { GraphQLRequest } from "./graphql-request.js";

/** A request's values are counted in its text, since building them is what takes the memory. */

/** Beside the variables stand the query, its name and its extensions. */
const ENVELOPE_VALUES = 100;
const MAX_NESTING = 100;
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

export function requireFewInJson(bytes: Buffer, limits: Limits): void {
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

function countOf(part: string | number, body: Buffer, most: number): number {
  let count = 0;
  for (let at = body.indexOf(part); at !== -1 && count <= most; at = body.indexOf(part, at + 1)) count++;
  return count;
}

/** Refuses a request with too many values, in whichever form it carries them, before they are parsed. */
export async function requireFewValues(
  request: Request,
  { search, contentType = "", body }: GraphQLRequest,
  limits: Limits,
): Promise<void> {
  const inFields = (fields: Pick<FormData, "get">, names: readonly string[]): void => {
    for (const text of names.map((name) => fields.get(name)))
      if (typeof text === "string") requireFewInJson(Buffer.from(text), limits);
  };
  if (!body) return inFields(new URLSearchParams(search), ["variables", "extensions"]);
  const bytes = Buffer.from(body.buffer, body.byteOffset, body.length);
  const multipart = contentType.startsWith("multipart/form-data");
  if (!multipart && !contentType.startsWith("application/x-www-form-urlencoded"))
    return contentType.includes("json") ? requireFewInJson(bytes, limits) : undefined;

  const boundary = /boundary="?([^";]+)/i.exec(contentType)?.[1];
  if (countOf(multipart ? `--${boundary}` : AMPERSAND, bytes, limits.MAX_ALIASES) > limits.MAX_ALIASES)
    throw limitExceeded("MAX_ALIASES", `The form has more than ${limits.MAX_ALIASES} fields`);
  if (!multipart) return inFields(new URLSearchParams(bytes.toString()), ["variables", "extensions"]);
  // A body can be read once, so Yoga is given this form.
  const form = await request.formData();
  request.formData = async () => form;
  inFields(form, ["operations", "map"]);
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
