import type { Decimal } from "./decimal.js";
import type { Operand } from "./numbers.js";
import { Pair } from "./pair.js";

const POWERS_OF_A_WORD = [1, 1e7, 1e14, 1e21];

/**
 * decimal.js keeps seven digits to a word, and its own `toNumber` goes through a text, which takes 20 times as long. A
 * short decimal gives the nearest double, and a long one may be off in the double's last digit.
 */
function fromDecimal(value: Decimal): number {
  const { d: words, e, s: sign } = value;
  const first = Math.floor(e / 7);
  if (!(first >= -2 && first <= 1)) return value.toNumber();
  const whole = (words[0] as number) * 1e7 + (words[1] ?? 0);
  const rest = words.length > 2 ? ((words[2] as number) + (words[3] ?? 0) / 1e7) / 1e7 : 0;
  return (sign * (whole + rest)) / (POWERS_OF_A_WORD[1 - first] as number);
}

/** A pair or a decimal as a double. Nothing is 0. */
export const asNumber = (value: Operand<Pair> | undefined): number =>
  value instanceof Pair ? value.high : typeof value === "object" ? fromDecimal(value) : (value ?? 0);
