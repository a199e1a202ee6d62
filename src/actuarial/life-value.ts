import { MAX_AGE, requireBetween, required, requireUnused } from "../base/checks.js";
import { Decimal, ZERO } from "../base/decimal.js";
import { DECIMALS, type Numbers, type Real } from "../base/numbers.js";
import { PAIRS } from "../base/pairs.js";
import { badInput } from "../base/refusal.js";
import { type Annuity, annuity, hasClosedForm } from "./annuity.js";
import type { ColumnCache } from "./column-cache.js";
import type { CurveRule } from "./discount.js";
import { type Discount, delayed, flatDiscount, spotDiscount } from "./discount.js";
import { endowment, type Insurance, insurance, pureEndowment } from "./insurance.js";
import { type Life, lifeAt, variance } from "./life.js";
import type { FractionalRule } from "./life-table.js";
import { NODE_COUNT } from "./quadrature.js";
import { type PairRule, type Status, singleLife, survival, twoLives } from "./status.js";
import type { TableSpec } from "./view.js";

/** One or two lives and their interest, as plain data. */
export interface Lives {
  table: TableSpec;
  age: Decimal;
  interest?: Decimal;
  spotRates?: Decimal[];
  curveRule?: CurveRule;
  second?: { table: TableSpec; age: Decimal; status?: PairRule };
}

export interface LifeQuestion extends Annuity, Insurance {
  value: "survival" | "expectation" | "pureEndowment" | "annuity" | "reversionaryAnnuity" | "insurance" | "endowment";
  variance?: boolean;
  fractional?: FractionalRule;
  years?: Decimal;
  complete?: boolean;
  /** The first life's age at which an annuity starts, in place of a deferral. */
  startAge?: Decimal;
}

function statusOf<N extends Real<N>>(
  { table, age, second }: Lives,
  rule: FractionalRule | undefined,
  cache: ColumnCache,
  numbers: Numbers<N>,
  ahead?: Decimal,
): Status<N> {
  const first = singleLife(cache.table(table), age, rule, "age", numbers, ahead);
  if (!second) return first;
  const other = singleLife(cache.table(second.table), second.age, rule, "second.age", numbers, ahead);
  return twoLives(first, other, required("second.status", second.status, "Any value but reversionaryAnnuity"));
}

function discountOf({ interest, spotRates, curveRule }: Lives, cache: ColumnCache): Discount {
  if (spotRates && interest) throw badInput("spotRates", "Give interest or spotRates, not both.");
  if (spotRates) return spotDiscount(spotRates, curveRule);
  return flatDiscount(cache.interest(required("interest", interest, "A present value")));
}

const withStatus = (lives: Lives, status: PairRule): Lives => ({
  ...lives,
  second: lives.second && { ...lives.second, status },
});

/** Refuses lives that no question could be asked of. */
export function checkLives(lives: Lives, cache: ColumnCache): void {
  statusOf(withStatus(lives, "JOINT"), undefined, cache, DECIMALS);
  if (!lives.spotRates) requireUnused("curveRule", lives.curveRule, "A life with no curve");
  if (lives.interest || lives.spotRates) discountOf(lives, cache);
}

function lifeOf<N extends Real<N>>(
  lives: Lives,
  rule: FractionalRule,
  cache: ColumnCache,
  numbers: Numbers<N>,
): Life<N> {
  const { table, age, interest, second, spotRates } = lives;
  if (interest && !spotRates && !second && age.isInteger() && rule === "UNIFORM_DEATHS") {
    return lifeAt(cache.columns(table, interest, numbers), age.toNumber());
  }
  return { status: statusOf(lives, rule, cache, numbers), discount: discountOf(lives, cache) };
}

/** Whole years up to `startAge` are a deferral. For the rest, the lives' years are counted from that much later. */
function annuityOf<N extends Real<N>>(
  lives: Lives,
  question: LifeQuestion,
  cache: ColumnCache,
  numbers: Numbers<N>,
): N {
  const { startAge, fractional = "UNIFORM_DEATHS", method = "UNIFORM_DEATHS" } = question;
  if (!startAge) return annuity(lifeOf(lives, fractional, cache, numbers), question);
  if (question.deferral) throw badInput("startAge", "Give startAge or deferral, not both.");
  requireBetween("startAge", startAge, lives.age, MAX_AGE);
  const wait = startAge.minus(lives.age);
  const [terms, ahead] = [{ ...question, deferral: wait.floor().toNumber() }, wait.minus(wait.floor())];
  if (ahead.isZero()) return annuity(lifeOf(lives, fractional, cache, numbers), terms);

  const flat = !lives.spotRates;
  if (!flat && (method !== "UNIFORM_DEATHS" || (question.continuous && question.moment === 2)))
    throw badInput(
      "startAge",
      "On a curve, Woolhouse's formula and a continuous annuity's variance need a startAge that is whole years away.",
    );
  const status = statusOf(lives, fractional, cache, numbers, ahead);
  return annuity({ status, discount: delayed(discountOf(lives, cache), ahead, flat) }, terms);
}

function presentValue<N extends Real<N>>(
  lives: Lives,
  question: LifeQuestion,
  cache: ColumnCache,
  numbers: Numbers<N>,
): N {
  const { value, fractional = "UNIFORM_DEATHS", term } = question;
  if (value === "reversionaryAnnuity") {
    required("second", lives.second, "A reversionary annuity");
    return annuityOf(withStatus(lives, "REVERSIONARY"), question, cache, numbers);
  }
  if (value === "annuity") return annuityOf(lives, question, cache, numbers);
  if (value === "expectation") {
    // An expectation of life is an annuity at no interest.
    const life = { status: statusOf(lives, fractional, cache, numbers), discount: flatDiscount(cache.interest(ZERO)) };
    return annuity(life, { term, ...(question.complete ? { continuous: true } : { timing: "ARREARS" }) });
  }
  const life = lifeOf(lives, fractional, cache, numbers);
  if (value === "insurance") return insurance(life, question);
  const years = required("term", term, "An endowment");
  return value === "endowment"
    ? endowment(life, { ...question, term: years })
    : pureEndowment(life, years, question.moment);
}

/** From here on a sum is long enough for pairs of doubles to pay. */
const LONG_SUM_COST = 1500;

/** Right to the 20 digits that are shown. */
export function lifeValue(lives: Lives, question: LifeQuestion, cache: ColumnCache): Decimal {
  if (question.value === "survival") {
    return survival(
      statusOf(lives, question.fractional, cache, DECIMALS),
      required("years", question.years, "Survival"),
    );
  }
  if (question.variance) return variance((moment) => presentValue(lives, { ...question, moment }, cache, DECIMALS));
  const exact = (): Decimal => presentValue(lives, question, cache, DECIMALS);
  if (lifeValueCost(lives, question) < LONG_SUM_COST) return exact();
  return cache.settled(() => new Decimal(PAIRS.text(presentValue(lives, question, cache, PAIRS))), exact);
}

/** A rough count of the decimal operations that `lifeValue` takes. */
export function lifeValueCost(lives: Lives, question: LifeQuestion): number {
  const { frequency = 1, fractional = "UNIFORM_DEATHS", guarantee = 0 } = question;
  const smooth = question.continuous || question.complete;
  const general = lives.second || lives.spotRates || !lives.age.isInteger() || fractional !== "UNIFORM_DEATHS";
  const level = hasClosedForm(question) && !question.variance && !question.startAge;
  if (question.value === "survival" || (!general && level && !smooth && question.value !== "expectation"))
    return 300 + 3 * frequency;

  const points = smooth || question.atDeath ? 2 * NODE_COUNT : Math.max(1, frequency);
  const slow =
    fractional === "CONSTANT_FORCE" ||
    question.method === "WOOLHOUSE_3" ||
    (lives.spotRates && (points > 1 || question.startAge));
  const years = Math.min(Math.max(question.term ?? 110, 1), 110 + guarantee);
  return years * points * (slow ? 100 : 8) * (lives.second ? 2 : 1) * (question.variance ? 2 : 1);
}
