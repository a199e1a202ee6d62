import { LRUCache } from "lru-cache";
import { isDated } from "../actuarial/view.js";
import { type Decimal, ONE } from "../base/decimal.js";
import { at } from "../base/lists.js";
import { ratesOfMoves, repeatsRates, requirePossibleRates } from "../policy/chain-exits.js";
import { type Chain, coversOf, longestDurations, type Move, type Policy } from "../policy/policy.js";
import { ACTIVE } from "../policy/states.js";
import type { PlanPolicy } from "../pricing/plan/policy.js";
import type { Assumptions } from "./assumptions.js";
import { onAssumedTables } from "./faults.js";
import type { EarlyAndLater } from "./moves.js";
import { forceOf, rateOver, withMonthlyFactor } from "./step-rates.js";

/** The moves of a policy with states on a set of assumptions, in doubles. */

/** A state's exits in one of the plan's own steps. For each duration in turn: the chance of staying, and then that of each move. */
export type ExitsByDuration = (step: number, state: number) => Float64Array;

export interface ChainMoves extends EarlyAndLater<ExitsByDuration> {
  monthsInStep: number;
  longest: readonly number[];
  /** For each state, the states that its moves lead to. */
  targets: readonly (readonly number[])[];
}

/** The exits over the rest of a step, for a policy that has not moved in the share `gone` of it. */
export const restOf = (exits: Float64Array, width: number, gone: number): Float64Array =>
  exits.map((chance, index) => {
    const unmoved = 1 - gone + gone * (exits[index - (index % width)] as number);
    return (index % width === 0 ? chance : chance * (1 - gone)) / unmoved;
  });

type AssumedRates = Pick<Assumptions, "tables" | "mortalityFactor" | "shock">;

/** Whether a move from `active` into that state starts a claim: a benefit, or a waiver of premium. */
function startsClaim(policy: Policy, state: number): boolean {
  const isWaived = policy.administration.states[state] && !policy.premiums.states[state];
  return !!isWaived || coversOf(policy).some(({ on, states }) => states[state] && (on === "ENTRY" || !states[ACTIVE]));
}

/** What the assumptions do to a move's yearly rate: min(1, rate · factor) · shock + extra. */
interface Adjustment {
  factor: number;
  shock: number;
  extra: number;
  /** Set where the shock is on a table's own monthly probabilities. On their yearly total it would be far stronger. */
  monthly: boolean;
}

function adjustmentOf(
  { from, to, monthly }: Move,
  policy: Policy,
  assumptions: AssumedRates,
  early: boolean,
): Adjustment {
  const { mortalityFactor = ONE, shock = {} } = assumptions;
  if (to === policy.states.length - 1) {
    const extra = (early && shock.catastrophe) || 0;
    return { factor: mortalityFactor.toNumber(), shock: shock.mortality ?? 1, extra, monthly: false };
  }
  const own =
    to === ACTIVE ? shock.recovery : from === ACTIVE && startsClaim(policy, to) && shock.incidence?.[Number(!early)];
  return { factor: 1, shock: own || 1, extra: 0, monthly };
}

const changesRates = ({ factor, shock, extra }: Adjustment): boolean => factor !== 1 || shock !== 1 || extra !== 0;

/** An assumed yearly rate, with its force and its chance over one step if it acted alone. */
interface Decrement {
  rate: number;
  force: number;
  leave: number;
}

/** A table's cell is always the same object, so each is worked out once for each adjustment. */
const decrements = new LRUCache<string, WeakMap<Decimal, Decrement>>({ max: 200 });

function decrementsOn(adjustment: Adjustment, isDeath: boolean, months: number): (rate: Decimal) => Decrement {
  const key = JSON.stringify([adjustment, isDeath, months]);
  const known = decrements.get(key) ?? new WeakMap<Decimal, Decrement>();
  decrements.set(key, known);
  const { factor, shock, extra, monthly } = adjustment;
  const assumed = (usual: number): number => {
    // The rate that closes a table stays 1.
    if (isDeath && usual === 1) return 1;
    return monthly && shock !== 1
      ? withMonthlyFactor(usual, shock)
      : Math.min(1, Math.min(1, usual * factor) * shock + extra);
  };
  return (usual) => {
    let decrement = known.get(usual);
    if (!decrement) {
      const rate = assumed(usual.toNumber());
      decrement = { rate, force: rate < 1 ? forceOf(rateOver(rate, 1)) : 0, leave: rateOver(rate, months) };
      known.set(usual, decrement);
    }
    return decrement;
  };
}

/** Writes one duration's exits from `start` on, by the rules of policy/chain-exits.ts. */
function writeExits(
  row: Float64Array,
  start: number,
  all: readonly Decrement[],
  { dependent, stepsPerYear }: Chain,
): void {
  const own = all[0]?.rate === 1 ? all.slice(0, 1) : all;
  const isCertain = !dependent && own.some(({ rate }) => rate === 1);
  const weightOf = ({ rate, force }: Decrement): number => (dependent ? rate : isCertain ? Number(rate === 1) : force);
  let [total, leave] = [0, 0];
  for (const each of own) {
    total += weightOf(each);
    leave += (1 - leave) * each.leave;
  }
  if (dependent) leave = rateOver(Math.min(1, total), 12 / stepsPerYear);
  row[start] = isCertain ? 0 : 1 - leave;
  for (let move = 0; total > 0 && move < own.length; move++)
    row[start + 1 + move] = (leave * weightOf(at(own, move))) / total;
}

function exitsOf(
  chain: Chain,
  adjustments: readonly Adjustment[][],
): (step: number, state: number, durations: number) => Float64Array {
  const months = 12 / chain.stepsPerYear;
  const isAdjusted = chain.adjusted || adjustments.flat().some(changesRates);
  const repeats = repeatsRates(chain);
  const readers = adjustments.map((own) => own.map((adjustment, move) => decrementsOn(adjustment, move === 0, months)));
  return (step, state, durations) => {
    const [moves, own] = [at(chain.moves, state), at(readers, state)];
    const width = 1 + moves.length;
    const row = new Float64Array(durations * width);
    let last: readonly Decimal[] | undefined;
    for (let duration = 0; duration < durations; duration++) {
      const start = duration * width;
      const known: typeof last = repeats(step, state, duration) ? last : undefined;
      const rates: readonly Decimal[] = known ?? ratesOfMoves(moves, step * months, (step - duration) * months);
      if (known || (last?.length === rates.length && rates.every((rate, move) => rate === last?.[move])))
        row.copyWithin(start, start - width, start);
      else {
        if (!isAdjusted) requirePossibleRates(moves, rates, chain);
        writeExits(
          row,
          start,
          rates.map((rate, move) => at(own, move)(rate)),
          chain,
        );
      }
      last = rates;
    }
    return row;
  };
}

const BYTES_KEPT = 64 * 2 ** 20;
const BYTES_BESIDE_A_ROW = 300;
/** More than the steps of any policy times its states. */
const ROWS_OF_A_LIFE = 2 ** 17;

/** One store for all policies and all assumptions, so that a varied book with its shocks takes no more memory than a plain one. */
const rows = new LRUCache<number, Float64Array>({
  maxSize: BYTES_KEPT,
  sizeCalculation: ({ byteLength }) => byteLength + BYTES_BESIDE_A_ROW,
});
const lifeNumbers = new LRUCache<string, number>({ max: 20_000 });
let livesNumbered = 0;

/** Contracts that differ only in their terms and premiums have the same moves, and so the same number. */
function lifeNumber(policy: PlanPolicy, chain: Chain, more: unknown): number {
  const { age, cohort, spec } = at(policy.lives, 0);
  const tables = chain.moves.map((own) => own.map(({ to, role }) => `${to} ${policy.basis.tables[role]?.id}`));
  const dated = Object.values(policy.basis.tables).some(isDated);
  const key = JSON.stringify([age, dated && cohort, spec.id, tables, chain.stepsPerYear, chain.dependent, more]);
  const number = lifeNumbers.get(key) ?? livesNumbered++;
  lifeNumbers.set(key, number);
  return number;
}

export function chainMovesOf(policy: PlanPolicy, chain: Chain, assumptions: AssumedRates): ChainMoves {
  const longest = longestDurations(policy);
  const exitsFor = (early: boolean): ExitsByDuration => {
    const adjustments = chain.moves.map((own) => own.map((move) => adjustmentOf(move, policy, assumptions, early)));
    const first = ROWS_OF_A_LIFE * lifeNumber(policy, chain, [longest, adjustments]);
    const exitsIn = exitsOf(chain, adjustments);
    return (step, state) => {
      const key = first + step * longest.length + state;
      let row = rows.get(key);
      if (!row) {
        row = onAssumedTables(assumptions, () => exitsIn(step, state, 1 + Math.min(step, at(longest, state))));
        rows.set(key, row);
      }
      return row;
    };
  };
  const { catastrophe, incidence } = assumptions.shock ?? {};
  const later = exitsFor(false);
  const targets = chain.moves.map((own) => own.map(({ to }) => to));
  return {
    monthsInStep: 12 / chain.stepsPerYear,
    longest,
    targets,
    later,
    early: catastrophe || incidence ? exitsFor(true) : later,
  };
}
