import { at } from "../base/lists.js";

/**
 * The first engine paid nothing to the policies that lapse under a plan's lapse table, and valued a book at whole
 * months.
 */
export const FIRST_ENGINE = "graunt/1";

/**
 * Every revision of the engine, oldest first. Add one with any change that alters a digit of a result. A receipt may
 * name any of them.
 */
export const ENGINES: readonly string[] = [FIRST_ENGINE, "graunt/2"];
export const ENGINE: string = at(ENGINES, -1);
