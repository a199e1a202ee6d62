import { Decimal } from "../base/decimal.js";
import { badInput } from "../base/refusal.js";

/** The bands of the paper's section 7. */
const PAPER_LIMITS = [10_000, 50_000, 100_000, 200_000].map((limit) => new Decimal(limit));
const UNKNOWN_BAND = "unknown";

/** A census's bands of the sum insured. With `limits` null, the census has no bands. */
export class SumBands {
  constructor(private readonly limits: readonly Decimal[] | null = PAPER_LIMITS) {
    if (limits?.some((limit, index) => limit.lte(limits[index - 1] ?? 0)))
      throw badInput("bandLimits", "bandLimits must be above 0, and rise.");
  }

  /** The band's number from 0, or -1 for none. */
  of(sumInsured: Decimal | null): number {
    return sumInsured && this.limits ? this.limits.filter((limit) => sumInsured.gt(limit)).length : -1;
  }

  nameOf(band: number): string | undefined {
    if (!this.limits) return undefined;
    if (band === -1) return UNKNOWN_BAND;
    const [above, upTo] = [this.limits[band - 1], this.limits[band]];
    return [above && `over ${above}`, upTo && `up to ${upTo}`].filter(Boolean).join(" ") || "all";
  }
}
