import { hash } from "node:crypto";
import { configure } from "safe-stable-stringify";

/** Sorts keys by their UTF-16 code units. A value that JSON cannot hold, such as NaN, is an error. */
const inKeyOrder = configure({ strict: true });
/** JSON escapes a surrogate only where it has no partner. */
const LONE_SURROGATE = /(?<!\\)(?:\\\\)*\\ud[89a-f]/;

/** JSON by RFC 8785. A Decimal is a string in plain notation with no trailing zeros, however it was spelled. */
export function canonicalJson(value: object): string {
  const text = inKeyOrder(value) ?? "";
  if (text.includes("\\ud") && LONE_SURROGATE.test(text))
    throw new Error("Half a surrogate pair has no canonical form.");
  return text;
}

export function sha256(data: string | Uint8Array): string {
  return hash("sha256", data);
}

/** The value of a JSON text, or undefined where it is not JSON. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
