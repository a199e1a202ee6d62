import type { Decimal } from "../../base/decimal.js";
import { at, range } from "../../base/lists.js";
import type { Cover } from "../../policy/stream.js";
import type { DividendCourse } from "../savings/illustration.js";
import { inYear } from "../savings/terms.js";
import type { Working } from "../savings/working.js";
import type { PlanPolicy } from "./policy.js";

/** The figures of a policy's compulsory covers that its dividends rest on. Years count from 0. */
export interface DividendValues<N> {
  amount: N;
  share(cover: Cover): N;
  interest(year: number): N;
  rateOfDeath(year: number): N;
  /** 0 once premiums have ended. */
  netPremium(year: number): N;
  /** The Zillmer reserve at an anniversary, with any maturity that is due then. */
  reserve(year: number): N;
  /** The value at an anniversary of a paid-up amount of 1. */
  paidUp(year: number): N;
}

/** `scale` has the dividends' rate of interest by policy year. */
export function dividendCourse<N>(
  { parts, term, basis }: PlanPolicy,
  dividends: NonNullable<PlanPolicy["dividends"]>,
  values: DividendValues<N>,
  years: number,
  scale: readonly Decimal[],
  { constant, plus, times, term: given, input, line }: Working<N>,
): DividendCourse<N> {
  const shareOn = (event: string): N =>
    at(parts, 0).covers.reduce(
      (total, cover) => (cover.on === event ? plus(total, values.share(cover)) : total),
      constant(0),
    );
  const [reserves, paidUp] = [range(0, years).map(values.reserve), range(0, years).map(values.paidUp)];
  const terminal = (): N =>
    times(given("Terminal bonus on the amount", inYear(basis.terms.terminalBonus?.onAmount, term - 1)), values.amount);
  return {
    ...dividends,
    amount: values.amount,
    deathShare: shareOn("DEATH"),
    years: range(0, years - 1).map((year) => ({
      interest: values.interest(year),
      dividendInterest: input("interest of the dividend scale", year, inYear(scale, year)),
      rateOfDeath: values.rateOfDeath(year),
      netPremium: line("net premium", year, values.netPremium(year)),
      openingReserve: line("opening reserve", year, at(reserves, year)),
      closingReserve: line("closing reserve", year, at(reserves, year + 1)),
      openingPaidUp: line("opening value of a paid-up 1", year, at(paidUp, year)),
      closingPaidUp: line("closing value of a paid-up 1", year, at(paidUp, year + 1)),
    })),
    maturity:
      years < term ? undefined : { share: shareOn("SURVIVAL"), terminalBonus: times(terminal(), shareOn("SURVIVAL")) },
  };
}
