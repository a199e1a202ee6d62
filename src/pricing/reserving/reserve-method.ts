import type { z } from "zod";
import { choice } from "../shape.js";

export const reserveMethod = choice(
  "ReserveMethod",
  {
    NET: [
      "Net",
      "The net premium reserve: future benefits less future net premiums, which are worked out afresh on the reserve's basis.",
    ],
    GROSS: [
      "Gross",
      "The gross premium reserve: future benefits and expenses, less future premiums as priced, without bands, policy fee or frequency factors.",
    ],
    ZILLMER: [
      "Zillmer",
      "The Zillmer reserve: the net premium reserve, less the initial costs that premiums have yet to repay.",
    ],
    FULL_PRELIMINARY_TERM: [
      "Full preliminary term",
      "The net premium reserve of the same policy taken out a year later, while the first year pays for itself. The reserve is 0 at issue and at the first anniversary.",
    ],
    CRVM: [
      "CRVM",
      "The Commissioners' Reserve Valuation Method of the US Standard Valuation Law: the full preliminary term reserve, with its first-year allowance limited to that of a whole life policy with 19 premiums, and at least 0. For a plan on one life with no states and no renewals.",
    ],
  },
  "How a plan's prospective reserve is computed.",
);
export type ReserveMethod = z.output<typeof reserveMethod>;
