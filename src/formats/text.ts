import iconv from "iconv-lite";
import { badInput } from "../base/refusal.js";

const SAMPLE_BYTES = 64 * 1024;

/** A stray byte does not make a text another encoding's, as long as most of its other characters are whole. */
function isMostlyUtf8(bytes: Uint8Array): boolean {
  // As a stream, so that a character cut off by the end of a sample is no fault.
  const text = new TextDecoder().decode(bytes, { stream: true });
  const beyondAscii = text.includes("\ufffd") ? text.replace(/\p{ASCII}+/gu, "") : "";
  return beyondAscii.replaceAll("\ufffd", "").length * 2 >= beyondAscii.length;
}

function markedEncoding(bytes: Uint8Array): string | undefined {
  const start = Buffer.from(bytes.subarray(0, 4)).toString("hex");
  if (start.startsWith("efbbbf")) return "utf-8";
  if (start === "fffe0000" || start === "0000feff") return "utf-32";
  if (start.startsWith("fffe")) return "utf-16le";
  return start.startsWith("feff") ? "utf-16be" : undefined;
}

/** The encoding that the bytes mark or show. `chosen` overrides all but a byte-order mark. */
export function encodingOf(bytes: Uint8Array, chosen?: string): string {
  if (chosen !== undefined && !iconv.encodingExists(chosen)) {
    throw badInput(
      "encoding",
      `"${chosen}" is not a known encoding. Try utf-8, utf-16le, windows-1252 or windows-1251.`,
    );
  }
  const marked = markedEncoding(bytes) ?? chosen;
  if (marked) return marked;

  const sample = bytes.subarray(0, SAMPLE_BYTES);
  const zeros = (parity: number): number => sample.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  if (zeros(1) > sample.length / 5) return "utf-16le";
  if (zeros(0) > sample.length / 5) return "utf-16be";
  if (isMostlyUtf8(bytes)) return "utf-8";

  const raw = Buffer.from(sample).toString("latin1");
  const declared = /^\s*<\?xml[^>]*encoding=["']([\w-]+)/.exec(raw)?.[1];
  if (declared && iconv.encodingExists(declared) && !/^utf/i.test(declared)) return declared;
  // Cyrillic words are whole runs of high bytes. In Western text those stand alone among plain letters.
  return /[\xc0-\xff]{3}/.test(raw) ? "windows-1251" : "windows-1252";
}

export function decodeText(bytes: Uint8Array, encoding: string): string {
  return iconv.decode(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), encoding).replace(/\r\n?/g, "\n");
}

const ENTITIES: Record<string, string> = { lt: "<", gt: ">", amp: "&", nbsp: " ", quot: '"', apos: "'" };
const NEEDS_CLEANING = /[^!-%'-~]/;

/** A cell as a person reads it: no padding, invisible characters or stray HTML entities. */
export function cleanCell(text: string): string {
  if (!NEEDS_CLEANING.test(text)) return text;
  return text
    .replace(/&(lt|gt|amp|nbsp|quot|apos);/g, (_, name: string) => ENTITIES[name] ?? "")
    .replace(/\p{Cf}|(?![\t\n\r])\p{Cc}/gu, "")
    .replace(/[\uff01-\uff5e]/g, (fullWidth) => fullWidth.normalize("NFKC"))
    .replace(/\s+/g, " ")
    .trim();
}

/** For matching words: lower case, with no accents and no hyphens from line breaks. */
export function plainWords(text: string): string {
  return text
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .toLowerCase()
    .replace(/(?<=\p{L})- ?(?=\p{L})/gu, "")
    .replace(/_/g, " ");
}

export const sameText = (a: string, b: string): boolean => cleanCell(a).toLowerCase() === cleanCell(b).toLowerCase();
