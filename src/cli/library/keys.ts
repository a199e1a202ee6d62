import { sha256 } from "../../catalog/canonical.js";
import type { Choice } from "../../formats/sheets.js";

/** The keys that a library's tables get. They follow from the files alone, so a second run makes the same ones. */

const LONGEST_PART = 44;

/** Words that a key cannot hold, or that make it too long, leave a short hash in their place. */
function slug(text: string): string {
  const plain = text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  const words = (plain.match(/[a-z0-9]+/g) ?? []).join("-");
  if (words !== "" && words.length <= LONGEST_PART && !/[^\P{L}a-z]/u.test(plain)) return words;
  return [words.slice(0, LONGEST_PART - 7).replace(/-$/, ""), sha256(text).slice(0, 6)].filter(Boolean).join("-");
}

const IDENTITY = /<(?:\w+:)?TableIdentity>\s*([1-9]\d{0,8})\s*<|^"?Table Identity:"?[,;\t]"?([1-9]\d{0,8})\b/m;

export function keyOfFile(name: string, bytes: Uint8Array, prefix: string | undefined): string {
  const [, inXml, inCsv] =
    IDENTITY.exec(Buffer.from(bytes.subarray(0, 4096)).toString("latin1").replaceAll("\0", "")) ?? [];
  const identity = inXml ?? inCsv;
  if (identity) return `${prefix ?? "soa"}-${identity}`;
  return [prefix, slug(name.replace(/\.\w+$/, ""))].filter(Boolean).join("-");
}

/** By its number in a file of the Society's, and else by its label. */
export const keyOfChoice = (fileKey: string, { sheet, column, label }: Choice): string =>
  `${fileKey}-${slug(column === null && sheet !== null ? sheet : label)}`;
