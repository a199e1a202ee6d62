import type { Decimal } from "../base/decimal.js";
import type { Notice } from "../base/notice.js";

export interface Step {
  symbol: string;
  label: string;
  formula: string | null;
  value: Decimal;
}

/** What a calculation says about itself. */
export interface Explained {
  steps: Step[];
  notices: Notice[];
}

/** Written to by the calculation itself, so the explanation cannot drift from the price. */
export class Trace implements Explained {
  constructor(
    readonly steps: Step[] = [],
    readonly notices: Notice[] = [],
    private readonly subject = "",
  ) {}

  step(symbol: string, label: string, value: Decimal, formula: string | null = null): Decimal {
    this.steps.push({ symbol, label: this.subject + label, formula, value });
    return value;
  }

  notice(code: string, message: string): void {
    this.notices.push({ code, message: this.subject + message });
  }

  /** The same trace, with each line marked as being about one part of the contract. */
  about(subject: string): Trace {
    return new Trace(this.steps, this.notices, `${subject}: `);
  }
}
