/** Text as a search compares it: with no case, no accents and no punctuation. */

/**
 * Text in lower case, without accents. PostgreSQL's lower() is not used, because with no locale it knows only ASCII.
 */
export const folded = (text: string): string =>
  text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().toUpperCase();

/** Letters and digits are separate words, so that GKM95 is GKM 95. */
export const wordsOf = (text: string): string[] => folded(text).match(/\p{L}+|\p{N}+|%/gu) ?? [];
