import { LRUCache } from "lru-cache";
import { Decimal, ONE, sum, ZERO } from "../base/decimal.js";
import { at } from "../base/lists.js";
import { type Numbers, type Real, sumIn } from "../base/numbers.js";
import { notPriceable } from "../base/refusal.js";
import { noExits } from "./exits.js";
import type { Chain, Move } from "./policy.js";
import type { Exits } from "./recursion.js";

/** A chain's yearly rates as the chances of one step. */

/** A yearly rate that acts alone, at a constant force. */
interface Decrement {
  force: Decimal;
  /** The chances of staying for one step, and of leaving in it. */
  stay: Decimal;
  leave: Decimal;
}

/** A logarithm and a root cost as much as 150 products, and every quote reads the same few rates. */
const decrements = new LRUCache<string, Decrement>({ maxSize: 40_000, sizeCalculation: () => 1 });

function decrementOf(rate: Decimal, stepsPerYear: number): Decrement {
  const key = `${stepsPerYear} ${rate}`;
  let known = decrements.get(key);
  if (!known) {
    const force = ONE.minus(rate).ln().neg();
    const stay = stepsPerYear === 1 ? ONE.minus(rate) : force.div(-stepsPerYear).exp();
    known = { force, stay, leave: ONE.minus(stay) };
    decrements.set(key, known);
  }
  return known;
}

const isCertain = (rate: Decimal): boolean => rate.e >= 0 && !rate.isZero();

/** The chances of staying and of leaving, and the weight of each move among the policies that leave. */
function leavingAt<N extends Real<N>>(
  rates: readonly Decimal[],
  { stepsPerYear, dependent }: Chain,
  numbers: Numbers<N>,
): { stay: N; leave: N; weights: readonly Decimal[] } {
  const { zero, one, of } = numbers;
  if (dependent) {
    const total = Decimal.min(ONE, sum(rates));
    if (isCertain(total)) return { stay: zero, leave: one, weights: rates };
    const { stay, leave } =
      stepsPerYear === 1 ? { stay: ONE.minus(total), leave: total } : decrementOf(total, stepsPerYear);
    return { stay: of(stay), leave: of(leave), weights: rates };
  }
  if (rates.some(isCertain))
    return { stay: zero, leave: one, weights: rates.map((rate) => (isCertain(rate) ? ONE : ZERO)) };
  const own = rates.map((rate) => decrementOf(rate, stepsPerYear));
  let [stay, leave] = [one, zero];
  // Summed move by move, as 1 − stay would lose its digits.
  for (const each of own) [stay, leave] = [stay.times(each.stay), leave.plus(stay.times(each.leave))];
  return { stay, leave, weights: own.map(({ force }) => force) };
}

/** Dependent rates are shares of one group of lives, so they cannot add up to more than 1. */
export function requirePossibleRates(moves: readonly Move[], rates: readonly Decimal[], { dependent }: Chain): void {
  if (!dependent || sum(rates).lte(ONE)) return;
  // The rates themselves may be confidential.
  const roles = moves.map(({ role }) => `"${role}"`).join(" and ");
  throw notPriceable("tables", `The DEPENDENT rates in the roles ${roles} add up to more than 1.`);
}

function exitsAt<N extends Real<N>>(
  moves: readonly Move[],
  rates: readonly Decimal[],
  chain: Chain,
  numbers: Numbers<N>,
): Exits<N> {
  if (rates.every((rate) => rate.isZero())) return noExits(numbers);
  if (!chain.adjusted) requirePossibleRates(moves, rates, chain);
  const { stay, leave, weights } = leavingAt(rates, chain, numbers);
  const perWeight = leave.div(sumIn(numbers, weights.map(numbers.of)));
  return {
    stay,
    moves: weights.flatMap((weight, index) =>
      weight.isZero() ? [] : { to: at(moves, index).to, chance: perWeight.times(weight) },
    ),
  };
}

/** The yearly rates of a state's moves. Where death is certain, as at a table's end, no other table is read. */
export function ratesOfMoves(moves: readonly Move[], month: number, entered: number): Decimal[] {
  const death = moves[0]?.rate(month, entered);
  if (!death) return [];
  return isCertain(death) ? [death] : moves.map((move, index) => (index === 0 ? death : move.rate(month, entered)));
}

/**
 * Makes the function that tells whether a duration in a state has the rates of the duration before it. Tables by year
 * change only where the time in the state, or the age on entering it, reaches another year.
 */
export function repeatsRates({
  stepsPerYear: m,
  moves,
}: Chain): (step: number, state: number, duration: number) => boolean {
  const byYear = moves.map((own) => own.every(({ byMonth }) => !byMonth));
  return (step, state, duration) => byYear[state] === true && duration % m !== 0 && (step - duration + 1) % m !== 0;
}

interface Known<T> {
  exits?: T;
  next: Map<Decimal, Known<T>>;
}

/**
 * Makes the function that gives a state's exits in a step. `make` is asked once for each combination of rates, so that
 * steps and durations with the same rates share one result.
 */
export function byRates<T>(
  { stepsPerYear, moves }: Chain,
  make: (state: number, rates: readonly Decimal[]) => T,
): (step: number, state: number, duration: number) => T {
  const months = 12 / stepsPerYear;
  const roots = moves.map((): Known<T> => ({ next: new Map() }));
  return (step, state, duration) => {
    const rates = ratesOfMoves(at(moves, state), step * months, (step - duration) * months);
    let known = at(roots, state);
    for (const rate of rates) {
      let next = known.next.get(rate);
      if (!next) {
        next = { next: new Map() };
        known.next.set(rate, next);
      }
      known = next;
    }
    known.exits ??= make(state, rates);
    return known.exits;
  };
}

export const chainExits = <N extends Real<N>>(
  chain: Chain,
  numbers: Numbers<N>,
): ((step: number, state: number, duration: number) => Exits<N>) =>
  byRates(chain, (state, rates) => exitsAt(at(chain.moves, state), rates, chain, numbers));
