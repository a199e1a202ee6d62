import type { ColumnCache } from "../actuarial/column-cache.js";
import { Decimal } from "../base/decimal.js";
import { range } from "../base/lists.js";
import { DECIMALS, type Numbers, type Real, sumIn } from "../base/numbers.js";
import type { Pair } from "../base/pair.js";
import { PAIRS } from "../base/pairs.js";
import { closedForm } from "./closed-form.js";
import { Course } from "./course.js";
import { valuesAtIssue } from "./forward-values.js";
import { coversOf, type Policy, yearsPaying } from "./policy.js";
import { chanceOf } from "./recursion.js";
import { AT_ISSUE } from "./standing.js";
import type { Stream } from "./stream.js";
import { type StreamValues, streamValues, surrenderValues } from "./stream-values.js";
import { transitionsOf } from "./transitions.js";

/** A policy's values: its chances forwards, and the present values of its payments backwards. */
export interface PolicyValues<N> {
  readonly numbers: Numbers<N>;
  atIssue(stream: Stream): N;
  of(stream: Stream): StreamValues<N>;
  /** What the policies that lapse are paid, where `paidAt` gives each anniversary's surrender value. */
  surrenders(paidAt: (anniversary: number) => N): StreamValues<N>;
  /** For a policy that has just been sold: the chance of each state at an anniversary, and of having lapsed by then. */
  chancesAt(year: number): { states: N[]; lapsed: N };
}

export type Valuer<N> = (policy: Policy) => PolicyValues<N>;

class Values<N extends Real<N>> implements PolicyValues<N> {
  #forward?: Map<Stream, N>;
  #made?: { course: Course<N>; streams: Map<Stream, StreamValues<N>> };

  constructor(
    private readonly policy: Policy,
    readonly numbers: Numbers<N>,
    private readonly cache: ColumnCache | undefined,
  ) {}

  /** A tariff's cell that has closed forms needs none of this. */
  get #recursion(): { course: Course<N>; streams: Map<Stream, StreamValues<N>> } {
    const { policy, numbers } = this;
    this.#made ??= { course: new Course(transitionsOf(policy, numbers), policy.lapses, numbers), streams: new Map() };
    return this.#made;
  }

  atIssue(stream: Stream): N {
    const { policy, cache, numbers } = this;
    if (cache && policy.chain) {
      const usual = [
        policy.premiums,
        policy.administration,
        ...coversOf(policy).filter(({ guarantee }) => guarantee === 0),
      ];
      this.#forward ??= valuesAtIssue(usual, this.#recursion.course, policy.discount, policy.chain.years);
    }
    const quick = this.#forward?.get(stream) ?? (cache && closedForm(policy, stream, cache, numbers));
    return quick ?? this.of(stream).at(AT_ISSUE);
  }

  of(stream: Stream): StreamValues<N> {
    const { course, streams } = this.#recursion;
    const values =
      streams.get(stream) ?? streamValues(stream, course, this.policy.discount, yearsPaying(this.policy, stream));
    streams.set(stream, values);
    return values;
  }

  surrenders(paidAt: (anniversary: number) => N): StreamValues<N> {
    const { lapses, discount } = this.policy;
    return surrenderValues(paidAt, this.#recursion.course, discount, (lapses?.rates.length ?? 1) - 1);
  }

  chancesAt(year: number): { states: N[]; lapsed: N } {
    const { course } = this.#recursion;
    const [{ numbers, policy }, m] = [this, course.transitions.stepsPerYear];
    const { rates = [], states: lapsing = [] } = policy.lapses ?? {};
    const lapsed = range(1, Math.min(year, rates.length - 1)).map((anniversary) =>
      chanceOf(course.closing(anniversary * m - 1), (state) => lapsing[state] === true, numbers).times(
        rates[anniversary] ?? 0,
      ),
    );
    return {
      states: policy.states.map((_, own) => chanceOf(course.opening(year * m), (state) => state === own, numbers)),
      lapsed: sumIn(numbers, lapsed),
    };
  }
}

/** With a `cache`, values at issue take the quickest way: the commutation columns, or a chain's chances. */
export const valuerIn =
  <N extends Real<N>>(numbers: Numbers<N>, cache?: ColumnCache): Valuer<N> =>
  (policy) =>
    new Values(policy, numbers, cache);

/** Enough digits to write a double exactly as far as a pair's other half reaches. */
const EXACT_DIGITS = 40;

const decimalOf = ({ high, low }: Pair): Decimal =>
  new Decimal(high.toExponential(EXACT_DIGITS)).plus(low.toExponential());

function inDecimals(values: StreamValues<Pair>): StreamValues<Decimal> {
  return {
    at: (standing) => decimalOf(values.at(standing)),
    afterYears: (year) => values.afterYears(year).map((row) => row.map(decimalOf)),
    guaranteedAfter: (year) => decimalOf(values.guaranteedAfter(year)),
    dueInYear: (year) => decimalOf(values.dueInYear(year)),
    expectedIn: (year) => decimalOf(values.expectedIn(year)),
  };
}

/**
 * Values as decimals, for reserves and cash flows. A chain has a value for every month and every duration, so its
 * recursion runs on pairs of doubles. The recursion only adds and multiplies positive numbers, and keeps 26 digits.
 */
export function decimalValuer({ options }: ColumnCache): Valuer<Decimal> {
  return (policy) => {
    if (!policy.chain || options.fast === false) return new Values(policy, DECIMALS, undefined);
    const values = new Values(policy, PAIRS, undefined);
    return {
      numbers: DECIMALS,
      atIssue: (stream) => decimalOf(values.atIssue(stream)),
      of: (stream) => inDecimals(values.of(stream)),
      surrenders: (paidAt) => inDecimals(values.surrenders((year) => PAIRS.of(paidAt(year)))),
      chancesAt(year) {
        const { states, lapsed } = values.chancesAt(year);
        return { states: states.map(decimalOf), lapsed: decimalOf(lapsed) };
      },
    };
  };
}
