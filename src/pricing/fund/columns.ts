import { type Annuity, annuity } from "../../actuarial/annuity.js";
import type { ColumnCache } from "../../actuarial/column-cache.js";
import { Commutation } from "../../actuarial/commutation.js";
import { lifeAt } from "../../actuarial/life.js";
import { LifeTable } from "../../actuarial/life-table.js";
import { viewedRates } from "../../actuarial/viewed-rates.js";
import { type Decimal, HALF, ONE, ZERO } from "../../base/decimal.js";
import { at, range } from "../../base/lists.js";
import { type Numbers, type Real, reference, tailSums } from "../../base/numbers.js";
import { badInput } from "../../base/refusal.js";
import { type Basis, tableIn } from "../basis.js";
import type { FundTerms } from "./terms.js";

/** The paper's a + 11/24 is Woolhouse's formula with two terms. */
export const MONTHLY_IN_ARREARS: Annuity = { frequency: 12, timing: "ARREARS", method: "WOOLHOUSE_2" };

/** One age of notes B to D. The paper's symbols are in the API's descriptions. */
export interface FundRow<N = Decimal> {
  age: number;
  qx: Decimal;
  invalidityRate: Decimal;
  active: Decimal;
  newInvalids: Decimal;
  activeDx: N;
  activeNx: N;
  activeNxAfter: N;
  contributionAnnuity: N;
  lifeAnnuity: N;
  midYearAnnuity: N;
  invalidCx: N;
  invalidMx: N;
  invalidRx: N;
  invalidityValue: N;
}

/** Formulas 3 and 5 of note B: λ, i and J from the first age that both tables hold, up to the retirement age. */
export function activeLives(
  basis: Basis<FundTerms>,
  cache: ColumnCache,
): { minAge: number; active: Decimal[]; rates: Decimal[]; invalids: Decimal[] } {
  const { retirementAge, radix } = basis.terms;
  const table = cache.table(tableIn(basis, "mortality"));
  const { content, view } = tableIn(basis, "invalidity");
  const incidence = viewedRates(content, view);
  const minAge = Math.max(table.minAge, incidence.minAge);
  const latest = Math.min(table.lastAge, incidence.minAge + incidence.rates.length);
  if (retirementAge <= minAge || retirementAge > latest) {
    throw badInput(
      "retirementAge",
      `On these tables retirementAge must be from ${minAge + 1} to ${latest}, not ${retirementAge}.`,
    );
  }

  const active = [radix];
  const rates = incidence.rates.slice(minAge - incidence.minAge, retirementAge - incidence.minAge);
  const invalids = rates.map((rate, index) => {
    const age = minAge + index;
    const newInvalids = at(active, index)
      .times(rate)
      .times(ONE.minus(table.q(age).times(HALF)));
    active.push(at(active, index).times(table.p(age)).minus(newInvalids));
    if (at(active, -1).lte(ZERO))
      throw badInput("tables", `Deaths and invalidity leave no active member after age ${age}.`);
    return newInvalids;
  });
  return { minAge, active, rates, invalids };
}

function workedOut<N extends Real<N>>(
  rate: Decimal,
  basis: Basis<FundTerms>,
  cache: ColumnCache,
  numbers: Numbers<N>,
): FundRow<N>[] {
  const { retirementAge } = basis.terms;
  const all = cache.columns(tableIn(basis, "mortality"), rate, numbers);
  const { table, interest } = all;
  const { minAge, active, rates, invalids } = activeLives(basis, cache);
  const members = new Commutation(LifeTable.fromSurvivors(minAge, active), interest, numbers);
  const ages = range(minAge, retirementAge);

  const lifeAnnuities = [...ages, retirementAge + 1].map((age) =>
    age > table.lastAge ? numbers.zero : annuity(lifeAt(all, age), MONTHLY_IN_ARREARS),
  );
  // Formula 9: with l at x + ½ the mean of its neighbours, the annuity is their mean weighted by l.
  const midYear = ages.map((age, index) =>
    at(lifeAnnuities, index)
      .times(table.l(age))
      .plus(at(lifeAnnuities, index + 1).times(table.l(age + 1)))
      .div(table.l(age).plus(table.l(age + 1))),
  );
  const halfYear = interest.discount(HALF);
  const C = ages.map((age, index) =>
    at(midYear, index)
      .times(halfYear)
      .times(invalids[index] ?? ZERO)
      .times(interest.power(age)),
  );
  const M = tailSums(numbers, C);
  const R = tailSums(numbers, M);

  return ages.map((age, index) => ({
    age,
    qx: table.q(age),
    invalidityRate: rates[index] ?? ZERO,
    active: at(active, index),
    newInvalids: invalids[index] ?? ZERO,
    activeDx: members.D(age),
    activeNx: members.N(age),
    activeNxAfter: members.N(age + 1),
    contributionAnnuity: annuity(lifeAt(members, age), { ...MONTHLY_IN_ARREARS, term: retirementAge - age }),
    lifeAnnuity: at(lifeAnnuities, index),
    midYearAnnuity: at(midYear, index),
    invalidCx: at(C, index),
    invalidMx: at(M, index),
    invalidRx: at(R, index),
    invalidityValue: at(M, index).div(members.D(age)),
  }));
}

export function fundColumns<N extends Real<N> = Decimal>(
  rate: Decimal,
  basis: Basis<FundTerms>,
  cache: ColumnCache,
  numbers: Numbers<N> = reference(),
): FundRow<N>[] {
  const { retirementAge, radix } = basis.terms;
  const key = JSON.stringify([
    "fund",
    numbers.name,
    rate,
    retirementAge,
    radix,
    tableIn(basis, "mortality").id,
    tableIn(basis, "invalidity").id,
  ]);
  return cache.remember(key, () => workedOut(rate, basis, cache, numbers));
}
