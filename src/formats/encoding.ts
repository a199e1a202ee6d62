import { analyse } from "chardet";
import iconv from "iconv-lite";
import { at } from "../base/lists.js";
import { badInput } from "../base/refusal.js";
import { isKnownHeader } from "./table/vocabulary.js";
import { cleanCell } from "./text.js";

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

/** chardet's names for the code pages that it can tell, and the supersets that are read for them. */
const CODE_PAGES: Record<string, string> = {
  "windows-1250": "windows-1250",
  "ISO-8859-2": "iso-8859-2",
  "windows-1251": "windows-1251",
  "KOI8-R": "koi8-r",
  Shift_JIS: "shift_jis",
  "EUC-JP": "euc-jp",
  "EUC-KR": "euc-kr",
  GB18030: "gb18030",
  Big5: "big5",
};
const CLEAR_LEAD = 10;
const CONFIDENT = 35;

/** A table has too few words for statistics alone. So the headers that a code page makes known count first. */
function codePageOf(raw: string): string {
  const lines = [...new Set(raw.split(/[\r\n]+/).filter((line) => /[\x80-\xff]/.test(line)))].slice(0, 200);
  const words = Buffer.from(lines.join("\n"), "latin1");
  const guesses = analyse(words);
  const confidenceIn = (...names: string[]): number =>
    Math.max(0, ...guesses.filter(({ name }) => names.includes(name)).map(({ confidence }) => confidence));
  const knownIn = (encoding: string): number => {
    const cells = iconv.decode(words, encoding).split(/[\n\t,;|]/);
    if (cells.slice(0, -1).some((cell) => cell.includes("\ufffd"))) return -1;
    return cells.filter((cell) => /\P{ASCII}/u.test(cell) && isKnownHeader(cleanCell(cell).replaceAll('"', ""))).length;
  };

  // Cyrillic words are whole runs of high bytes. In Western text those stand alone among plain letters.
  const cyrillic = /[\xc0-\xff]{3}/.test(raw);
  const usual = cyrillic ? "windows-1251" : "windows-1252";
  const lead = confidenceIn(usual, cyrillic ? usual : "ISO-8859-1") + CLEAR_LEAD;
  const ranked = [
    { encoding: usual, known: Math.max(0, knownIn(usual)), confidence: Math.max(CONFIDENT, lead) },
    ...Object.entries(CODE_PAGES).map(([name, encoding]) => ({
      encoding,
      known: knownIn(encoding),
      confidence: name === "windows-1250" ? confidenceIn(name, "ISO-8859-2") : confidenceIn(name),
    })),
  ];
  return at(
    ranked.sort((a, b) => b.known - a.known || b.confidence - a.confidence),
    0,
  ).encoding;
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
  return codePageOf(raw);
}

export function decodeText(bytes: Uint8Array, encoding: string): string {
  return iconv.decode(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), encoding).replace(/\r\n?/g, "\n");
}
