import { knownColumns } from "../../projection/book/name-columns.js";
import { looseName, type Products } from "../../projection/book/rows.js";
import { meaningOf } from "../policies/headers.js";
import { headerResembles } from "./column-questions.js";
import { alternativesTo, isMappedOnly, isMarked, KEPT_MARK, ownName } from "./header.js";

/** The columns of a stored portfolio's file, under headers that an import reads as the same columns with no question. */

const FIRST_COLUMNS = ["id", "product", "productVersion"];

export function writtenColumns(stored: readonly string[], products: Products): { name: string; header: string }[] {
  const known = knownColumns(products);
  const readable = known.flatMap(alternativesTo);
  const isMistakable = (name: string): boolean =>
    meaningOf(name) !== undefined ||
    readable.some((each) => looseName(each) === looseName(name) || headerResembles(name, each));
  // The mark maps a column to its own name, and mapping one of these names would have the column read.
  const canBeMarked = (name: string): boolean => !known.includes(name) && !isMappedOnly(name) && ownName(name) === name;
  return [...new Set([...FIRST_COLUMNS, ...stored])].map((name) => ({
    name,
    header: isMarked(name) || (canBeMarked(name) && isMistakable(name)) ? name + KEPT_MARK : name,
  }));
}
