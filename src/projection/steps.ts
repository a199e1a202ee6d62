/** A policy's months or years, from its issue to its end. */
export class Steps {
  readonly count: number;

  constructor(
    readonly months: number,
    /** In months. */
    readonly length: number,
  ) {
    this.count = (months / length) | 0;
  }

  /** The step that a moment is in or starts. Before the issue it is below 0. */
  at(month: number): number {
    return Math.floor(month / this.length);
  }

  /** The step that a moment is in or ends. */
  before(month: number): number {
    return Math.ceil(month / this.length) - 1;
  }

  start(step: number): number {
    return step * this.length;
  }

  /** A number for each step, from the policy year in which the step lies. */
  byYear(ofYear: (year: number) => number): Float64Array {
    const values = new Float64Array(this.count);
    for (let year = 0; 12 * year < this.months; year++)
      values.fill(ofYear(year), this.at(12 * year), this.at(12 * (year + 1)));
    return values;
  }
}
