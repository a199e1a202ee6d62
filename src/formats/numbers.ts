import { Decimal, parseDecimal } from "../base/decimal.js";

export const DECIMAL_MARKS = ["POINT", "COMMA"] as const;
export type DecimalMark = (typeof DECIMAL_MARKS)[number];

const NOTATION: Record<DecimalMark, RegExp> = {
  POINT: /^[+-]?(?:(?:[1-9]\d{0,2}(?:[, '’]\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3}|\d+)(?:\.\d*)?|\.\d+)(?:e[+-]?\d{1,3})?$/i,
  COMMA: /^[+-]?(?:(?:[1-9]\d{0,2}(?:[. '’]\d{3})+|\d+)(?:,\d*)?|,\d+)(?:e[+-]?\d{1,3})?$/i,
};
const MAX_LENGTH = 1200;
/** The same under either mark, and what most cells are. */
const PLAIN = /^\d{1,15}(\.\d{1,2}|\.\d{4,30})?$/;
const BLANK = /^(|[-–—−.…:]+|n\/?a|#n\/a|n\.a\.|nan|null|none)$/i;

export const isBlank = (cell: string): boolean => BLANK.test(cell);

function bare(cell: string): { digits: string; sign: string | undefined } {
  const sign = /[%‰]$/.exec(cell)?.[0];
  const digits = (sign ? cell.slice(0, -1) : cell)
    .replace(/^'|^="(.*)"$/, "$1")
    .replace(/^[$€£] ?| ?[$€£]$/, "")
    .replace("−", "-")
    .trim();
  return { digits, sign };
}

/** The marks under which a cell is a number. An exponent goes with no thousands separator. */
function marksFitting(cell: string): DecimalMark[] {
  if (cell.length > MAX_LENGTH) return [];
  const { digits } = bare(cell);
  const grouped = (mark: DecimalMark): boolean => /e/i.test(digits) && digits.includes(mark === "POINT" ? "," : ".");
  return DECIMAL_MARKS.filter((mark) => NOTATION[mark].test(digits) && !grouped(mark));
}

export const isNumber = (cell: string): boolean => PLAIN.test(cell) || marksFitting(cell).length > 0;

/** Such as 1,234: a thousand and more, or one and a bit. */
export const isAmbiguous = (cell: string): boolean => /[.,]\d{3}(?!\d)/.test(cell) && marksFitting(cell).length === 2;

/** The mark that most of the cells with a separator prove, if any do. */
export function provenMark(cells: Iterable<string>): DecimalMark | undefined {
  let lead = 0;
  for (const cell of cells) {
    const marks = marksFitting(cell);
    if (marks.length === 1) lead += marks[0] === "POINT" ? 1 : -1;
  }
  if (lead === 0) return undefined;
  return lead > 0 ? "POINT" : "COMMA";
}

export interface ReadNumber {
  value: Decimal;
  /** The cell had its own % or ‰, which has been applied. */
  scaled: boolean;
}

/** `mark` settles an ambiguous cell only. Undefined where the cell is no number. */
export function readNumber(cell: string, mark: DecimalMark): ReadNumber | undefined {
  if (PLAIN.test(cell)) return { value: new Decimal(cell), scaled: false };
  const marks = marksFitting(cell);
  if (marks.length === 0) return undefined;
  const { digits, sign } = bare(cell);
  const point = (marks.length === 1 ? marks[0] : mark) === "POINT";
  try {
    const value = parseDecimal(point ? digits.replace(/[, '’]/g, "") : digits.replace(/[. '’]/g, "").replace(",", "."));
    return { value: sign ? shifted(value, sign === "%" ? -2 : -3) : value, scaled: sign !== undefined };
  } catch {
    return undefined;
  }
}

/** value × 10^places, with every digit kept. */
export const shifted = (value: Decimal, places: number): Decimal =>
  places === 0 ? value : parseDecimal(`${value}e${places}`);
