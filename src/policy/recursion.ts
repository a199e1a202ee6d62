import type { StateSet } from "./states.js";

/**
 * One step of a policy, backwards for its values and forwards for its chances. The two recursions run on decimals, on
 * pairs of doubles and on a workbook's formulas.
 */

export interface Ring<N> {
  plus(other: N): N;
  minus(other: N): N;
  times(other: N): N;
  div(other: N): N;
}

export interface Units<N> {
  readonly zero: N;
  readonly one: N;
}

/** A number for each state and each duration, which counts the whole steps spent in the state. One that is missing is 0. */
export type ByDuration<N> = readonly (readonly N[])[];

/** What becomes of a policy in one step, before any lapses. */
export interface Exits<N> {
  stay: N;
  moves: readonly { to: number; chance: N }[];
}

export interface Step<N> {
  /** For each state, the longest duration that is told apart. Longer durations count as that one. */
  longest: readonly number[];
  /** Durations that have the same rates give the same object. */
  exits(state: number, duration: number): Exits<N>;
  /** The share of the policies in `states` that lapses at the step's end. */
  lapse: { rate: N; states: StateSet } | undefined;
}

/** What a stream pays in one step. */
export interface Dues<N> {
  /** The value at the step's start of 1 at the step's end. */
  discount: N;
  /** Whether `atStart` and `atEnd` are paid to a policy with that duration in that state. */
  appliesTo(state: number, duration: number): boolean;
  atStart?: N;
  /** It is paid after the step's moves, and before its lapses. */
  atEnd?: N;
  /** The value at the step's start of what is paid inside the step, or on its moves. */
  within?(state: number, exits: Exits<N>): N;
  onLapse?: N;
}

/** Most states are worth nothing to most streams, so sums and products pass over a 0. */
export function sparse<N extends Ring<N>>({ zero }: Units<N>): Record<"sum" | "product", (a: N, b: N) => N> {
  return {
    sum: (a, b) => (a === zero ? b : b === zero ? a : a.plus(b)),
    product: (a, b) => (a === zero || b === zero ? zero : a.times(b)),
  };
}

/**
 * The backward recursion: V = due now + v · Σ chance · (due at the end + V later), for any state and duration.
 * `later` has the values at the next step's start. A duration of −1 is that of a state that was entered within the step.
 */
export function valuesBefore<N extends Ring<N>>(
  later: ByDuration<N>,
  { longest, exits: exitsOf, lapse }: Step<N>,
  { discount, appliesTo, atStart, atEnd, within, onLapse }: Dues<N>,
  units: Units<N>,
): (state: number, duration: number) => N {
  const { zero, one } = units;
  const { sum, product } = sparse(units);
  const [remaining, paidOut] = lapse ? [one.minus(lapse.rate), product(lapse.rate, onLapse ?? zero)] : [one, zero];
  const kept = (state: number, duration: number): N => {
    const own = later[state]?.[duration] ?? zero;
    return lapse?.states[state] ? sum(product(own, remaining), paidOut) : own;
  };
  const owed = (state: number, duration: number): N => (atEnd && appliesTo(state, duration) ? atEnd : zero);

  // Durations with the same exits and the same payment at the end differ only in their later values.
  let run: { state: number; exits: Exits<N>; owed: N; staying: N; shared: N } | undefined;
  const runOf = (state: number, exits: Exits<N>, due: N): NonNullable<typeof run> => {
    let moved = product(exits.stay, due);
    for (const { to, chance } of exits.moves) moved = sum(moved, product(chance, sum(owed(to, 0), kept(to, 0))));
    const shared = sum(within?.(state, exits) ?? zero, product(discount, moved));
    return { state, exits, owed: due, staying: product(discount, exits.stay), shared };
  };
  return (state, duration) => {
    const exits = exitsOf(state, Math.max(0, duration));
    const next = Math.min(duration + 1, longest[state] ?? 0);
    const due = owed(state, next);
    if (run?.exits !== exits || run.state !== state || run.owed !== due) run = runOf(state, exits, due);
    const stayed = kept(state, next);
    const value = stayed === zero ? run.shared : stayed.times(run.staying).plus(run.shared);
    return atStart && appliesTo(state, duration) ? sum(atStart, value) : value;
  };
}

/** A number for every duration that a policy can have at the start of the step with that index. */
export function byDuration<N>(
  longest: readonly number[],
  index: number,
  numberAt: (state: number, duration: number) => N,
): ByDuration<N> {
  return longest.map((most, state) => {
    const row: N[] = [];
    for (let duration = 0; duration <= Math.min(most, index); duration++) row.push(numberAt(state, duration));
    return row;
  });
}

/** The forward recursion: the chances at a step's end, before its lapses. */
export function chancesAfter<N extends Ring<N>>(
  opening: ByDuration<N>,
  { longest, exits: exitsOf }: Step<N>,
  units: Units<N>,
): ByDuration<N> {
  const { sum, product } = sparse(units);
  const closing = longest.map(() => [units.zero]);
  const add = (row: N[] | undefined, duration: number, chance: N): void => {
    while (row && row.length <= duration) row.push(units.zero);
    if (row) row[duration] = sum(row[duration] ?? units.zero, chance);
  };
  for (const [state, row] of opening.entries()) {
    const [staying, most] = [closing[state], longest[state] ?? 0];
    for (const { exits, chance, from, until } of runsOf(row, state, exitsOf, units)) {
      for (const { to, chance: moves } of exits.moves) add(closing[to], 0, product(chance, moves));
      for (let duration = from; duration < until; duration++)
        add(staying, Math.min(duration + 1, most), product(row[duration] ?? units.zero, exits.stay));
    }
  }
  return closing;
}

/** The runs of durations in one state that have the same exits, each with its total chance. */
export function runsOf<N extends Ring<N>>(
  row: readonly N[],
  state: number,
  exitsOf: Step<N>["exits"],
  units: Units<N>,
): { exits: Exits<N>; chance: N; from: number; until: number }[] {
  const { sum } = sparse(units);
  const runs: ReturnType<typeof runsOf<N>> = [];
  let last: (typeof runs)[number] | undefined;
  for (let duration = 0; duration < row.length; duration++) {
    const chance = row[duration] ?? units.zero;
    if (chance === units.zero) continue;
    const exits = exitsOf(state, duration);
    if (last?.exits === exits) {
      last.chance = sum(last.chance, chance);
      last.until = duration + 1;
    } else {
      last = { exits, chance, from: duration, until: duration + 1 };
      runs.push(last);
    }
  }
  return runs;
}

/** The chances once the lapses at a step's end are over. */
export function afterLapses<N extends Ring<N>>(
  closing: ByDuration<N>,
  { lapse }: Step<N>,
  units: Units<N>,
): ByDuration<N> {
  if (!lapse) return closing;
  const [remaining, { product }] = [units.one.minus(lapse.rate), sparse(units)];
  return closing.map((row, state) => (lapse.states[state] ? row.map((chance) => product(chance, remaining)) : row));
}

/** The total chance of the states and durations that `counts` picks. */
export function chanceOf<N extends Ring<N>>(
  chances: ByDuration<N>,
  counts: (state: number, duration: number) => boolean,
  units: Units<N>,
): N {
  const { sum } = sparse(units);
  let total = units.zero;
  for (const [state, row] of chances.entries())
    for (let duration = 0; duration < row.length; duration++)
      if (counts(state, duration)) total = sum(total, row[duration] ?? units.zero);
  return total;
}

/** The value at a step's start of what a stream pays in the step, weighted by the chances at its start and its end. */
export function expectedDues<N extends Ring<N>>(
  opening: ByDuration<N>,
  closing: ByDuration<N>,
  { exits: exitsOf, lapse }: Step<N>,
  { discount, appliesTo, atStart, atEnd, within, onLapse }: Dues<N>,
  units: Units<N>,
): N {
  const { sum, product } = sparse(units);
  let [total, atClose] = [units.zero, units.zero];
  if (atStart) total = product(atStart, chanceOf(opening, appliesTo, units));
  if (within)
    for (const [state, row] of opening.entries())
      for (const { exits, chance } of runsOf(row, state, exitsOf, units))
        total = sum(total, product(chance, within(state, exits)));
  if (atEnd) atClose = product(atEnd, chanceOf(closing, appliesTo, units));
  if (lapse && onLapse) {
    const lapsing = chanceOf(closing, (state) => lapse.states[state] === true, units);
    atClose = sum(atClose, product(product(lapsing, lapse.rate), onLapse));
  }
  return sum(total, product(discount, atClose));
}
