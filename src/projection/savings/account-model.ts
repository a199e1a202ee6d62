import { asNumber } from "../../base/as-number.js";
import { at, range } from "../../base/lists.js";
import { returnsPremiums } from "../../policy/stream.js";
import {
  type Account,
  type AccountYear,
  accountYear,
  surrenderValue,
  withCover,
} from "../../pricing/savings/account.js";
import { type CoverSizes, coverSizes } from "../../pricing/savings/account-covers.js";
import { inYear } from "../../pricing/savings/terms.js";
import { DOUBLES } from "../doubles.js";
import { cannotProject } from "../faults.js";
import { type Holding, perPolicy } from "../holding.js";

/** A policy year's instalment, where the first is 1. */
export const instalmentShare = ({ premiums }: Account, year: number): number =>
  premiums.length === 1 ? 1 : asNumber(inYear(premiums, year)) / asNumber(at(premiums, 0));

/** One contract's account in doubles, for an amount of 1 and a first instalment of 1. No assumption moves any of it. */
export class AccountModel {
  readonly monthsInStep: number;
  readonly years: AccountYear<number>[];
  /** By the account's step. */
  readonly byStep: AccountYear<number>[] = [];
  readonly premiums: Float64Array;
  readonly #death: Record<keyof CoverSizes<number>, Float64Array>;
  readonly #maturity: Record<keyof CoverSizes<number>, number>;

  /** The assumed tables may let a life last for more `years` than the product's own do. */
  constructor(
    readonly account: Account,
    years: number,
    paidUp: boolean,
  ) {
    const { stepsPerYear } = account;
    this.monthsInStep = 12 / stepsPerYear;
    this.years = range(0, years - 1).map((year) => accountYear(account, year, DOUBLES));
    const premiums: number[] = [];
    for (let year = 0; year < years; year++) {
      const share = paidUp ? 0 : instalmentShare(account, year);
      for (let step = year * stepsPerYear; step < (year + 1) * stepsPerYear; step++) {
        premiums.push(account.isPremiumDue(step) ? share : 0);
        this.byStep.push(this.years[year] as AccountYear<number>);
      }
    }
    const death = coverSizes(account, account.death, premiums, DOUBLES);
    this.premiums = Float64Array.from(premiums);
    this.#death = { onAmount: Float64Array.from(death.onAmount), onPremiums: Float64Array.from(death.onPremiums) };
    const { onAmount, onPremiums } = coverSizes(account, account.maturity, premiums, DOUBLES);
    this.#maturity = { onAmount: at(onAmount, -1), onPremiums: at(onPremiums, -1) };
  }

  /** Fills `covers` with the size of one policy's DEATH covers in each of the account's steps. */
  deathCovers(holding: Holding, covers: Float64Array): Float64Array {
    const [{ onAmount, onPremiums }, { death, stepsPerYear }] = [this.#death, this.account];
    const amount = perPolicy(holding, holding.amounts[0] as number);
    const instalment = perPolicy(holding, holding.instalments);
    // A cover on the amount is level within a year.
    const alike = death.covers.some(returnsPremiums) ? 1 : stepsPerYear;
    for (let step = 0; step < covers.length; ) {
      const size = withCover(
        death.onTop,
        (onAmount[step] as number) * amount,
        (onPremiums[step] as number) * instalment,
        DOUBLES,
      );
      for (const until = step + alike; step < until; step++) covers[step] = size;
    }
    return covers;
  }

  /** The size of one policy's SURVIVAL covers. */
  maturityCover(holding: Holding): number {
    const onAmount = this.#maturity.onAmount * perPolicy(holding, holding.amounts[0] as number);
    const onPremiums = this.#maturity.onPremiums * perPolicy(holding, holding.instalments);
    return withCover(this.account.maturity.onTop, onAmount, onPremiums, DOUBLES);
  }

  /** What one policy with that account is paid at the term. */
  maturity(holding: Holding, balance: number): number {
    return withCover(this.account.maturity.onTop, balance, this.maturityCover(holding), DOUBLES);
  }

  /** What one policy with that account is paid on a surrender after so many months. */
  surrenderValue(balance: number, months: number): number {
    const year = Math.min(Math.max(1, Math.ceil(months / 12)), this.years.length) - 1;
    const { surrendered, surrenderFee } = at(this.years, year);
    return surrenderValue(balance, surrendered, surrenderFee, DOUBLES);
  }
}

/** One policy's account on the valuation date, after `months` in force. */
export function balanceOf(holding: Holding, months: number): number {
  const balance = holding.savings?.account;
  if (balance === undefined && months > 0)
    throw cannotProject(
      "account",
      "The policy is in force and its plan has an account, so its row needs the column account: the balance on the valuation date.",
    );
  if (balance && months <= 0)
    throw cannotProject(
      "account",
      "The policy starts on or after the valuation date, so its first premium is still to come and its account must be 0 or blank.",
    );
  return perPolicy(holding, balance ?? 0);
}
