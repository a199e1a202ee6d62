import { describeCell } from "../../actuarial/table-content.js";
import { at, describeSpans, groupBy } from "../../base/lists.js";
import type { Notice } from "../../base/notice.js";
import type { Problem } from "../../base/refusal.js";
import { DECIMAL_MARKS, type DecimalMark, isAmbiguous, isBlank, provenMark, readNumber } from "../numbers.js";
import { askFor, placeOf } from "../sheets.js";
import { addressOf, isUncalculated, REMEDY } from "../uncalculated.js";
import { missingBetween, stepOf } from "./bands.js";
import type { Entry, RawTable } from "./candidate.js";
import type { Value } from "./options.js";

/** Turns a table's cells into numbers, and finds every cell that is out of place. */

type Placed = Pick<Entry, "row" | "age" | "duration" | "timeUnit" | "year">;

const placeName = ({ age, duration, year }: Placed): string => describeCell({ age: age?.from ?? null, duration, year });

export function problemAt(sheet: string | null, place: Placed, fault: string): Problem {
  const where = place.row === null ? `At ${placeName(place)}` : `${placeOf(sheet, place.row)}, ${placeName(place)}`;
  return {
    message: `${where}: ${fault}.`,
    sheet: sheet ?? undefined,
    row: place.row ?? undefined,
    age: place.age?.from,
  };
}

/** `large` says that values of 1,000 and more can occur, so that a separator may mark thousands. */
export function decimalMarkOf(raw: RawTable, large: boolean, delimiter: string | null, notices: Notice[]): DecimalMark {
  const texts = raw.entries.map((entry) => entry.text).filter((text) => !isBlank(text));
  const doubtful = texts.find(isAmbiguous);
  const proven = provenMark(texts);
  if (proven || !doubtful) return proven ?? raw.mark ?? "POINT";

  const [asDecimal, asThousands] = doubtful.includes(".")
    ? (["POINT", "COMMA"] as const)
    : (["COMMA", "POINT"] as const);
  if (!large) return asDecimal;
  if (raw.mark || delimiter === ",") return raw.mark ?? "POINT";
  // Survivors that fall from 100,000 to 854 lose their separator on the way.
  if (texts.every((text) => isAmbiguous(text) || /^\d{1,3}$/.test(text)) && isAmbiguous(at(texts, 0))) {
    notices.push({
      code: "THOUSANDS_SEPARATOR",
      message: `"${doubtful}" was read with a thousands separator. Set decimalMark to override this.`,
    });
    return asThousands;
  }
  throw askFor("decimalMark", `"${doubtful}" could have a decimal mark or a thousands separator.`, DECIMAL_MARKS);
}

const along = (entry: Placed): number => entry.year ?? entry.duration ?? entry.age?.from ?? 0;

/** A line of values runs along the last axis: the ages, or one age's durations or years. */
const lineOf = (entry: Placed): string =>
  entry.duration === null && entry.year === null ? "ages" : `${entry.age?.from} ${entry.timeUnit}`;

/** Columns that end at different ages share one list of ages, with an open band such as 85+ among them. */
function withoutOtherColumnsBands(entries: readonly Entry[]): Entry[] {
  const isByAge = (entry: Entry): boolean => lineOf(entry) === "ages";
  const held = new Set(entries.flatMap((entry) => (isByAge(entry) && !isBlank(entry.text) ? along(entry) : [])));
  return entries.filter((entry) => !(isByAge(entry) && isBlank(entry.text) && held.has(along(entry))));
}

export function textFault(text: string): string {
  if (isUncalculated(text)) return `the formula in ${addressOf(text)} was never calculated. ${REMEDY}`;
  return isBlank(text) ? "the value is blank" : `"${text.slice(0, 40)}" is not a number`;
}

export interface ReadValues {
  values: Value[];
  /** The step of the ages that have no duration or year. */
  step: number;
}

export function readValues(
  raw: RawTable,
  sheet: string | null,
  mark: DecimalMark,
  problems: Problem[],
  notices: Notice[],
): ReadValues {
  const values: Value[] = [];
  let step = 1;
  const lines = [...groupBy(withoutOtherColumnsBands(raw.entries), lineOf)].sort(
    ([, a], [, b]) => (at(a, 0).age?.from ?? 0) - (at(b, 0).age?.from ?? 0),
  );
  for (const [name, all] of lines) {
    all.sort((a, b) => along(a) - along(b));
    // A table by duration alone has no use without its first rates, so a blank among those is a fault.
    const isNeeded = ({ age, duration }: Entry): boolean => !raw.declaresAges && age === null && Boolean(duration);
    const first = all.findIndex((entry) => !isBlank(entry.text) || isNeeded(entry));
    const line = all.slice(Math.max(first, 0), all.findLastIndex((entry) => !isBlank(entry.text)) + 1);
    if (name === "ages") {
      step = stepOf(line.flatMap((entry) => entry.age ?? []));
      const empty = [...all.slice(0, Math.max(first, 0)), ...all.slice(Math.max(first, 0) + line.length)].map(along);
      if (empty.length > 0)
        notices.push({
          code: "EMPTY_AGES",
          message: `Ages with no value at the table's ends were left out: ${describeSpans(empty)}.`,
        });
    }

    for (const [index, entry] of line.entries()) {
      const previous = line[index - 1];
      const report = (fault: string): number => problems.push(problemAt(sheet, entry, fault));
      if (previous && along(previous) === along(entry))
        report(previous.row === null ? "given twice" : `given twice, first in row ${previous.row}`);
      else if (name === "ages" && previous?.age && entry.age) {
        const gap = missingBetween(previous.age, entry.age, step);
        if (gap) report(`before it, ${gap}`);
      }
      const number = readNumber(entry.text, mark);
      if (number)
        values.push({
          row: entry.row,
          age: entry.age,
          duration: entry.duration,
          timeUnit: entry.timeUnit,
          year: entry.year,
          ...number,
        });
      else report(textFault(entry.text));
    }
  }
  return { values, step };
}
