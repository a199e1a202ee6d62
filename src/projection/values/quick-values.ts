import { asNumber } from "../../base/as-number.js";
import { lazy } from "../../base/lazy.js";
import { Pair, UNSETTLED, ZERO_PAIR } from "../../base/pair.js";
import { PAIRS } from "../../base/pairs.js";
import { isUnpriced } from "../../base/refusal.js";
import { type Policy, yearsPaying } from "../../policy/policy.js";
import type { ByDuration } from "../../policy/recursion.js";
import {
  ACTIVE_THROUGHOUT,
  AT_ISSUE,
  atAnniversary,
  hasHeld,
  SAME_MOMENT,
  type Standing,
} from "../../policy/standing.js";
import { annuityDue, type Stream } from "../../policy/stream.js";
import { type StreamValues, yearOwed } from "../../policy/stream-values.js";
import { type PolicyValues, type Valuer, valuerIn } from "../../policy/values.js";
import type { PlanPolicy } from "../../pricing/plan/policy.js";
import { chainMovesOf } from "../chain-moves.js";
import { Backward, type BackwardStep } from "./backward.js";
import { ChainStep } from "./chain-step.js";
import { LivesStep } from "./lives-step.js";
import { sizesInDoubles } from "./sizes.js";
import { contingentDues, duesOf, NOTHING_DUE } from "./step-dues.js";
import { yearDiscountsOf } from "./year-discount.js";

/**
 * A policy's values by the backward recursion on plain doubles, for the prices, reserves and surrender values of a book.
 * Each value leaves as a pair with a bound on its error, so the quotes' own formulas run on it, and a cent that is in
 * doubt is settled in decimals.
 */

/** The recursion adds and multiplies positive numbers over 1,500 steps at most, and each loses a few units of 1e-16. */
const RELATIVE_ERROR = 1e-11;
const ABSOLUTE_ERROR = 1e-15;

const bounded = (value: number): Pair =>
  value === 0 ? ZERO_PAIR : new Pair(value, 0, RELATIVE_ERROR * Math.abs(value) + ABSOLUTE_ERROR);

type ValueAt = (standing: Standing) => number;

/** Only the values at a moment come from doubles. A book asks for no others, so those take the usual way. */
class QuickStream implements StreamValues<Pair> {
  #last?: Standing;
  #value = ZERO_PAIR;

  constructor(
    private readonly valueAt: ValueAt,
    private readonly usual: () => StreamValues<Pair>,
  ) {}

  at(standing: Standing): Pair {
    if (standing === this.#last) return this.#value;
    try {
      this.#value = bounded(this.valueAt(standing));
    } catch (error) {
      // The decimals give the refusal in a quote's own words.
      throw isUnpriced(error) ? UNSETTLED : error;
    }
    this.#last = standing;
    return this.#value;
  }

  afterYears(year: number): ByDuration<Pair> {
    return this.usual().afterYears(year);
  }

  guaranteedAfter(year: number): Pair {
    return this.usual().guaranteedAfter(year);
  }

  dueInYear(year: number): Pair {
    return this.usual().dueInYear(year);
  }

  expectedIn(year: number): Pair {
    return this.usual().expectedIn(year);
  }
}

class QuickValues implements PolicyValues<Pair> {
  readonly numbers = PAIRS;
  readonly #rule: BackwardStep;
  readonly #streams = new Map<Stream, QuickStream>();
  readonly #usual = lazy(() => valuerIn(PAIRS)(this.policy));

  constructor(private readonly policy: PlanPolicy) {
    const { lives, chain, lapses } = policy;
    const discounts = yearDiscountsOf(policy);
    this.#rule = chain
      ? new ChainStep(chainMovesOf(policy, chain, { tables: {} }), lapses, discounts)
      : new LivesStep(lives, lapses, discounts);
  }

  #incidenceOwed(stream: Stream, years: number): ValueAt {
    const sizes = sizesInDoubles(stream);
    return (standing) => {
      const [gone, year] = [asNumber(standing.fraction), yearOwed(stream, standing, years)];
      if (year === undefined) return 0;
      const rates = this.#rule.discounts(year);
      return sizes(year, 0) * (gone === 0 ? 1 : rates.between(0, 1, 1) / rates.over(gone));
    };
  }

  /** A policy that is in one of the stream's states when the guarantee begins earns all of the guarantee's payments. */
  #guaranteed(stream: Stream): ValueAt {
    const [{ start, guarantee, states }, rule] = [stream, this.#rule];
    const own = { ...stream, states: [true], until: start + guarantee, guarantee: 0 };
    const step = new LivesStep([], undefined, rule.discounts);
    const certain = new Backward(step, own, contingentDues(own, rule.discounts), own.until);
    const earned = duesOf({ atStart: certain.at(atAnniversary(start, true)) });
    const toEarn = new Backward(
      rule,
      annuityDue(states, start + 1, 1),
      (index, gone) => (index === start * rule.stepsPerYear && gone === 0 ? earned : NOTHING_DUE),
      start + 1,
    );
    return (standing) => {
      if (12 * (standing.year + asNumber(standing.fraction) - start) < SAME_MOMENT) return toEarn.at(standing);
      return hasHeld(stream, standing, 12 * start) ? certain.at({ ...standing, ...ACTIVE_THROUGHOUT }) : 0;
    };
  }

  #valueOf(stream: Stream): ValueAt {
    const [{ policy }, rule] = [this, this.#rule];
    const years = yearsPaying(policy, stream);
    const values = new Backward(
      rule,
      stream,
      contingentDues(stream, rule.discounts, policy.chain?.stepsPerYear),
      years,
    );
    const more =
      stream.on === "INCIDENCE" ? this.#incidenceOwed(stream, years) : stream.guarantee > 0 && this.#guaranteed(stream);
    return more ? (standing) => values.at(standing) + more(standing) : (standing) => values.at(standing);
  }

  atIssue(stream: Stream): Pair {
    return this.of(stream).at(AT_ISSUE);
  }

  of(stream: Stream): StreamValues<Pair> {
    let values = this.#streams.get(stream);
    if (!values) {
      values = new QuickStream(this.#valueOf(stream), () => this.#usual().of(stream));
      this.#streams.set(stream, values);
    }
    return values;
  }

  surrenders(paidAt: (anniversary: number) => Pair): StreamValues<Pair> {
    const [{ lapses, states }, m] = [this.policy, this.#rule.stepsPerYear];
    const years = (lapses?.rates.length ?? 1) - 1;
    const values = new Backward(
      this.#rule,
      annuityDue(
        states.map(() => false),
        years,
        1,
      ),
      (step) =>
        (step + 1) % m === 0 && step < years * m ? duesOf({ onLapse: paidAt((step + 1) / m).high }) : NOTHING_DUE,
      years,
    );
    return new QuickStream(
      (standing) => values.at(standing),
      lazy(() => this.#usual().surrenders(paidAt)),
    );
  }

  chancesAt(year: number): { states: Pair[]; lapsed: Pair } {
    return this.#usual().chancesAt(year);
  }
}

/** Only the engine graunt/1 let a policy lapse after the last death, which the recursion on doubles does not know. */
const fitsDoubles = (policy: Policy): policy is PlanPolicy => "basis" in policy && !policy.lapses?.states.at(-1);

/** A valuer for one contract. Its price, its reserves and its surrender values then share one recursion. */
export function quickValuer(): Valuer<Pair> {
  let first: { policy: Policy; values: PolicyValues<Pair> } | undefined;
  return (policy) => {
    if (first?.policy === policy) return first.values;
    const values = fitsDoubles(policy) ? new QuickValues(policy) : valuerIn(PAIRS)(policy);
    first ??= { policy, values };
    return values;
  };
}
