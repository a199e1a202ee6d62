import { Decimal, ONE, ZERO } from "../base/decimal.js";
export interface YearValues {
  netReserve: Decimal;
  grossReserve: Decimal;
  zillmerReserve: Decimal;
  surrenderValue: Decimal;
  paidUpSum: Decimal;
  surrenderable: boolean;
}

/** In money, just before the year's premium. The three parts add up to the value of the year's gross premiums. */
export interface PolicyYear extends YearValues {
  year: number;
  age: number;
  savingsPremium: Decimal;
  riskPremium: Decimal;
  expensePremium: Decimal;
}

/** What is paid out for a reserve, where it is above 0. */
export const surrenderValueOf = (grossReserve: Decimal, charge: Decimal): Decimal =>
  Decimal.max(ZERO, grossReserve).times(ONE.minus(charge));
