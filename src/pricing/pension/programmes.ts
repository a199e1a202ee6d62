import { annuity } from "../../actuarial/annuity.js";
import type { ColumnCache } from "../../actuarial/column-cache.js";
import { pureEndowment } from "../../actuarial/insurance.js";
import { type Life, lifeAt } from "../../actuarial/life.js";
import { twoLives } from "../../actuarial/status.js";
import type { TableSpec } from "../../actuarial/view.js";
import { setsPart } from "../../actuarial/view.js";
import { requireBetween, required, requireUnused, requireWhole } from "../../base/checks.js";
import { range } from "../../base/lists.js";
import type { Notice } from "../../base/notice.js";
import { type Numbers, type Real, sumIn } from "../../base/numbers.js";
import { type Basis, requireInterestWithin, tableFor } from "../basis.js";
import type { Trace } from "../trace.js";
import type { ProgrammeInput } from "./input.js";
import type { PensionTerms } from "./terms.js";

export const USES: Record<ProgrammeInput["programme"], readonly string[]> = {
  LIFE: [],
  GUARANTEED: ["guarantee"],
  TWO_LIVES: ["second"],
  DEFERRED: ["deferral"],
  DEFERRED_TWO_LIVES: ["deferral", "second"],
  FIVE_YEARLY: [],
};

export function checkProgramme(input: ProgrammeInput, terms: PensionTerms): void {
  requireInterestWithin(input.interest, terms.interest);
  requireWhole("waitingMonths", input.waitingMonths, 0, 11);
  for (const name of ["guarantee", "deferral", "second"] as const) {
    if (USES[input.programme].includes(name)) required(name, input[name], `The programme ${input.programme}`);
    else requireUnused(name, input[name], `The programme ${input.programme}`);
  }
  if (input.second) requireBetween("second.share", input.second.share, 0, 1);
}

export function firstRole(
  {
    programme,
    sex,
    disabled,
    group,
    interest,
  }: Pick<ProgrammeInput, "programme" | "sex" | "disabled" | "group" | "interest">,
  terms: PensionTerms,
): string {
  const groupTable = interest.lte(terms.groupTableSwitch) ? "group-3" : "group-5";
  const healthy = group && (programme === "LIFE" || programme === "FIVE_YEARLY") ? groupTable : "annuitant";
  return `${disabled ? "disabled" : healthy}-${sex.toLowerCase()}`;
}

export const secondRole = (sex: string): string => `annuitant-${sex.toLowerCase()}`;

export function pensionRoles(input: ProgrammeInput, terms: PensionTerms): string[] {
  return input.second ? [firstRole(input, terms), secondRole(input.second.sex)] : [firstRole(input, terms)];
}

const ONE_COHORT_FOR_TWO: Notice = {
  code: "ONE_COHORT",
  message:
    "The product fixes the second life's birthYear, whatever its age. With entryYear, each life is of its own cohort.",
};

function lifeIn<N extends Real<N>>(
  spec: TableSpec,
  age: number,
  field: string,
  input: ProgrammeInput,
  cache: ColumnCache,
  trace: Trace,
  numbers: Numbers<N>,
): Life<N> {
  const columns = cache.columns(spec, input.interest, numbers);
  trace.pass(columns.table.notices);
  return lifeAt(columns, age, field);
}

/** Sections 3.1 to 3.5 and 3.7: the value at age z of a pension of 1. */
export function pensionValue<N extends Real<N>>(
  input: ProgrammeInput,
  { age, startAge }: { age: number; startAge: number },
  basis: Basis<PensionTerms>,
  cache: ColumnCache,
  trace: Trace,
  numbers: Numbers<N>,
): N {
  const { guarantee, deferral, second } = input;
  const role = firstRole(input, basis.terms);
  const first = lifeIn(tableFor(basis, role, age, cache), startAge, "startAge", input, cache, trace, numbers);
  if (trace.wanted && role.startsWith("group")) {
    trace.pass([
      {
        code: "GROUP_TABLE",
        message: `The filing prints different group survivors at 3% and at 5%. The first serve up to ${basis.terms.groupTableSwitch}, the second above it: this price is on "${role}".`,
      },
    ]);
  }
  const { years } = first.status;
  const table = cache.table(tableFor(basis, role, age, cache));

  if (input.programme === "FIVE_YEARLY") {
    const payments = range(0, Math.floor(years / 5)).map((k) => pureEndowment(first, 5 * k));
    return trace.step("PV", "Pension paid every five years", sumIn(numbers, payments), "Σ v^5k · 5kp_z");
  }
  if (guarantee !== undefined) {
    requireWhole("guarantee", guarantee, 1, years + table.reach - table.lastAge, "the years left in the table");
    return trace.step("PV", "Life pension with a guaranteed period", annuity(first, { guarantee }), "ä_n + n|ä_z");
  }
  if (deferral !== undefined) requireWhole("deferral", deferral, 1, years - 1, "the pension starts within the table");
  const deferred = deferral ? "d|" : "";
  const own = annuity(first, { deferral });
  if (!second) return trace.step("PV", deferral ? "Deferred life pension" : "Life pension", own, `${deferred}ä_z`);

  // Its age is given at the pension's start, and it entered with the first life.
  const spec = tableFor(basis, secondRole(second.sex), second.age - (startAge - age), cache, "second.age");
  if (trace.wanted && second.age !== startAge && setsPart(spec, "birthYear")) trace.pass([ONE_COHORT_FOR_TWO]);
  const other = lifeIn(spec, second.age, "second.age", input, cache, trace, numbers);
  const joint = { status: twoLives(first.status, other.status, "JOINT"), discount: first.discount };
  trace.step(`${deferred}ä_z`, "Annuity of the first life", own);
  const reversion = trace
    .step(`${deferred}ä_y`, "Annuity of the second life", annuity(other, { deferral }))
    .minus(trace.step(`${deferred}ä_zy`, "Annuity while both live", annuity(joint, { deferral })));
  return trace.step(
    "PV",
    "Pension on two lives",
    own.plus(reversion.times(second.share)),
    `${deferred}ä_z + k·(${deferred}ä_y − ${deferred}ä_zy)`,
  );
}
