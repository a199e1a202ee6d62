import { readNumber, shifted } from "../numbers.js";
import { dayIn, isNoExit } from "../policies/dates.js";
import type { Conventions } from "../policies/row-source.js";
import { scaleIn } from "../policies/scales.js";
import { mappedWords } from "../policies/words.js";
import { fromText } from "../worksheet.js";
import { isDateColumn, isMoneyColumn, isNumberColumn, ownName, type PortfolioOptions, placeIn } from "./header.js";

/** Puts a portfolio's cells into one notation, with the user's own words and constants in their places. */

const WHOLE = /^(0|[1-9]\d*)$/;
/** A download lists the versions that the valuation date is still to choose between. */
const SEVERAL_VERSIONS = /^\d+( \d+)+$/;
/** Not #N/A, which is a look-up that failed. */
const NONE = /^(|[-–—]|n\/?a|null|nan)$/i;

/** What cannot be read stays as it is, to be refused with its row. */
export function notationReader(name: string, conventions: Conventions, header = ""): (cell: string) => string {
  const scale = isMoneyColumn(name) ? scaleIn(header) : 0;
  // "10%" is no amount, count or term, and would otherwise be read as 0.1.
  const isRate = /mortality|flatExtra$/i.test(name);
  if (isNumberColumn(name))
    return (cell) => {
      if (scale === 0 && WHOLE.test(cell)) return cell;
      if (name === "productVersion" && SEVERAL_VERSIONS.test(cell)) return cell;
      if (NONE.test(cell)) return "";
      const figure = name.endsWith("Percent") ? cell.replace(/ ?%$/, "") : cell;
      const number = readNumber(figure, conventions.decimalMark ?? "POINT");
      return number && (isRate || !number.scaled) ? shifted(number.value, scale).toString() : cell;
    };
  if (!isDateColumn(name)) return fromText;
  const isEnd = name === "exitDate" || name === "maturityDate";
  const role = name.endsWith("birthDate") ? "birth" : isEnd ? "end" : "start";
  return (cell) => {
    if (isEnd && isNoExit(cell)) return "";
    const read = dayIn(cell, conventions, role);
    if (read) return [read.year, read.month, read.day].map((part) => String(part).padStart(2, "0")).join("-");
    return NONE.test(cell) ? "" : cell;
  };
}

export interface ColumnReader {
  name: string;
  read(row: readonly string[]): string;
}

/** The options are written as the API's values are, whatever notation the file has. */
const AS_GIVEN: Conventions = { decimalMark: "POINT" };

function givenValue(name: string, text: string): string {
  const isPlain = isDateColumn(name) ? /^\d{4}-/.test(text) : !isNumberColumn(name) || !text.includes(",");
  return isPlain ? notationReader(name, AS_GIVEN)(text.trim()) : text;
}

/** A reader for each named column of the file, and for each constant that the file has no column for. */
export function columnReaders(
  headers: readonly string[],
  names: readonly string[],
  { values, constants }: PortfolioOptions,
  conventions: Conventions,
): ColumnReader[] {
  const placeOf = (column: string): number => placeIn(headers, names, column);
  const mapped = mappedWords(values, headers, placeOf);
  const given = Object.entries(constants).map(([name, value]) => ({ name, text: String(value), place: placeOf(name) }));

  const inFile = names.flatMap((name, place): ColumnReader[] => {
    if (!name) return [];
    const read = notationReader(name, conventions, headers[place]);
    const words = new Map([...(mapped.get(place) ?? [])].map(([from, to]) => [from, givenValue(name, to)]));
    const constant = givenValue(name, given.find((each) => each.place === place)?.text ?? "");
    const own = words.size > 0 ? (cell: string): string => words.get(cell.toLowerCase()) ?? read(cell) : read;
    return [{ name, read: (row) => own(row[place] ?? "") || constant }];
  });
  const added = given.flatMap(({ name, text, place }): ColumnReader[] => {
    const constant = givenValue(ownName(name), text);
    return place < 0 ? [{ name: ownName(name), read: () => constant }] : [];
  });
  return [...inFile, ...added];
}
