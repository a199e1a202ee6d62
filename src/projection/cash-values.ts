import type { ColumnCache } from "../actuarial/column-cache.js";
import { asNumber } from "../base/as-number.js";
import type { Decimal } from "../base/decimal.js";
import { lazy } from "../base/lazy.js";
import { at, range } from "../base/lists.js";
import { DECIMALS, type Numbers, type Real } from "../base/numbers.js";
import type { Pair } from "../base/pair.js";
import { PAIRS } from "../base/pairs.js";
import { yearsRunning } from "../policy/policy.js";
import { floorsEachPart, hasSurrenderRules } from "../policy/surrender.js";
import { valuerIn } from "../policy/values.js";
import {
  type Arithmetic,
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
import { type Holding, perPolicy } from "./holding.js";

/** A holding's surrender values at one moment. `instalmentsIn` gives the holding's instalments in each policy year. */
export type SurrenderValue = (holding: Holding, instalmentsIn: (year: number) => number) => number;

const DOUBLES: Arithmetic<number> = {
  constant: (value) => value,
  plus: (a, b) => a + b,
  minus: (a, b) => a - b,
  times: (a, b) => a * b,
  share: (part, whole) => (whole === 0 ? 0 : part / whole),
  max: Math.max,
  min: Math.min,
};

type Exact<N> = Real<N> & (Pair | Decimal);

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
    private readonly cache: ColumnCache,
    private readonly paidUp: boolean,
  ) {}

  #byPart<T>(work: <N extends Exact<N>>(values: SurrenderValues<N>, policy: LoadedPolicy, part: number) => T): T[] {
    const { policy, cache, paidUp } = this;
    const workIn = <N extends Exact<N>>(numbers: Numbers<N>): T[] => {
      const values = new SurrenderValues(policy, valuerIn(numbers, cache), paidUp);
      return policy.parts.map((_, part) => work(values, policy, part));
    };
    return cache.settled(
      () => workIn(PAIRS),
      () => workIn(DECIMALS),
    );
  }

  #within(months: number): (span: Span<number>) => number {
    const [gone, paid] = [(months % 12) / 12, instalmentsPaidInYear(this.policy, months) / this.policy.frequency];
    return (span) => interpolated(span, gone, paid, DOUBLES);
  }

  /** Without rules of its own, a tariff pays a share of the gross reserve. That is a sum of rates times amounts, which is quicker. */
  #shareOfReserve(months: number, { charge }: CashTerms<number>): SurrenderValue | undefined {
    const [now, least] = [this.#within(months), floorsEachPart(this.policy) ? 0 : Number.NEGATIVE_INFINITY];
    const rates = this.#reserves().map((years) => {
      // The assumed tables may let a life last longer than the product's own.
      const span = years[Math.floor(months / 12)];
      return span ? Math.max(least, (1 - charge) * now(span)) : 0;
    });
    if (!rates.some((rate) => rate > 0)) return undefined;
    return ({ amounts }) => {
      let value = 0;
      for (let part = 0; part < amounts.length; part++) value += (rates[part] as number) * (amounts[part] as number);
      return Math.max(0, value);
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
      return holding.count * cashValueOf(parts, floorsEachPart(policy), paid, terms, DOUBLES).value;
    };
  }

  /** After that many months in force. Undefined where no policy has a surrender value then. */
  at(months: number): SurrenderValue | undefined {
    const terms = cashTermsAt(this.policy, months, asNumber, this.paidUp);
    if (!terms) return undefined;
    return hasSurrenderRules(this.policy) ? this.#byRules(months, terms) : this.#shareOfReserve(months, terms);
  }
}
