import { Decimal } from "../../base/decimal.js";
import { at } from "../../base/lists.js";
import type { Real } from "../../base/numbers.js";
import { badInput } from "../../base/refusal.js";
import { type Policy, withoutLapses, yearsIn } from "../../policy/policy.js";
import { atAnniversary } from "../../policy/standing.js";
import { ACTIVE } from "../../policy/states.js";
import type { Stream } from "../../policy/stream.js";
import type { StreamValues } from "../../policy/stream-values.js";
import { hasSurrenderRules } from "../../policy/surrender.js";
import type { PolicyValues, Valuer } from "../../policy/values.js";
import { figuresOf, type Payments, type PricedPart, reserveOf, spreadingOf, spreadYearsOf } from "./cash-figures.js";
import { arithmeticOf, cashTermsAt, cashValueOf, type Figures, figuresBy, type Span } from "./cash-value.js";
import { type LoadedPolicy, sizeIn } from "./funding.js";
import { benefitsOf, PartCosts, type ValueOf, worthOf } from "./outgo.js";
import { premiumRates } from "./premium-rates.js";
import { againstLapses, rulesAgainstLapses } from "./priced-lapses.js";

/** The state whose reserve gives an anniversary's surrender value: `active`, for as long as the tables allow that state. */
export const surrenderState = (policy: Policy, year: number): number =>
  policy.chain ? ACTIVE : policy.states.findIndex((_, state) => year < yearsIn(policy, state));

/**
 * A policy's surrender values at its anniversaries. They come from the gross reserves of the same policy without
 * lapses, once the initial costs and all that the year before owed are paid. Each is for an amount of 1 of one part.
 */
export class SurrenderValues<N extends Real<N>> {
  readonly #policy: LoadedPolicy;
  readonly #values: PolicyValues<N>;
  readonly #parts: PricedPart<N, Decimal>[];
  readonly #spreading: Stream | undefined;

  /** With `paidUp`, no more premiums are to come. */
  constructor(
    policy: LoadedPolicy,
    valuer: Valuer<N>,
    private readonly paidUp = false,
  ) {
    this.#policy = withoutLapses(policy);
    const values = valuer(this.#policy);
    const { numbers } = values;
    this.#values = values;
    this.#spreading = spreadingOf(policy);
    this.#parts = premiumRates(this.#policy, values).map((rates, index) => ({
      part: at(policy.parts, index),
      costs: new PartCosts<N, Decimal>(rates.funding, rates.funding.costs, numbers),
      rates,
      atIssue: (stream) => values.atIssue(stream),
      constant: (value) => numbers.of(new Decimal(value)),
    }));
  }

  #payments(part: number, value: ValueOf<N>, yearsToSpread: number): Payments<N> {
    const benefits = benefitsOf(at(this.#policy.parts, part).covers, {
      numbers: this.#values.numbers,
      presentValue: value,
    });
    return { benefits, value, yearsToSpread };
  }

  #stillToCome(part: number, year: number): Payments<N> {
    const standing = atAnniversary(year, true, surrenderState(this.#policy, year));
    return this.#payments(part, (stream) => this.#values.of(stream).at(standing), spreadYearsOf(this.#policy) - year);
  }

  /** A year's premium and what falls due with it, each with its sign turned, since paying it takes it out of the future. */
  #premiumOf(part: number, year: number): Payments<N> {
    const { numbers } = this.#values;
    const { periods, paying } = at(this.#policy.parts, part).funding;
    const due = [paying, this.#spreading, ...periods.flatMap(({ premiums, commissions }) => [premiums, commissions])];
    const value: ValueOf<N> = (stream) =>
      due.includes(stream) ? sizeIn(stream, year, numbers).times(-1) : numbers.zero;
    const benefits = { fixed: numbers.zero, annuities: numbers.zero };
    return { benefits, value, yearsToSpread: year < spreadYearsOf(this.#policy) ? -1 : 0 };
  }

  /** What the premium of that policy year adds to the gross reserve: what is left of the premium after its own costs. */
  keptPremium(part: number, year: number): N {
    return this.paidUp ? this.#values.numbers.zero : reserveOf(at(this.#parts, part), this.#premiumOf(part, year));
  }

  reserve(part: number, year: number): N {
    return reserveOf(at(this.#parts, part), this.#stillToCome(part, year), this.paidUp);
  }

  /** What the SURVIVAL covers pay at the term, which `reserve` leaves out on that day. */
  maturity(part: number): N {
    const { numbers } = this.#values;
    const { part: own, rates } = at(this.#parts, part);
    const due = own.covers.filter(({ on }) => on === "SURVIVAL");
    const presentValue: ValueOf<N> = (stream) => this.#values.of(stream).at(atAnniversary(this.#policy.term));
    return worthOf(benefitsOf(due, { numbers, presentValue }), at(rates.charged, 0));
  }

  #figures(part: number, payments: Payments<N>): Figures<N> {
    return figuresOf(at(this.#parts, part), payments, this.#policy, this.#spreading, this.paidUp);
  }

  /** At the term, the reserves hold the maturity that is due. */
  figures(part: number, year: number): Figures<N> {
    const payments = this.#stillToCome(part, year);
    const { benefits } = payments;
    if (year === this.#policy.term) benefits.fixed = benefits.fixed.plus(this.maturity(part));
    return this.#figures(part, { ...payments, yearsToSpread: Math.max(0, payments.yearsToSpread) });
  }

  /** The figures at the start and at the end of a policy year, and what the year's premium adds to each. */
  span(part: number, year: number): Figures<Span<N>> {
    const { zero } = this.#values.numbers;
    const [opening, closing] = [this.figures(part, year), this.figures(part, year + 1)];
    const added = {
      ...this.#figures(part, this.#premiumOf(part, year)),
      amount: zero,
      initial: zero,
      premiumSum: zero,
    };
    return figuresBy((name) => ({ opening: opening[name], closing: closing[name], onPremium: added[name] }));
  }

  /** What a policy that lapses at that anniversary is paid for this part, taken by itself. */
  onLapse(part: number, year: number): N {
    const [policy, { numbers }] = [this.#policy, this.#values];
    const terms = cashTermsAt(policy, 12 * year, (term) => numbers.of(term));
    if (!terms) return numbers.zero;
    if (!hasSurrenderRules(policy))
      return numbers.max(numbers.zero, this.reserve(part, year)).times(numbers.one.minus(terms.charge));
    return cashValueOf([this.figures(part, year)], true, numbers.zero, terms, arithmeticOf(numbers)).value;
  }
}

/**
 * For each part, the surrender values that the policies which lapse are paid. Undefined where none is paid. `valued` is
 * the policy whose `values` these are, which may stand on another basis than the policy as it was `priced`.
 */
export function surrendersOf<N extends Real<N>>(
  priced: LoadedPolicy,
  valuer: Valuer<N>,
  values: PolicyValues<N>,
  valued: Policy = priced,
): StreamValues<N>[] | undefined {
  if (!valued.lapses?.paid) return undefined;
  const [unfit] = rulesAgainstLapses(priced.surrender, priced.loadings);
  if (unfit) throw badInput("tables", againstLapses(unfit));
  const promised = new SurrenderValues(priced, valuer);
  return priced.parts.map((_, part) => values.surrenders((year) => promised.onLapse(part, year)));
}
