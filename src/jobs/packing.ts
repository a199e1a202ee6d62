import { Decimal } from "../base/decimal.js";
import { mapLeaves } from "../base/input.js";
/**
 * A Decimal cannot be cloned between threads, so it travels as a boxed string. No other value in a job's data is a
 * boxed string.
 */
export const packed = (data: unknown): unknown =>
  mapLeaves(data, (leaf) => (leaf instanceof Decimal ? Object(leaf.toExponential()) : leaf));
export const unpacked = (data: unknown): unknown =>
  mapLeaves(data, (leaf) => (leaf instanceof String ? new Decimal(leaf.valueOf()) : leaf));
