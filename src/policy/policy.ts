import type { Discount } from "../actuarial/discount.js";
import type { LifeTable } from "../actuarial/life-table.js";
import type { TableSpec } from "../actuarial/view.js";
import type { Decimal } from "../base/decimal.js";
import { at } from "../base/lists.js";
import { ACTIVE, livesAliveIn, type StateSet } from "./states.js";
import type { Cover, Stream } from "./stream.js";

/** One policy as data: its states, the moves between them, and its dated payments. Quotes, projections and workbooks read it. */

export interface Insured {
  age: number;
  /** The life's own rates of death: select, of its cohort, and rated. */
  spec: TableSpec;
  table: LifeTable;
}

/** A move between two states of a chain. */
export interface Move {
  from: number;
  to: number;
  /** The role of the table that the rates come from. */
  role: string;
  /** Whether the rate can change from one month in the state to the next, and not only from year to year. */
  byMonth: boolean;
  /** Whether the table states monthly probabilities, from which the yearly rates come. */
  monthly: boolean;
  /** After this many months in the state, the rate no longer depends on when the state was entered. */
  selectMonths: number;
  /** The yearly rate in a month, for a life that entered the state in the month `entered`. Months count from the policy's start. */
  rate(month: number, entered: number): Decimal;
}

/** One life's moves, of which it makes one at most in each step. */
export interface Chain {
  stepsPerYear: number;
  /** Whether the rates already allow for one another, as a service table's do. */
  dependent: boolean;
  /** Set where a rating or a shock has raised the rates. Dependent rates above 1 in total then share the whole state. */
  adjusted: boolean;
  /** For each state, the moves out of it. The move to `dead` comes first. */
  moves: readonly (readonly Move[])[];
  /** Nobody lives for more years than this. */
  years: number;
}

/** What is priced and rounded by itself: the compulsory covers together, or one rider. */
export interface Part {
  rider: { key: string } | null;
  covers: readonly Cover[];
  amount: Decimal;
  /**
   * Set on a last part with an amount of 1, which bears the expenses for each policy. Its only covers are the refunds of
   * its own premium. With it, every premium and reserve is still a sum of rates times amounts.
   */
  perPolicy?: true;
  /**
   * Set on a last part that has no premium and no costs. Its amount is the bonus that a book's row has attached beyond
   * what the plan's rates give, or short of it, as that would have stood at issue.
   */
  extraBonus?: true;
}

/** A tariff's own rules for its surrender and paid-up values. */
export interface SurrenderRules {
  method?: "RESERVE" | "NONFORFEITURE";
  spreadYears?: number;
  spreadBy?: "ANNUITY" | "LINEAR";
  fee?: { share?: Decimal; min?: Decimal; max?: Decimal };
  freeFromAge?: number;
  freeLastYears?: number;
  afterYears?: number;
  minimumOfPremiums?: readonly Decimal[];
  paidUpBeforeCharges?: boolean;
}

/** The lapses that a price allows for. */
export interface Lapses {
  /** The share that leaves at each anniversary, counted from 0. Nobody leaves after the list's end. */
  rates: readonly Decimal[];
  states: StateSet;
  /** Whether any policy that leaves is paid a surrender value. */
  paid: boolean;
}

export interface Policy {
  lives: readonly Insured[];
  /** The states' keys. */
  states: readonly string[];
  /** Left out, the only moves are the lives' deaths, which are uniform within each policy year. */
  chain: Chain | undefined;
  lapses: Lapses | undefined;
  discount: Discount;
  /** Set where `discount` is one flat rate. */
  interest: Decimal | undefined;
  /** Infinity is for life. */
  term: number;
  /** 0 is a single premium. */
  premiumTerm: number;
  /** The instalments a year. */
  frequency: number;
  /** A level 1 a year, or a single premium of 1, as priced: once a year where a frequency factor stands in for the instalments. */
  premiums: Stream;
  /** The years that bear the administration loading. */
  administration: Stream;
  parts: readonly Part[];
  /** The share of the reserve that the insurer keeps on a surrender in policy year 1, 2, …. The last entry carries on. */
  surrenderCharges: readonly Decimal[];
  /** Whether term cover and an annuity in payment have a surrender value too. */
  surrendersAnyCover: boolean;
  /** Where these are given, term cover has a surrender value too. */
  surrender?: SurrenderRules;
  /** The most that is zillmerised, as a share of the sum of the premiums. Left out, all the initial costs are. */
  zillmerRate?: Decimal;
}

/** Whether a customer chooses the part's amount. */
export const isBought = ({ perPolicy, extraBonus }: Pick<Part, "perPolicy" | "extraBonus">): boolean =>
  !perPolicy && !extraBonus;

export const coversOf = ({ parts }: Pick<Policy, "parts">): readonly Cover[] =>
  parts.length === 1 ? at(parts, 0).covers : parts.flatMap(({ covers }) => covers);

/** The states in which something can still be paid to or by a life. */
export function statesInForce(policy: Policy): StateSet {
  const streams = [policy.administration, ...coversOf(policy).filter(({ on }) => on !== "ENTRY")];
  return policy.states.map((_, state) => streams.some((stream) => stream.states[state]));
}

/** The instalments as they are really paid, though a frequency factor prices them as one premium a year. */
export const instalmentsOf = ({ premiums, frequency }: Policy): Stream =>
  premiums.frequency === frequency ? premiums : { ...premiums, frequency };

export const withoutLapses = <Own extends Policy>(policy: Own): Own =>
  policy.lapses ? { ...policy, lapses: undefined } : policy;

/** The year in which the last cover ends, or Infinity. */
export function endOf({ parts }: Pick<Policy, "parts">): number {
  let end = 0;
  for (const { covers } of parts) for (const { until } of covers) end = Math.max(end, until);
  return end;
}

export const yearsOfLife = ({ age, table }: Insured): number => table.lastAge + 1 - age;

/** The years after which no policy can be in that state. */
export function yearsIn({ lives, chain, states }: Pick<Policy, "lives" | "chain" | "states">, state: number): number {
  if (state === states.length - 1) return Number.POSITIVE_INFINITY;
  if (chain) return state === ACTIVE ? Math.min(chain.years, yearsOfLife(at(lives, 0))) : chain.years;
  return Math.min(...at(livesAliveIn(lives.length), state).map((life) => yearsOfLife(at(lives, life))));
}

/** The years after which every life has died. */
export const yearsAlive = ({ lives, chain }: Pick<Policy, "lives" | "chain">): number =>
  chain?.years ?? Math.max(...lives.map(yearsOfLife));

/** The years after which a stream's payments, apart from any that are guaranteed, have stopped for certain. */
export const yearsPaying = (policy: Policy, { states }: Stream): number =>
  policy.chain?.years ?? Math.max(...states.map((pays, state) => (pays ? yearsIn(policy, state) : 0)));

/** Once the last cover has ended or every life has died, nothing is paid. A guarantee may outlast the lives. */
export function yearsRunning(policy: Policy): number {
  const guaranteed = coversOf(policy).map(({ start, guarantee }) => (guarantee ? start + guarantee : 0));
  return Math.min(endOf(policy), Math.max(yearsAlive(policy), ...guaranteed));
}

/** The longest run of months that divides the gap between any two due dates. A chain's steps end on due dates too. */
export function monthsBetweenDueDates(policy: Policy): number {
  const frequencies = [policy.frequency, policy.chain?.stepsPerYear ?? 1, ...coversOf(policy).map((c) => c.frequency)];
  return [12, 6, 4, 3, 2].find((each) => frequencies.every((m) => 12 % m !== 0 || (12 / m) % each === 0)) ?? 1;
}

/** For each state, the months in it after which no rate and no payment changes with the time in that state. */
function monthsToldApart(policy: Policy): number[] {
  const covers = coversOf(policy);
  return policy.states.map((_, state) => {
    const limits = covers.flatMap(({ states, fromMonths, untilMonths }) =>
      states[state] ? [Number.isFinite(untilMonths) ? untilMonths : fromMonths] : [],
    );
    return Math.max(0, ...limits, ...(policy.chain?.moves[state] ?? []).map(({ selectMonths }) => selectMonths));
  });
}

/** The same in whole steps of the policy's chain. */
export const longestDurations = (policy: Policy): number[] =>
  monthsToldApart(policy).map((months) => Math.ceil((months * (policy.chain?.stepsPerYear ?? 1)) / 12));
