import { asNumber } from "../base/as-number.js";
import type { Working } from "../pricing/savings/working.js";
import { rootOf } from "./returns.js";

/** How a projection works out the formulas that it shares with quotes and workbooks. */
export const DOUBLES: Working<number> = {
  constant: (value) => value,
  plus: (a, b) => a + b,
  minus: (a, b) => a - b,
  times: (a, b) => a * b,
  share: (part, whole) => (whole === 0 ? 0 : part / whole),
  // A branch is predicted, and so does not hold up an account's next step as Math.max does.
  max(a, b) {
    if (a < b) return b;
    return a;
  },
  min: Math.min,
  root: rootOf,
  term: (_, value) => asNumber(value),
  input: (_name, _year, value) => asNumber(value),
  line: (_name, _year, value) => value,
};
