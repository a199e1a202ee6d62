import { Decimal } from "../base/decimal.js";
import { mapLeaves } from "../base/input.js";
/** A Decimal cannot be cloned between threads. A boxed string can, and nothing else in our data is one. */
export const packed = (data: unknown): unknown =>
  mapLeaves(data, (leaf) => (leaf instanceof Decimal ? Object(leaf.toExponential()) : leaf));
export const unpacked = (data: unknown): unknown =>
  mapLeaves(data, (leaf) => (leaf instanceof String ? new Decimal(leaf.valueOf()) : leaf));
