import { type Decimal, shown } from "../base/decimal.js";
import { at } from "../base/lists.js";
import { moneyFormat, type Worksheet } from "../formats/worksheet.js";
import { reservedPolicy, reserveYears } from "../pricing/plan/account-basis.js";
import { currencyOf } from "../pricing/plan/currency.js";
import type { PlanPolicy } from "../pricing/plan/policy.js";
import type { Account } from "../pricing/savings/account.js";
import { accountPathIn } from "../pricing/savings/account-path.js";
import { accountIllustration, ILLUSTRATION_COLUMNS, type Illustration } from "../pricing/savings/illustration.js";
import { accountReserveSheets } from "./account-reserves.js";
import { Formula, LiveSheet, UNIT } from "./formula.js";
import { liveWorking } from "./savings-working.js";

/** A customer's table of yearly values as a worksheet: of formulas, or of figures alone. */

type Column = keyof typeof ILLUSTRATION_COLUMNS;
const COLUMNS = Object.keys(ILLUSTRATION_COLUMNS) as Column[];

export function illustrationSheet(
  { years, maturityBenefit, lapsesInYear }: Illustration<Formula | Decimal>,
  money: string,
  lapse: Formula | number | null = lapsesInYear,
): Worksheet {
  const columns = COLUMNS.filter((name) => years[0]?.[name] !== null);
  const sheet = new LiveSheet("Illustration", ["year", ...columns.map((name) => ILLUSTRATION_COLUMNS[name])], [34, 18]);
  const put = (row: number, column: number, figure: Formula | Decimal | null): unknown =>
    figure && sheet.put(row, column, figure instanceof Formula ? figure : shown(figure), money);
  for (const own of years) {
    sheet.put(own.year, 0, own.year, "0");
    for (const [column, name] of columns.entries()) put(own.year, column + 1, own[name]);
  }
  const below = years.length + 2;
  if (maturityBenefit) sheet.label(below, 0, "Maturity benefit");
  put(below, 1, maturityBenefit);
  if (lapse !== null) {
    sheet.label(below + 1, 0, "Year the account runs out, or 0");
    sheet.put(below + 1, 1, lapse, "0");
  }
  return sheet.data;
}

/** From the year in which the account runs out, every figure of the illustration is 0. */
export function liveAccount(policy: PlanPolicy, account: Account, returns: readonly Decimal[]): Worksheet[] {
  const { stepsPerYear } = account;
  const money = moneyFormat(currencyOf(policy.basis.terms).places);
  const working = liveWorking(money, stepsPerYear);
  const path = accountPathIn(account, at(policy.parts, 0).amount, returns, working);
  const { years, maturityBenefit } = accountIllustration(account, path, account.years === policy.term, working);
  const lasts = (year: number): Formula => at(working.inForce, year * stepsPerYear - 1);
  const whileInForce = years.map((own) => ({
    ...own,
    ...Object.fromEntries(COLUMNS.map((name) => [name, own[name]?.times(lasts(own.year)) ?? null])),
  }));
  const [last, completed] = [lasts(years.length), Formula.sum(years.map(({ year }) => lasts(year)))];
  const illustration = {
    years: whileInForce,
    maturityBenefit: maturityBenefit?.times(last) ?? null,
    lapsesInYear: null,
  };
  const reserves = accountReserveSheets(
    reservedPolicy(account, path, reserveYears(account, policy, working)),
    policy.term,
    money,
  );
  return [
    illustrationSheet(illustration, money, UNIT.minus(last).times(completed.plus(1))),
    ...working.sheets().map(({ data }) => data),
    ...reserves,
  ];
}
