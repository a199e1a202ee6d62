import { hash } from "node:crypto";
import canonicalize from "canonicalize";

/** JSON by RFC 8785. A Decimal is a string in plain notation with no trailing zeros, however it was spelled. */
export function canonicalJson(value: object): string {
  return canonicalize(value) ?? "";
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
