import { annuity } from "../../actuarial/annuity.js";
import type { ColumnCache } from "../../actuarial/column-cache.js";
import type { Commutation } from "../../actuarial/commutation.js";
import type { Ages } from "../../actuarial/entry.js";
import { oneLineNotices } from "../../actuarial/entry.js";
import { lifeAt } from "../../actuarial/life.js";
import { requireAmount, required, requireUnused, requireWhole } from "../../base/checks.js";
import { Decimal, HALF, ONE } from "../../base/decimal.js";
import { at } from "../../base/lists.js";
import type { Notice } from "../../base/notice.js";
import { distinctNotices } from "../../base/notice.js";
import { DECIMALS, type Numbers, type Real, reference } from "../../base/numbers.js";
import { PAIRS } from "../../base/pairs.js";
import { notPriceable } from "../../base/refusal.js";
import { agesOn, type Basis, commonAges, requireInterestWithin, tableFor, tableIn } from "../basis.js";
import { chooseLoadings } from "../loadings.js";
import { type AgeRange, agesOf } from "../tariff.js";
import { Trace } from "../trace.js";
import { type FundRow, fundColumns, MONTHLY_IN_ARREARS } from "./columns.js";
import type { BenefitInput, FundInput } from "./input.js";
import { basisAt, memberAges, youngestBasis } from "./rules.js";
import type { FundTerms } from "./terms.js";

export interface FundQuote<N = Decimal> {
  annualPension: N;
}

export interface FundTariff {
  rows: { age: number; annualPension: Decimal }[];
  notices: Notice[];
}

export const fundRoles = ({ benefit }: BenefitInput): string[] =>
  benefit === "DEFERRED_ANNUITY" ? ["mortality"] : ["mortality", "invalidity"];

/** One note of the paper: its entry ages, and the values of 1 a year of contributions and of pension. */
interface Note<N> {
  ages: Ages;
  values(age: number, trace: Trace): { contributions: N; benefit: N };
}

function noteA<N extends Real<N>>(columns: Commutation<N>, startAge: number, { min, max }: Ages): Note<N> {
  requireWhole("startAge", startAge, min + 1, columns.table.lastAge);
  return {
    ages: { min, max: Math.min(max, startAge - 1) },
    values(age, trace) {
      const life = lifeAt(columns, age);
      const years = startAge - age;
      return {
        contributions: trace.step(
          "α",
          "Monthly contributions up to startAge",
          annuity(life, { ...MONTHLY_IN_ARREARS, term: years }),
          "a_x − a_y · D_y / D_x",
        ),
        benefit: trace.step(
          "φ",
          "Monthly pension from startAge",
          annuity(life, { ...MONTHLY_IN_ARREARS, deferral: years }),
          "a_y · D_y / D_x",
        ),
      };
    },
  };
}

function notesBToD<N extends Real<N>>(
  { benefit, startAge }: BenefitInput,
  rows: readonly FundRow<N>[],
  ages: Ages,
): Note<N> {
  const row = (age: number): FundRow<N> => at(rows, age - at(rows, 0).age);
  const retirement = at(rows, -1);
  if (startAge !== undefined) requireWhole("startAge", startAge, ages.min, retirement.age - 1);

  const benefitValue = (entry: FundRow<N>, trace: Trace): N => {
    trace.step("D'_x", "Discounted active members", entry.activeDx, "λ_x · v^x");
    if (startAge !== undefined) {
      const graded = trace
        .step("R'_y", "R' at startAge", row(startAge).invalidRx)
        .minus(trace.step("M'_y", "M' at startAge", row(startAge).invalidMx).times(HALF));
      return trace.step(
        "φ",
        "Graded invalidity pension",
        graded.div(retirement.age - startAge).div(entry.activeDx),
        "(R'_y − M'_y/2) / ((r − y) · D'_x)",
      );
    }
    if (benefit === "INVALIDITY") {
      trace.step("M'_x", "Discounted invalidity pensions", entry.invalidMx, "Σ v^(x+½) · J_x · a_x+½");
      return trace.step("φ", "Invalidity pension", entry.invalidityValue, "M'_x / D'_x");
    }
    const atRetirement = trace
      .step("a_r", "Monthly annuity at retirement", retirement.lifeAnnuity)
      .times(trace.step("D'_r", "Discounted active members at retirement", retirement.activeDx));
    return trace.step(
      "φ",
      "Pension of a member active at retirement",
      atRetirement.div(entry.activeDx),
      "a_r · D'_r / D'_x",
    );
  };
  return {
    ages: { min: ages.min, max: Math.min(ages.max, startAge ?? ages.max) },
    values: (age, trace) => ({
      contributions: trace.step(
        "α",
        "Monthly contributions while active",
        row(age).contributionAnnuity,
        "N'_x+1 / D'_x + 11/24 · (1 − D'_r / D'_x)",
      ),
      benefit: benefitValue(row(age), trace),
    }),
  };
}

function requireAllowedRate(rate: Decimal, { interestLimits }: FundTerms): void {
  if (interestLimits) requireInterestWithin(rate, interestLimits);
}

/** The working columns of notes B to D, at a rate that the product allows. */
export function fundWorkings(rate: Decimal, basis: Basis<FundTerms>, cache: ColumnCache): FundRow[] {
  requireAllowedRate(rate, basis.terms);
  return fundColumns(rate, basis, cache);
}

/** For a member of that age, or with none for the youngest. */
function noteOf<N extends Real<N>>(
  input: BenefitInput,
  age: number | undefined,
  basis: Basis<FundTerms>,
  cache: ColumnCache,
  numbers: Numbers<N>,
): Note<N> {
  const { benefit, startAge, interest } = input;
  requireAmount("monthlyContribution", input.monthlyContribution);
  requireAllowedRate(interest, basis.terms);
  const own = age === undefined ? youngestBasis(basis, cache) : basisAt(basis, age);
  if (benefit === "DEFERRED_ANNUITY") {
    return noteA(
      cache.columns(tableIn(own, "mortality"), interest, numbers),
      required("startAge", startAge, benefit),
      commonAges(basis.terms, [agesOn(basis, "mortality", cache)]),
    );
  }
  if (benefit === "GRADED_INVALIDITY") required("startAge", startAge, benefit);
  else requireUnused("startAge", startAge, benefit);
  const rows = fundColumns(interest, own, cache, numbers);
  return notesBToD(input, rows, memberAges(at(rows, 0).age, basis, cache));
}

function annualPension<N extends Real<N>>(
  note: Note<N>,
  age: number,
  { monthlyContribution }: BenefitInput,
  basis: Basis<FundTerms>,
  trace: Trace,
): N {
  const { collection } = chooseLoadings(undefined, basis.loadings, "instalment").values;
  const yearly = trace.step(
    "c",
    "A year's contributions after costs",
    monthlyContribution.times(12).times(ONE.minus(collection)),
    "12 · contribution · (1 − γ)",
  );
  const { contributions, benefit } = note.values(age, trace);
  if (benefit.isZero())
    throw notPriceable("benefit", `On this product's tables the benefit is never paid to a member aged ${age}.`);
  return trace.step("K", "Annual pension", contributions.times(yearly).div(benefit), "c · α / φ");
}

const tableNotices = (basis: Basis<FundTerms>, age: number, cache: ColumnCache): readonly Notice[] =>
  cache.table(tableFor(basis, "mortality", age, cache)).notices;

export function fundPrice<N extends Real<N> = Decimal>(
  input: FundInput,
  basis: Basis<FundTerms>,
  cache: ColumnCache,
  trace: Trace,
  numbers: Numbers<N> = reference(),
): FundQuote<N> {
  const { ages } = noteOf(input, undefined, basis, cache, numbers);
  requireWhole("age", input.age, ages.min, ages.max);
  trace.pass(tableNotices(basis, input.age, cache));
  return {
    annualPension: annualPension(noteOf(input, input.age, basis, cache, numbers), input.age, input, basis, trace),
  };
}

export function fundTariff(input: BenefitInput & AgeRange, basis: Basis<FundTerms>, cache: ColumnCache): FundTariff {
  const { ages } = cache.settled<Pick<Note<unknown>, "ages">>(
    () => noteOf(input, undefined, basis, cache, PAIRS),
    () => noteOf(input, undefined, basis, cache, DECIMALS),
  );
  const rows = agesOf(input, ages.min, ages.max).map((age) => ({
    age,
    annualPension: new Decimal(
      cache.textOf((numbers) =>
        annualPension(noteOf(input, age, basis, cache, numbers), age, input, basis, Trace.NONE),
      ),
    ),
  }));
  const notices = [
    ...rows.flatMap(({ age }) => tableNotices(basis, age, cache)),
    ...(rows.length > 1 ? Object.values(basis.tables).flatMap(oneLineNotices) : []),
  ];
  return { rows, notices: distinctNotices(notices) };
}
