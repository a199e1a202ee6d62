import { Decimal } from "../base/decimal.js";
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
  /** For a price whose steps and notices nobody has asked for. */
  static readonly NONE = new Trace([], [], "", false);

  constructor(
    readonly steps: Step[] = [],
    readonly notices: Notice[] = [],
    private readonly subject = "",
    /** False where work that only explains can be left out. */
    readonly wanted = true,
  ) {}

  step<N>(symbol: string, label: string, value: N, formula: string | null = null): N {
    if (this.wanted && value instanceof Decimal)
      this.steps.push({ symbol, label: this.subject + label, formula, value });
    return value;
  }

  notice(code: string, message: string): void {
    this.pass([{ code, message: this.subject + message }]);
  }

  /** Hands on notices from elsewhere, each once. */
  pass(notices: readonly Notice[]): void {
    if (!this.wanted) return;
    for (const notice of notices)
      if (!this.notices.some(({ message }) => message === notice.message)) this.notices.push(notice);
  }

  /** The same trace, with each line marked as being about one part of the contract. */
  about(subject: string): Trace {
    return this.wanted ? new Trace(this.steps, this.notices, `${subject}: `) : this;
  }
}
