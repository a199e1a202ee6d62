import type { Decimal } from "../../base/decimal.js";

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
  /** Each instalment of the coming year, with its tax. Null once premiums have ended. */
  instalment: Decimal | null;
  savingsPremium: Decimal;
  riskPremium: Decimal;
  expensePremium: Decimal;
}
