import { canCountMonths, type TableKind } from "../../actuarial/table-content.js";
import { readDuration } from "../durations.js";
import { isNumber } from "../numbers.js";
import { headerWords } from "../text.js";
import { withOneColumnOfAges } from "./ultimate-rows.js";
import { isAgeHeader, isDurationHeader, roleOf } from "./vocabulary.js";

/** Rewrites the layouts of particular programs and publishers as plain columns. Every row keeps its number. */

type Rows = readonly string[][];

const HEADER_WITHIN = 50;

/** Eurostat's TSV has all its labels in the first cell, with commas between them, and flags after its values. */
function withLabelsApart(rows: Rows): Rows {
  if (!/^\w+(,\w+)+\\time(_period)?$/i.test(rows[0]?.[0] ?? "")) return rows;
  return rows.map(([labels = "", ...values]) => [
    ...labels.replace(/\\.*/, "").split(","),
    ...values.map((value) => value.replace(/ [a-z]{1,3}$/, "")),
  ]);
}

/** R numbers the rows of a data frame from 1, and pandas from 0. Those numbers are no ages. */
function withoutRowNames(rows: Rows, kind: TableKind | undefined): Rows {
  const [header = [], ...rest] = rows;
  const body = rest.filter((cells) => cells.some(Boolean));
  const start = Number(body[0]?.[0] || Number.NaN);
  if (body.length < 2 || start > 1 || !body.every(([name], index) => name === String(start + index))) return rows;
  const isShort = header.every(Boolean) && body.every(({ length }) => length === header.length + 1);
  const [corner = "", ...names] = isShort ? ["", ...header] : header;
  if (names.length === 0 || names.some((name) => !name) || (isShort && names.some(isNumber))) return rows;
  const hasAxis = names.some((name) => isAgeHeader(name) || isDurationHeader(name));
  // Rates by duration or by term do count from 1.
  const countsFromOne = kind
    ? kind === "YIELD" || canCountMonths(kind)
    : names.some((name) => ["yield", "lapse", "transition"].includes(roleOf(name)));
  const isRowName = hasAxis
    ? /^(|X|\.\.\.1|Unnamed: 0)$/.test(corner)
    : corner === "" && start === 1 && !countsFromOne && !isShort && !names.some(isNumber);
  return isRowName ? [["", ...names], ...rest.map((cells) => ["", ...cells.slice(1)])] : rows;
}

const FROM = /(?<!\p{L})(from|start|min|low(er)?|first|von|debut|desde)(?!\p{L})/u;
const TO = /(?<!\p{L})(to|end|max|high|upper|last|bis|fin|hasta)(?!\p{L})/u;

/** A band of ages or durations may have a column for each bound. A blank upper bound leaves the band open. */
function withBandsInOneColumn(rows: Rows): Rows {
  const axisOf = (cell: string | undefined, bound: RegExp): string | undefined => {
    const words = headerWords(cell ?? "");
    const axis = words.replace(bound, "").trim();
    return axis !== words && (isAgeHeader(axis) || isDurationHeader(axis) || /^(year|month)s?$/.test(axis))
      ? axis
      : undefined;
  };
  /** The place of each upper bound, by that of its lower bound. */
  const boundsIn = (cells: readonly string[]): Map<number, number> =>
    new Map(
      cells.flatMap((cell, place): [number, number][] => {
        const axis = axisOf(cell, FROM);
        const uppers = axis ? [...cells.keys()].filter((each) => axisOf(cells[each], TO) === axis) : [];
        const upper = uppers.find((each) => each > place) ?? uppers[0] ?? -1;
        return upper === -1 ? [] : [[place, upper]];
      }),
    );
  const header = rows.slice(0, HEADER_WITHIN).findIndex((cells) => boundsIn(cells).size > 0);
  const bounds = boundsIn(rows[header] ?? []);
  const uppers = [...bounds.values()];
  if (header === -1) return rows;
  const band = (lower: string, upper = ""): string => {
    const [from = "", to = ""] = [lower, upper].map((bound) => bound.replace(/[.,]0+$/, ""));
    if (from === to || !/^\d+$/.test(from)) return from;
    return /^(|-|inf|na|9{3,})$/i.test(to) ? `${from}+` : `${from}-${to}`;
  };
  return rows.map((cells, index) =>
    cells.map((cell, place) => {
      const upper = bounds.get(place);
      if (index < header) return cell;
      if (uppers.includes(place)) return "";
      if (upper === undefined) return cell;
      return index === header ? (axisOf(cell, FROM) ?? cell) : band(cell, cells[upper]);
    }),
  );
}

const THEREAFTER =
  /^((and |all )?(thereafter|later|subsequent(ly)?|onwards?)( (years?|months?))?|ultimate|ult\.?|ensuite|danach|以降|이후)$/i;

/** In a table by duration alone, a last row such as "Thereafter" is the open band after the row above. */
function withLastBandNumbered(rows: Rows): Rows {
  const header = rows.slice(0, HEADER_WITHIN).find((cells) => cells.some(isDurationHeader));
  if (!header || header.some(isAgeHeader)) return rows;
  const place = header.findIndex(isDurationHeader);
  return rows.map((cells, index) => {
    const above = THEREAFTER.test(cells[place] ?? "") ? readDuration(rows[index - 1]?.[place] ?? "") : undefined;
    const next = (above?.to ?? above?.from ?? Number.NaN) + 1;
    const label = `${above?.unit?.toLowerCase() ?? ""} ${next}+`.trim();
    return Number.isFinite(next) ? cells.map((cell, column) => (column === place ? label : cell)) : cells;
  });
}

export const tidyRows = (rows: Rows, kind: TableKind | undefined): Rows =>
  withOneColumnOfAges(withLastBandNumbered(withBandsInOneColumn(withoutRowNames(withLabelsApart(rows), kind))));
