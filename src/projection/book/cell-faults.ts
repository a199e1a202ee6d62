import { z } from "zod";
import { MAX_AGE } from "../../base/checks.js";
import { isAmount } from "./contracts.js";
import { type Columns, isDayColumn } from "./rows.js";

/** The faults that a row's cells have by themselves, whatever its product is. */

const NUMBER = /^\d{1,16}(\.\d{1,100})?$/;
const WHOLE = /^-?\d{1,4}$/;
const MOST_COUNT = 1e9;
const MOST_CHARACTERS = 300;
const DAY = z.iso.date();

interface CellRule {
  fits(text: string): boolean;
  wanted: string;
}

const ANY_TEXT: CellRule = {
  fits: (text) => text.length <= MOST_CHARACTERS && !/\0|\p{Surrogate}/u.test(text),
  wanted: `a text of ${MOST_CHARACTERS} characters at most`,
};

function ruleOf(name: string): CellRule | undefined {
  if (isDayColumn(name))
    return {
      fits: (text) => DAY.safeParse(text).success && text >= "1800" && text < "2300",
      wanted: "a real date, with a year of four digits",
    };
  if (name === "monthsInForce")
    return {
      fits: (text) => WHOLE.test(text) && Number(text) <= 12 * MAX_AGE,
      wanted: `a whole number up to ${12 * MAX_AGE}`,
    };
  if (name === "count")
    return {
      fits: (text) => NUMBER.test(text) && Number(text) <= MOST_COUNT,
      wanted: `a number from 0 to ${MOST_COUNT}`,
    };
  return name === "instalment" || isAmount(name)
    ? { fits: (text) => NUMBER.test(text), wanted: "an amount of 0 or more" }
    : undefined;
}

/** Makes the function that gives the faults of one row of a batch. */
export function cellChecker(columns: Columns): (row: number) => string[] {
  const checked = Object.entries(columns).map(([name, cells]) => ({ name, cells, rule: ruleOf(name) }));
  return (row) => {
    const faults: string[] = [];
    if (!columns.id?.[row]) faults.push("It has no id.");
    if (!columns.startDate?.[row] === !columns.monthsInForce?.[row])
      faults.push("Give exactly one of startDate and monthsInForce.");
    for (const { name, cells, rule } of checked) {
      const text = cells[row];
      if (!text) continue;
      const broken = !ANY_TEXT.fits(text) ? ANY_TEXT : rule?.fits(text) === false && rule;
      if (broken) faults.push(`${name} must be ${broken.wanted}, not "${text.slice(0, 40)}".`);
    }
    return faults;
  };
}
