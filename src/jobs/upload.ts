import { badInput } from "../base/refusal.js";
import { sha256 } from "../catalog/canonical.js";
import { type FileLimits, requireFileSize } from "../formats/sheets.js";

/** A file as a request brings it. Base64 is left for the worker to decode. */
export interface Upload {
  name: string;
  content: Uint8Array | string;
  limits: FileLimits;
}

export interface FileName {
  name: string;
  sha256: string;
}

export function openUpload({ name, content, limits }: Upload): { bytes: Uint8Array; file: FileName } {
  const text = typeof content === "string" ? content.replace(/^data:[^,]*,/, "").trimEnd() : "";
  // Node skips what is not base64, which would read a damaged file as a shorter one.
  if (/[^\w+/\s=-]|=[^=\s]/.test(text)) throw badInput("base64", "base64 holds characters that are not base64.");
  const bytes = typeof content === "string" ? Buffer.from(text, "base64") : content;
  requireFileSize(bytes.length, limits);
  return { bytes, file: { name, sha256: sha256(bytes) } };
}

/** Two files as one source. Its hash is that of their two hashes, joined. */
export const pairName = (first: FileName, second: FileName): FileName => ({
  name: `${first.name} and ${second.name}`,
  sha256: sha256(first.sha256 + second.sha256),
});
