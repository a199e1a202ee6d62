import { annuity } from "../../actuarial/annuity.js";
import type { ColumnCache } from "../../actuarial/column-cache.js";
import type { Discount } from "../../actuarial/discount.js";
import { discountAt } from "../../actuarial/discount.js";
import { insurance, pureEndowment } from "../../actuarial/insurance.js";
import { type Life, lifeAt, type Steps } from "../../actuarial/life.js";
import { type Status, singleLife, twoLives } from "../../actuarial/status.js";
import { Decimal, NOISE, ONE, ZERO } from "../../base/decimal.js";
import { at } from "../../base/lists.js";
import type { Numbers, Real } from "../../base/numbers.js";
import { type Moment, START } from "./dates.js";
import { coverStream, coverYearsStream, premiumStream, type Stream } from "./payments.js";
import type { Policy } from "./policy.js";
import { lapseRates, planDiscount } from "./tables.js";
import { LAPSE_ROLE, type PlanCover, type PlanLives } from "./terms.js";
/** Which payments are valued, and as of when. */
export interface Outlook {
  /** All the lives are alive then, and what is due then is still to come. */
  from: Moment;
  /** Only the payments for these policy years, counted from 0. */
  years?: { from: number; until: number };
  /** Only those that fall due before this anniversary. */
  dueBefore?: number;
  /** In place of the plan's. */
  interest?: Decimal;
  noLapses?: boolean;
  /** The one of two lives that has died by then, as an exception: 0 or 1. */
  dead?: number;
}

const AT_ISSUE: Outlook = { from: START };
const PAIR_RULES = { JOINT: "JOINT", LAST_SURVIVOR: "LAST_SURVIVOR", SURVIVOR: "REVERSIONARY" } as const;

/** A life that is known to be alive at a moment. One that its table has given up by then dies at once. */
function aliveAt<N extends Real<N>>(life: Status<N>, { year, fraction }: Moment, { one }: Numbers<N>): Status<N> {
  const then = life.alive(year, fraction);
  const radix = then.isZero() ? one : then;
  const isPast = (own: number, within: Decimal): boolean => own < year || (own === year && within.lte(fraction));
  return {
    ...life,
    radix,
    years: Math.max(life.years, year + 1),
    birthdays: fraction.isZero() ? [] : [fraction],
    alive: (own, within = ZERO) => (isPast(own, within) ? radix : life.alive(own, within)),
  };
}

/** The one routine that values a stream, on the annuity and the insurance that everything else uses. */
export class Valuer<N extends Real<N>> {
  readonly #curve: Discount;
  /** Where it is flat. */
  readonly #interest: Decimal | undefined;
  readonly #lapses: Decimal[] | undefined;
  readonly #lives: Partial<Record<PlanLives, Life<N>>> = {};

  constructor(
    readonly policy: Policy,
    readonly cache: ColumnCache,
    readonly numbers: Numbers<N>,
    readonly outlook: Outlook = AT_ISSUE,
  ) {
    const { basis, lives, premiumTerm } = policy;
    this.#interest = outlook.interest ?? basis.terms.interest;
    this.#curve = planDiscount(basis, cache, this.#interest);
    const lapse = premiumTerm > 1 && !outlook.noLapses ? basis.tables[LAPSE_ROLE] : undefined;
    this.#lapses = lapse && lapseRates(lapse, at(lives, 0).age, cache);
  }

  /** Lapses weigh on every payment of a policy year alike, as interest does. */
  #discount(): Discount {
    const [curve, lapses] = [this.#curve, this.#lapses];
    if (!lapses) return curve;
    const staying = [ONE];
    const factor = (year: number): Decimal => {
      for (let k = staying.length; k <= year; k++) {
        const leaves = k > this.outlook.from.year && k < this.policy.premiumTerm;
        staying.push(leaves ? at(staying, -1).times(ONE.minus(lapses[k - 1] ?? at(lapses, -1))) : at(staying, -1));
      }
      return curve.factor(year).times(at(staying, year));
    };
    return { ...curve, factor };
  }

  #life(lives: PlanLives): Life<N> {
    const { policy, cache, numbers, outlook } = this;
    const first = at(policy.lives, 0);
    if (lives === "FIRST" && outlook === AT_ISSUE && !this.#lapses && this.#interest)
      return lifeAt(cache.columns(first.spec, this.#interest, numbers), first.age);
    const statusOf = (index: number): Status<N> => {
      const { spec, age } = at(policy.lives, index);
      const life = singleLife(cache.table(spec), new Decimal(age), "UNIFORM_DEATHS", "age", numbers);
      if (index === outlook.dead) return { ...life, alive: () => numbers.zero };
      return outlook.from === START ? life : aliveAt(life, outlook.from, numbers);
    };
    const status = lives === "FIRST" ? statusOf(0) : twoLives(statusOf(0), statusOf(1), PAIR_RULES[lives]);
    return { status, discount: this.#discount() };
  }

  /** The stream's sizes, without the payments that the outlook leaves out. */
  #steps({ on, frequency: m, arrears, size }: Stream<N>): Steps<N> | undefined {
    const { from, years, dueBefore = Number.POSITIVE_INFINITY } = this.outlook;
    if (this.outlook === AT_ISSUE) return size && { size };
    const delay = arrears || on === "INCIDENCE" ? 1 : 0;
    const firstDue = from.year * m + from.fraction.times(m).minus(NOISE).ceil().toNumber();
    // A death that is past has no probability left, so it needs no leaving out.
    const counts = (due: number): boolean => on === "DEATH" || (due >= firstDue && due < dueBefore * m);
    return {
      from: Math.max(from.year - delay, years?.from ?? 0),
      until: Math.min(dueBefore, years?.until ?? dueBefore),
      size: (year, part) => (counts(year * m + part + delay) ? (size ? size(year, part) : 1) : undefined),
    };
  }

  #onSurvival(life: Life<N>, { from: due, size }: Stream<N>): N {
    const { from, years, dueBefore = Number.POSITIVE_INFINITY } = this.outlook;
    const past = due < from.year || (due === from.year && !from.fraction.isZero());
    // It is the last year's payment.
    const outside = due >= dueBefore || (years && (due <= years.from || due > years.until));
    const amount = past || outside ? undefined : size ? size(due, 0) : 1;
    return amount === undefined ? this.numbers.zero : pureEndowment(life, due).times(amount);
  }

  /** An incidence is counted at a year's start, and paid at its end. */
  #paidAYearOn({ status, discount }: Life<N>): Life<N> {
    const curve = this.#curve;
    const factor = (year: number): Decimal =>
      discount
        .factor(year)
        .times(curve.factor(year + 1))
        .div(curve.factor(year));
    return { status, discount: { factor, during: (year) => curve.during(year) } };
  }

  #atStart(stream: Stream<N>): N {
    const { on, lives, from: deferral, until, frequency, atDeath, guarantee } = stream;
    this.#lives[lives] ??= this.#life(lives);
    const life = this.#lives[lives];
    if (on === "SURVIVAL") return this.#onSurvival(life, stream);
    const term = until === Number.POSITIVE_INFINITY ? undefined : until - deferral;
    const steps = this.#steps(stream);
    if (on === "DEATH")
      return insurance(life, { deferral, term, atDeath, frequency: atDeath && !stream.size ? 1 : frequency }, steps);
    return annuity(
      on === "INCIDENCE" ? this.#paidAYearOn(life) : life,
      { deferral, term, frequency, guarantee, timing: stream.arrears ? "ARREARS" : "ADVANCE" },
      steps,
    );
  }

  /** The expected present value, at the outlook's moment. */
  value(stream: Stream<N>): N {
    const { from } = this.outlook;
    const value = this.#atStart(stream);
    return from === START ? value : value.div(discountAt(this.#curve, from.year, from.fraction));
  }

  cover(cover: PlanCover): N {
    return this.value(coverStream(cover, this.policy, this.cache, this.numbers)).times(cover.share);
  }

  premiums(): N {
    return this.value(premiumStream(this.policy));
  }

  coverYears(): N {
    return this.value(coverYearsStream(this.policy));
  }
}
