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
    .replace(/_/g, " ")
    .normalize("NFC");
}

/** A header as words with spaces between them: Lapse.Duration, lapseDuration and LAPSE_DURATION are all the same. */
export const headerWords = (header: string): string =>
  plainWords(header.replace(/(?<=\p{Ll})(?=\p{Lu}\p{Ll})|(?<=\p{L}{2})[.-](?=\p{L}{2})/gu, " "));

export const sameText = (a: string, b: string): boolean => cleanCell(a).toLowerCase() === cleanCell(b).toLowerCase();
