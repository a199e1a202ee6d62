import { at } from "../base/lists.js";
/** Add one with any change that alters a digit of a result. A receipt may name any of them. */
export const ENGINES: readonly string[] = ["graunt/1"];
export const ENGINE: string = at(ENGINES, -1);
