import { Decimal, ONE, sum, ZERO } from "../../base/decimal.js";
import { at, range } from "../../base/lists.js";
import { DECIMALS, type Numbers, type Real } from "../../base/numbers.js";
import { LEVEL, type Pattern, sizesOf } from "../../policy/pattern.js";
import { endOf, type Part, type Policy, yearsAlive } from "../../policy/policy.js";
import { returnsPremiums, type Stream } from "../../policy/stream.js";
import { EXPENSES_PER_POLICY, isCharged, type Loadings } from "../loadings.js";

/** How each part of a policy is paid for: its premiums, and the streams that its loadings are charged on. */

/** The years for which one premium is set. */
export interface PremiumPeriod {
  /** For a first premium of 1. */
  premiums: Stream;
  /** The commission by policy year on those premiums. */
  commissions: Stream | undefined;
}

/** What a part's costs are multiplied by. `premiumSum` is the sum of the first period's premiums, for a first premium of 1. */
export type CostRates<Rate> = Record<
  "acquisition" | "commission" | "administration" | "premiumAdministration" | "collection" | "annuityPayment",
  Rate
> &
  Partial<Record<"premiumSumCommission" | "administrationAfterPremiums" | "paidUpAdministration", Rate>> & {
    premiumSum: Rate;
  };

export interface Funding {
  costs: CostRates<Decimal>;
  /** More than one where the premium is renewable. */
  periods: readonly PremiumPeriod[];
  /** A level 1 a year while premiums are due, which bears β2. Undefined for a single premium. */
  paying: Stream | undefined;
  administration: Stream;
  /** Undefined where nothing is charged for the years after the premiums. */
  afterPremiums: Stream | undefined;
  /** A rate card's rate in each period, for an amount of 1. The customer pays it in place of the gross rate. */
  cardRates: readonly Decimal[] | undefined;
  /** Whether the premium is level for the policy's whole premium term, and bears none of the further loadings. */
  isPlain: boolean;
}

export interface LoadedPart extends Part {
  funding: Funding;
}

export interface LoadedPolicy extends Policy {
  loadings: Loadings;
  parts: readonly LoadedPart[];
}

/** How a tariff's premiums depart from a level one that is computed. */
export interface PremiumRules {
  growth?: Decimal;
  renewalYears?: number;
  /** For the compulsory covers, in the period that starts in the policy year `from` and lasts that many years. */
  cardRate?(from: number, years: number): Decimal;
}

type Frame = Pick<Policy, "lives" | "chain" | "premiums" | "premiumTerm" | "administration"> & { loadings: Loadings };

const endingBy = (stream: Stream, end: number): Stream => (end < stream.until ? { ...stream, until: end } : stream);

/** A stream's size in a policy year, which is 0 outside the stream's years. */
export const sizeIn = <N extends Real<N>>(stream: Stream, year: number, numbers: Numbers<N>): N =>
  year >= stream.from && year < stream.until ? numbers.one.times(sizesOf(stream, numbers)(year, 0)) : numbers.zero;

/** The premiums of a part stop when its last cover ends, at `end`. */
function fundingOf(frame: Frame, end: number, { growth, renewalYears }: PremiumRules): Funding {
  const { loadings, premiumTerm } = frame;
  const [level, administration] = [endingBy(frame.premiums, end), endingBy(frame.administration, end)];
  const years = Math.min(level.until, yearsAlive(frame));
  const pattern: Pattern = growth ? { shape: "GROWTH", rate: growth } : LEVEL;
  const whole = growth ? { ...level, pattern } : level;
  const byYear = loadings.commissionByYear?.some(isCharged) ? loadings.commissionByYear : undefined;
  const sizes = growth || byYear ? range(0, years - 1).map((year) => sizeIn(whole, year, DECIMALS)) : undefined;
  const commissions: Pattern | undefined = byYear &&
    sizes && { shape: "SCHEDULE", sizes: sizes.map((size, year) => size.times(byYear[year] ?? at(byYear, -1))) };
  const streams = renewalYears
    ? range(0, Math.ceil(years / renewalYears) - 1).map((period) => ({
        ...whole,
        from: period * renewalYears,
        until: Math.min(whole.until, (period + 1) * renewalYears),
      }))
    : [whole];
  const hasCostsAfter = isCharged(loadings.administrationAfterPremiums) && premiumTerm < administration.until;
  const firstYears = Math.min(years, at(streams, 0).until);
  return {
    // A spread that gains fields makes a new hidden class each time, which a tariff would pay for in every cell.
    costs: Object.assign({}, loadings, {
      premiumSum: sizes ? sum(sizes.slice(0, firstYears)) : new Decimal(firstYears),
    }),
    periods: streams.map((premiums) => ({
      premiums,
      commissions: commissions && { ...premiums, pattern: commissions },
    })),
    paying: premiumTerm === 0 ? undefined : level,
    administration,
    afterPremiums: hasCostsAfter ? { ...administration, from: premiumTerm } : undefined,
    cardRates: undefined,
    isPlain:
      streams[0] === frame.premiums &&
      administration === frame.administration &&
      !(byYear || hasCostsAfter || isCharged(loadings.premiumSumCommission)),
  };
}

/** The expenses for each policy are the acquisition and administration loadings of a part whose amount is 1. */
export const costsPerPolicy = <Rate>(
  costs: CostRates<Rate>,
  { initialExpense, renewalExpense }: Partial<Record<"initialExpense" | "renewalExpense", Rate>>,
  zero: Rate,
): CostRates<Rate> => ({
  ...costs,
  acquisition: initialExpense ?? zero,
  administration: renewalExpense ?? zero,
  premiumAdministration: zero,
  administrationAfterPremiums: zero,
});

/** The compulsory covers come first. A part for the expenses for each policy is added where the loadings have any. */
export function fundedParts<Own extends Part>(
  parts: readonly Own[],
  frame: Frame,
  rules: PremiumRules = {},
): (Own & LoadedPart)[] {
  const { loadings } = frame;
  const { cardRate } = rules;
  const byEnd = new Map<number, Funding>();
  const funded = parts.map((part) => {
    const end = endOf({ parts: [part] });
    const funding = byEnd.get(end) ?? fundingOf(frame, end, rules);
    byEnd.set(end, funding);
    if (part.rider || !cardRate) return Object.assign({}, part, { funding });
    const cardRates = funding.periods.map(({ premiums: { from, until } }) => cardRate(from, until - from));
    return { ...part, funding: { ...funding, cardRates, isPlain: false } };
  });
  if (!EXPENSES_PER_POLICY.some((name) => isCharged(loadings[name]))) return funded;
  const main = at(funded, 0);
  const funding = {
    ...main.funding,
    costs: costsPerPolicy(main.funding.costs, loadings, ZERO),
    cardRates: main.funding.cardRates?.map(() => ZERO),
    isPlain: false,
  };
  return [...funded, { ...main, covers: main.covers.filter(returnsPremiums), amount: ONE, perPolicy: true, funding }];
}

/** The period in which a policy year lies, or −1 once premiums have ended. */
export const periodIn = ({ periods }: Funding, year: number): number =>
  periods.findIndex(({ premiums }) => year < premiums.until);

/** A part's premium in a policy year, from its first premium in each period. */
export function rateIn<N extends Real<N>>(funding: Funding, rates: readonly N[], year: number, numbers: Numbers<N>): N {
  if (year === 0) return at(rates, 0);
  const period = periodIn(funding, year);
  return period < 0
    ? numbers.zero
    : at(rates, period).times(sizeIn(at(funding.periods, period).premiums, year, numbers));
}

/** Whether every year's instalment is the first one's. */
export const hasLevelPremiums = ({ parts, premiums }: LoadedPolicy): boolean =>
  parts.every(({ funding }) => at(funding.periods, 0).premiums === premiums);
