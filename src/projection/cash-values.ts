import { asNumber } from "../base/as-number.js";
import { lazy } from "../base/lazy.js";
import { at, range } from "../base/lists.js";
import { yearsRunning } from "../policy/policy.js";
import { floorsEachPart, hasCashValue, hasSurrenderRules } from "../policy/surrender.js";
import type { Valuer } from "../policy/values.js";
import {
  type CashTerms,
  cashTermsAt,
  cashValueOf,
  type Figures,
  figuresBy,
  instalmentsPaidInYear,
  interpolated,
  premiumsPaidBy,
  type Span,
} from "../pricing/reserving/cash-value.js";
import type { LoadedPolicy } from "../pricing/reserving/funding.js";
import { SurrenderValues } from "../pricing/reserving/surrender-values.js";
import { DOUBLES } from "./doubles.js";
import { type Holding, perPolicy } from "./holding.js";
import type { Steps } from "./steps.js";
import type { Exact, Valuers } from "./values/valuers.js";

/** A holding's surrender values at one moment. `instalmentsIn` gives the holding's instalments in each policy year. */
export type SurrenderValue = (holding: Holding, instalmentsIn: (year: number) => number) => number;

/** The surrender values at the end of each of a policy's steps. */
export interface StepSurrenders {
  /** Whether any policy has a surrender value then. */
  isPaid(step: number): boolean;
  paid(step: number, holding: Holding, instalmentsIn: (year: number) => number): number;
}

function reserveSpans<N extends Exact<N>>(
  values: SurrenderValues<N>,
  policy: LoadedPolicy,
  part: number,
): Span<number>[] {
  const { isPlain } = at(policy.parts, part).funding;
  const years = range(0, yearsRunning(policy));
  const maturity = asNumber(values.maturity(part));
  const reserves = years.map((year) => asNumber(values.reserve(part, year)) + (year === policy.term ? maturity : 0));
  const level = isPlain ? asNumber(values.keptPremium(part, 0)) : undefined;
  return years.map((year) => ({
    opening: at(reserves, year),
    closing: reserves[year + 1] ?? 0,
    onPremium: year < policy.premiums.until ? (level ?? asNumber(values.keptPremium(part, year))) : 0,
  }));
}

function figureSpans<N extends Exact<N>>(
  values: SurrenderValues<N>,
  policy: LoadedPolicy,
  part: number,
): Figures<Span<number>>[] {
  return range(0, yearsRunning(policy)).map((year) => {
    const spans = values.span(part, year);
    return figuresBy((name) => {
      const { opening, closing, onPremium } = spans[name];
      return { opening: asNumber(opening), closing: asNumber(closing), onPremium: asNumber(onPremium) };
    });
  });
}

/** The surrender values of one contract's policies in doubles, from the product's own basis, for any amounts. */
export class CashValues {
  /** By part and policy year, for an amount of 1. */
  readonly #reserves = lazy(() => this.#byPart(reserveSpans));
  readonly #figures = lazy(() => this.#byPart(figureSpans));

  constructor(
    private readonly policy: LoadedPolicy,
    private readonly valuers: Valuers,
    private readonly paidUp: boolean,
  ) {}

  #byPart<T>(work: <N extends Exact<N>>(values: SurrenderValues<N>, policy: LoadedPolicy, part: number) => T): T[] {
    const { policy, valuers, paidUp } = this;
    return valuers.settled(<N extends Exact<N>>(valuer: Valuer<N>): T[] => {
      const values = new SurrenderValues(policy, valuer, paidUp);
      return policy.parts.map((_, part) => work(values, policy, part));
    });
  }

  #within(months: number): (span: Span<number>) => number {
    const [gone, paid] = [(months % 12) / 12, instalmentsPaidInYear(this.policy, months) / this.policy.frequency];
    return (span) => interpolated(span, gone, paid, DOUBLES);
  }

  /**
   * Without rules of its own, a tariff pays a share of the gross reserve. That is a sum of rates times amounts, which is
   * quicker. Gives each part's rate at each of some moments, which lie `apart` months from one another.
   */
  #sharesOfReserve(first: number, apart: number, count: number): StepSurrenders {
    const { policy, paidUp } = this;
    const [parts, least] = [this.#reserves(), floorsEachPart(policy) ? 0 : Number.NEGATIVE_INFINITY];
    const rates = new Array<number>(count * parts.length).fill(0);
    let terms: CashTerms<number> | undefined;
    for (let moment = 0, months = first; moment < count; moment++, months += apart) {
      const within = months % 12;
      // The terms change on an anniversary, and just after it.
      if (moment === 0 || within <= apart) terms = cashTermsAt(policy, months, asNumber, paidUp);
      const paid = instalmentsPaidInYear(policy, months) / policy.frequency;
      for (let part = 0; terms && part < parts.length; part++) {
        // The assumed tables may let a life last longer than the product's own.
        const span = parts[part]?.[Math.floor(months / 12)];
        if (span)
          rates[moment * parts.length + part] = Math.max(
            least,
            (1 - terms.charge) * interpolated(span, within / 12, paid, DOUBLES),
          );
      }
    }
    return {
      isPaid: (moment) => parts.some((_, part) => (rates[moment * parts.length + part] as number) > 0),
      paid(moment, { amounts }) {
        let value = 0;
        for (let part = 0; part < amounts.length; part++)
          value += (rates[moment * parts.length + part] as number) * (amounts[part] as number);
        return Math.max(0, value);
      },
    };
  }

  #byRules(months: number, terms: CashTerms<number>): SurrenderValue | undefined {
    const [{ policy }, now] = [this, this.#within(months)];
    const spans = this.#figures().flatMap((years) => years[Math.floor(months / 12)] ?? []);
    if (spans.length === 0) return undefined;
    const rates = spans.map((own) => figuresBy((name) => now(own[name])));
    return (holding, instalmentsIn) => {
      const parts = rates.map((own, part) => {
        const amount = perPolicy(holding, holding.amounts[part] as number);
        return figuresBy((name) => own[name] * amount);
      });
      const paid = terms.minimum ? perPolicy(holding, premiumsPaidBy(policy, months, instalmentsIn, DOUBLES)) : 0;
      return holding.scale * cashValueOf(parts, floorsEachPart(policy), paid, terms, DOUBLES).value;
    };
  }

  /** After that many months in force. Undefined where no policy has a surrender value then. */
  at(months: number): SurrenderValue | undefined {
    const terms = cashTermsAt(this.policy, months, asNumber, this.paidUp);
    if (!terms) return undefined;
    if (hasSurrenderRules(this.policy)) return this.#byRules(months, terms);
    const shares = this.#sharesOfReserve(months, 0, 1);
    return shares.isPaid(0) ? (holding, instalmentsIn) => shares.paid(0, holding, instalmentsIn) : undefined;
  }

  /** Undefined where no policy ever has a surrender value. */
  atStepEnds(steps: Steps): StepSurrenders | undefined {
    const { policy } = this;
    if (!hasSurrenderRules(policy))
      return range(0, steps.months / 12 - 1).some((year) => hasCashValue(policy, year))
        ? this.#sharesOfReserve(steps.length, steps.length, steps.count)
        : undefined;
    const known = new Map<number, SurrenderValue | undefined>();
    const valueAt = (step: number): SurrenderValue | undefined => {
      if (!known.has(step)) known.set(step, this.at(steps.start(step + 1)));
      return known.get(step);
    };
    return {
      isPaid: (step) => valueAt(step) !== undefined,
      paid: (step, holding, instalmentsIn) => valueAt(step)?.(holding, instalmentsIn) ?? 0,
    };
  }
}
