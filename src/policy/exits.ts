import { at } from "../base/lists.js";
import { type Exits, type Ring, sparse, type Units } from "./recursion.js";
import { ACTIVE, FIRST_ALONE, SECOND_ALONE, type StateSet } from "./states.js";

/** The chances of one step, from the rates of its moves. */

/** For a state that is never left. */
export const noExits = <N>({ one }: Units<N>): Exits<N> => ({ stay: one, moves: [] });

/** For each of the states of one life or two, from each life's chance of dying in the step. The lives are independent. */
export function exitsOfLives<N extends Ring<N>>(dying: readonly N[], units: Units<N>): Exits<N>[] {
  const dead = dying.length === 1 ? 1 : 3;
  const alone = dying.map((q) => ({ stay: units.one.minus(q), moves: [{ to: dead, chance: q }] }));
  if (dying.length < 2) return [...alone, noExits(units)];
  const [q1, q2, p1, p2] = [at(dying, 0), at(dying, 1), at(alone, 0).stay, at(alone, 1).stay];
  const moves = [
    { to: FIRST_ALONE, chance: p1.times(q2) },
    { to: SECOND_ALONE, chance: q1.times(p2) },
    { to: dead, chance: q1.times(q2) },
  ];
  return [{ stay: p1.times(p2), moves }, ...alone, noExits(units)];
}

/**
 * The chance that lives which start in `state` are later in one of `states`. `alive` has the chances that the first
 * life, the second and both are alive then. Present values of those three chances combine in the same way.
 */
export function chanceOfLives<N extends Ring<N>>(
  states: StateSet,
  state: number,
  alive: (which: 0 | 1 | 2) => N,
  units: Units<N>,
): N {
  if (states.length === 2) return state === ACTIVE ? alive(0) : units.zero;
  const { sum } = sparse(units);
  const [first, second] = [Number(states[FIRST_ALONE]), Number(states[SECOND_ALONE])];
  const either = sum(
    first && (state === ACTIVE || state === FIRST_ALONE) ? alive(0) : units.zero,
    second && (state === ACTIVE || state === SECOND_ALONE) ? alive(1) : units.zero,
  );
  const both = state === ACTIVE ? Number(states[ACTIVE]) - first - second : 0;
  return both === 0 ? either : both > 0 ? sum(either, alive(2)) : either.minus(alive(2));
}

/** The exits over the rest of a step, for a policy that has not moved in the share `gone` of it. Moves are uniform in a step. */
export function exitsAfter<N extends Ring<N>>({ stay, moves }: Exits<N>, gone: N, units: Units<N>): Exits<N> {
  const left = units.one.minus(gone);
  const unmoved = left.plus(gone.times(stay));
  return {
    stay: stay.div(unmoved),
    moves: moves.map(({ to, chance }) => ({ to, chance: chance.times(left).div(unmoved) })),
  };
}
