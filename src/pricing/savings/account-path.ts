import { type Decimal, ZERO } from "../../base/decimal.js";
import { at, range } from "../../base/lists.js";
import {
  type Account,
  type AccountCovers,
  type AccountYear,
  accountYear,
  creditedRate,
  deathBenefit,
  type Ledger,
  rollForward,
  surrenderValue,
  withCover,
} from "./account.js";
import { coverSizes } from "./account-covers.js";
import { inYear } from "./terms.js";
import { IN_DECIMALS, type Working } from "./working.js";

/** One new policy's account from its start, at some assumed returns, with every figure of every step. */

export interface AccountStep<N> {
  terms: AccountYear<N>;
  premium: N;
  cover: N;
  growth: N;
  funded: N;
  charged: N;
  insurance: N;
  invested: N;
  closing: N;
}

export interface AccountPath<N> {
  /** They end before the step in which the account cannot pay its charges. */
  steps: AccountStep<N>[];
  lapses: boolean;
  /** What the policy states for every step, even beyond a lapse. */
  stated: Pick<AccountStep<N>, "terms" | "premium" | "cover">[];
  /** The size of the SURVIVAL covers at the term. */
  maturityCover: N;
}

export interface StepWorking<N> extends Working<N> {
  /** A result of one step. */
  step(name: string, step: number, value: N): N;
  isShort: Ledger<N>["isShort"];
  /** What is invested of what the charges have left. */
  invested(step: number, left: N): N;
  /** For a working that goes on beyond a lapse: `value` if the step pays its charges, and else the other value. */
  ifInForce(step: number, value: N, otherwise: (step: number) => N): N;
}

/** Works on numbers, and so stops at a lapse. */
export const inSteps = <N>(working: Working<N>, isNegative: (value: N) => boolean): StepWorking<N> => ({
  ...working,
  step: (_name, _step, value) => value,
  isShort: (_, left) => isNegative(left),
  invested: (_, left) => left,
  ifInForce: (_, value) => value,
});

export const STEPS_IN_DECIMALS: StepWorking<Decimal> = inSteps(IN_DECIMALS, (value) => value.lt(ZERO));

export function accountPathIn<N>(
  account: Account,
  amount: Decimal,
  returns: readonly Decimal[],
  working: StepWorking<N>,
): AccountPath<N> {
  const { constant, plus, times, root, term, input, line, step: keep } = working;
  const { stepsPerYear } = account;
  const zero = constant(0);
  const years = range(0, account.years - 1).map((year) => {
    const instalment = input("instalment", year, inYear(account.premiums, year));
    const credit = creditedRate(account.terms, input("return", year, inYear(returns, year)), working);
    const growth = line("a step's growth", year, root(plus(constant(1), credit), stepsPerYear));
    return { instalment, growth, terms: accountYear(account, year, working) };
  });
  const yearOf = (step: number): (typeof years)[number] => at(years, Math.floor(step / stepsPerYear));
  const premiums = range(0, account.years * stepsPerYear - 1).map((step) =>
    keep("premium", step, account.isPremiumDue(step) ? yearOf(step).instalment : zero),
  );
  const sized = (covers: AccountCovers): ((step: number) => N) => {
    const { onAmount, onPremiums } = coverSizes(account, covers, premiums, working, keep);
    const ofAmount = (step: number): N => times(at(onAmount, step), term("Amount", amount));
    return (step) => withCover(covers.onTop, ofAmount(step), at(onPremiums, step), working);
  };
  const deathCover = sized(account.death);
  const steps = premiums.map((premium, step): AccountStep<N> => {
    const { terms, growth } = yearOf(step);
    const cover = keep("death cover", step, deathCover(step));
    return {
      terms,
      premium,
      cover,
      growth,
      funded: zero,
      charged: zero,
      insurance: zero,
      invested: zero,
      closing: zero,
    };
  });
  const noting =
    (figure: Exclude<keyof AccountStep<N>, "terms">, name: string) =>
    (step: number, value: N): N => {
      at(steps, step)[figure] = keep(name, step, value);
      return at(steps, step)[figure];
    };
  const invested = noting("invested", "invested");
  const end = rollForward(
    account,
    {
      terms: (step) => at(steps, step).terms,
      premium: (step) => at(steps, step).premium,
      cover: (step) => at(steps, step).cover,
      growth: (step) => at(steps, step).growth,
      funded: noting("funded", "after the premium and the fee"),
      charged: noting("charged", "after the fund charge"),
      insurance: noting("insurance", "cost of insurance"),
      isShort: working.isShort,
      invested: (step, left) => invested(step, working.invested(step, left)),
      closing: noting("closing", "closing account"),
    },
    0,
    steps.length,
    zero,
    working,
  );
  return {
    steps: steps.slice(0, end),
    stated: steps,
    lapses: end < steps.length,
    maturityCover: sized(account.maturity)(steps.length - 1),
  };
}

export const accountPath = (account: Account, amount: Decimal, returns: readonly Decimal[]): AccountPath<Decimal> =>
  accountPathIn(account, amount, returns, STEPS_IN_DECIMALS);

/** What a death and a surrender pay at a step's end. */
export const paidAtEnd = <N>(
  { death }: Account,
  { closing, cover, terms }: AccountStep<N>,
  working: Working<N>,
): Record<"deathBenefit" | "surrenderValue", N> => ({
  deathBenefit: deathBenefit(death.onTop, closing, cover, terms.corridor, working),
  surrenderValue: surrenderValue(closing, terms.surrendered, terms.surrenderFee, working),
});

export const paidAtMaturity = <N>({ maturity }: Account, path: AccountPath<N>, working: Working<N>): N =>
  withCover(maturity.onTop, at(path.steps, -1).closing, path.maturityCover, working);
