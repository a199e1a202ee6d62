import { LRUCache } from "lru-cache";
import { Decimal, ONE } from "../base/decimal.js";
import { at, range } from "../base/lists.js";
import type { Pair } from "../base/pair.js";
import { PAIRS } from "../base/pairs.js";
import { chainExits } from "../policy/chain-exits.js";
import { type Chain, coversOf, longestDurations, type Move, type Policy } from "../policy/policy.js";
import type { Exits } from "../policy/recursion.js";
import { ACTIVE } from "../policy/states.js";
import type { PlanPolicy } from "../pricing/plan/policy.js";
import type { Assumptions } from "./assumptions.js";
import { onAssumedTables } from "./faults.js";
import { rateOver } from "./step-rates.js";
import type { Steps } from "./steps.js";

/** A policy's moves between its states on a set of assumptions, in doubles. Some shocks differ in the first 12 months. */
export interface EarlyAndLater<T> {
  /** For the first 12 months from the valuation date. It is the same object as `later` unless a shock differs. */
  early: T;
  later: T;
}

/** Each life's rate of death in each step. */
export type DeathRates = EarlyAndLater<readonly Float64Array[]>;

export function deathRatesOf({ lives }: Policy, steps: Steps, assumptions: Assumptions): DeathRates {
  const { mortalityFactor = ONE, shock = {} } = assumptions;
  const factor = mortalityFactor.toNumber();
  const ratesWith = (extra: number): Float64Array[] =>
    lives.map(({ table, age }) => {
      // The rate that closes a table stays 1.
      const yearly = (year: number): number =>
        age + year >= table.lastAge
          ? 1
          : Math.min(1, Math.min(1, table.q(age + year).toNumber() * factor) * (shock.mortality ?? 1) + extra);
      return steps.byYear((year) => rateOver(yearly(year), steps.length));
    });
  const later = ratesWith(0);
  return { later, early: shock.catastrophe ? ratesWith(shock.catastrophe) : later };
}

/** The exits of a state in one of the plan's own steps, by duration. */
export type ExitsByDuration = (step: number, state: number) => readonly Exits<number>[];

export interface ChainMoves extends EarlyAndLater<ExitsByDuration> {
  monthsInStep: number;
  longest: readonly number[];
}

/** Whether a move from `active` into that state starts a claim: a benefit, or a waiver of premium. */
function startsClaim(policy: Policy, state: number): boolean {
  const isWaived = policy.administration.states[state] && !policy.premiums.states[state];
  return !!isWaived || coversOf(policy).some(({ on, states }) => states[state] && (on === "ENTRY" || !states[ACTIVE]));
}

/** What the assumptions do to a move's yearly rate. Undefined where they leave it. */
function adjustmentOf(
  { from, to }: Move,
  policy: Policy,
  { mortalityFactor, shock = {} }: Assumptions,
  early: boolean,
): ((rate: Decimal) => Decimal) | undefined {
  if (to === policy.states.length - 1) {
    const extra = (early && shock.catastrophe) || 0;
    if (!mortalityFactor && !shock.mortality && !extra) return undefined;
    return (rate) =>
      rate.eq(ONE)
        ? rate
        : Decimal.min(ONE, rate.times(mortalityFactor ?? ONE))
            .times(shock.mortality ?? ONE)
            .plus(extra);
  }
  const factor =
    to === ACTIVE ? shock.recovery : from === ACTIVE && startsClaim(policy, to) && shock.incidence?.[Number(!early)];
  return factor ? (rate) => rate.times(factor) : undefined;
}

function assumedChain(chain: Chain, policy: Policy, assumptions: Assumptions, early: boolean): Chain {
  let { adjusted } = chain;
  const assumed = (move: Move): Move => {
    const adjust = adjustmentOf(move, policy, assumptions, early);
    if (!adjust) return move;
    adjusted = true;
    const known = new Map<Decimal, Decimal>();
    const rate: Move["rate"] = (month, entered) => {
      const usual = move.rate(month, entered);
      if (!known.has(usual)) known.set(usual, Decimal.min(ONE, adjust(usual)));
      return known.get(usual) ?? usual;
    };
    return { ...move, rate };
  };
  const moves = chain.moves.map((own) => own.map(assumed));
  return { ...chain, moves, adjusted };
}

function exitsInDoubles(chain: Chain, longest: readonly number[], assumptions: Assumptions): ExitsByDuration {
  const exitsAt = chainExits(chain, PAIRS);
  const converted = new Map<Exits<Pair>, Exits<number>>();
  const inDoubles = (exits: Exits<Pair>): Exits<number> => {
    const own = converted.get(exits) ?? {
      stay: exits.stay.high,
      moves: exits.moves.map(({ to, chance }) => ({ to, chance: chance.high })),
    };
    converted.set(exits, own);
    return own;
  };
  const rows: Exits<number>[][][] = longest.map(() => []);
  return (step, state) => {
    const own = rows[state] as Exits<number>[][];
    own[step] ??= onAssumedTables(assumptions, () =>
      range(0, Math.min(step, at(longest, state))).map((duration) => inDoubles(exitsAt(step, state, duration))),
    );
    return own[step];
  };
}

/** In exits, each of which is one pointer. */
const EXITS_KEPT = 4_000_000;
const YEARS_RECKONED = 40;

/** Contracts that differ only in their terms and premiums have the same moves. */
const known = new WeakMap<Assumptions, LRUCache<string, ChainMoves>>();

function keyOf(policy: PlanPolicy, chain: Chain): string {
  const { lives, states, basis } = policy;
  const claims = states.map((_, state) => startsClaim(policy, state));
  const { age, cohort, spec } = at(lives, 0);
  const tables = chain.moves.map((own) => own.map(({ to, role }) => `${to} ${basis.tables[role]?.id}`));
  const { stepsPerYear, dependent } = chain;
  return JSON.stringify([age, cohort, spec.id, states, tables, stepsPerYear, dependent, claims]);
}

export function chainMovesOf(policy: PlanPolicy, chain: Chain, assumptions: Assumptions): ChainMoves {
  const longest = longestDurations(policy);
  const kept =
    known.get(assumptions) ??
    new LRUCache<string, ChainMoves>({
      maxSize: EXITS_KEPT,
      sizeCalculation: (moves) =>
        moves.longest.reduce(
          (total, most) => total + 12 * YEARS_RECKONED * (20 + Math.min(most, 6 * YEARS_RECKONED)),
          0,
        ),
    });
  known.set(assumptions, kept);
  const key = `${longest} ${keyOf(policy, chain)}`;
  let moves = kept.get(key);
  if (!moves) {
    const exitsFor = (early: boolean): ExitsByDuration =>
      exitsInDoubles(assumedChain(chain, policy, assumptions, early), longest, assumptions);
    const { catastrophe, incidence } = assumptions.shock ?? {};
    const later = exitsFor(false);
    moves = {
      monthsInStep: 12 / chain.stepsPerYear,
      longest,
      later,
      early: catastrophe || incidence ? exitsFor(true) : later,
    };
    kept.set(key, moves);
  }
  return moves;
}
