/** A policy's states are numbered. The first is always `active`, and the last `dead`. */

export const ACTIVE = 0;
export const [FIRST_ALONE, SECOND_ALONE] = [1, 2];

export const [ACTIVE_KEY, DEAD_KEY] = ["active", "dead"];

/** For each state, whether it belongs to the set. */
export type StateSet = readonly boolean[];

/** The lives on which a payment depends. */
export type Lives = "FIRST" | "JOINT" | "LAST_SURVIVOR" | "SURVIVOR";

const ONE_LIFE: readonly string[] = [ACTIVE_KEY, DEAD_KEY];
const TWO_LIVES: readonly string[] = [ACTIVE_KEY, "first-alone", "second-alone", DEAD_KEY];

/** The states of a policy that knows only whether its lives are alive. */
export const statesOfLives = (lives: number): readonly string[] => (lives === 1 ? ONE_LIFE : TWO_LIVES);

const ALIVE: StateSet = [true, false];
const OF_TWO: Record<Lives, StateSet> = {
  FIRST: [true, true, false, false],
  JOINT: [true, false, false, false],
  LAST_SURVIVOR: [true, true, true, false],
  SURVIVOR: [false, false, true, false],
};

/** The states in which a status holds, among those of `statesOfLives`. */
export const statesWhile = (status: Lives, lives: number): StateSet => (lives === 1 ? ALIVE : OF_TWO[status]);

/** The lives that are alive in each of the states of `statesOfLives`: 0 is the first life, and 1 the second. */
export const livesAliveIn = (lives: number): readonly (readonly number[])[] =>
  lives === 1 ? [[0], []] : [[0, 1], [0], [1], []];
