import { hash } from "node:crypto";
import { configure } from "safe-stable-stringify";

/** Keys in the order of their UTF-16 code units. What JSON cannot hold, such as NaN, is an error. */
const inKeyOrder = configure({ strict: true });
/** JSON escapes a surrogate only where it has no partner. */
const HALF_A_PAIR = /(?<!\\)(?:\\\\)*\\ud[89a-f]/;

/** JSON by RFC 8785. A Decimal is a string in plain notation with no trailing zeros, however it was spelled. */
export function canonicalJson(value: object): string {
  const text = inKeyOrder(value) ?? "";
  if (text.includes("\\ud") && HALF_A_PAIR.test(text)) throw new Error("Half a surrogate pair has no canonical form.");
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
