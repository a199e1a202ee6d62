import type { Decimal } from "../base/decimal.js";
import { shown } from "../base/decimal.js";
import { at } from "../base/lists.js";
import type { StepWorking } from "../pricing/savings/account-path.js";
import { FORMULA_ARITHMETIC, Formula, LiveSheet, RATE_FORMAT, UNIT } from "./formula.js";

/** The sheets on which a savings plan's formulas are worked out. Each named value gets a cell when it is first met. */

/** A sheet with a row for each year or step, and a column for each name. */
class NamedColumns {
  readonly sheet: LiveSheet;
  readonly #cells = new Map<string, Formula>();

  /** `labelsOf` gives the cells that begin a row, under the `header`. */
  constructor(
    name: string,
    private readonly header: string[],
    private readonly labelsOf: (row: number) => number[],
  ) {
    this.sheet = new LiveSheet(name, header, [...header.map(() => 6), 26]);
  }

  cell(name: string, row: number, content: Formula | Decimal, format: string): Formula {
    const { sheet, header } = this;
    const known = this.#cells.get(`${row} ${name}`);
    if (known) return known;
    if (!header.includes(name)) header.push(name);
    for (const [column, label] of this.labelsOf(row).entries()) sheet.put(row + 1, column, label, "0");
    const cell = sheet.put(row + 1, header.indexOf(name), content, format);
    this.#cells.set(`${row} ${name}`, cell);
    return cell;
  }
}

export interface LiveWorking extends StepWorking<Formula> {
  /** 1 until the account cannot pay its charges, and 0 from that step on. */
  inForce: Formula[];
  /** Those that have been written to. */
  sheets(): LiveSheet[];
}

export function liveWorking(money: string, stepsPerYear = 1, sheetOfSteps = "Account"): LiveWorking {
  const terms = new LiveSheet("SavingsTerms", ["what", "value"], [60, 20]);
  const termCells = new Map<string, Formula>();
  const years = new NamedColumns("SavingsYears", ["year"], (year) => [year + 1]);
  const steps = new NamedColumns(sheetOfSteps, ["year", "step"], (step) => [
    Math.floor(step / stepsPerYear) + 1,
    (step % stepsPerYear) + 1,
  ]);
  const inForce: Formula[] = [];
  return {
    ...FORMULA_ARITHMETIC,
    inForce,
    sheets: () => [terms, years.sheet, steps.sheet].filter(({ rows }) => rows.length > 1),
    root: (value, degree) => (degree === 1 ? value : value.max(Formula.of(0)).pow(UNIT.div(degree))),
    term(name, value) {
      const row = terms.rows.length;
      if (!termCells.has(name)) terms.label(row, 0, `${name} (input)`);
      const cell = termCells.get(name) ?? terms.put(row, 1, value, RATE_FORMAT);
      termCells.set(name, cell);
      return cell;
    },
    input: (name, year, value) => years.cell(`${name} (input)`, year, shown(value), RATE_FORMAT),
    line: (name, year, value) => years.cell(name, year, value, RATE_FORMAT),
    step: (name, step, value) => steps.cell(name, step, value, money),
    // Every step is written, so that the sheet stays right when its reader changes a return.
    isShort: () => false,
    invested(step, invested) {
      const left = steps.cell("left after the charges", step, invested, money);
      const goesOn = steps.cell("in force", step, (inForce[step - 1] ?? UNIT).unlessNegative(left), "0");
      inForce[step] = goesOn;
      return left.times(goesOn);
    },
    ifInForce(step, value, otherwise) {
      const goesOn = at(inForce, step);
      return goesOn.times(value).plus(UNIT.minus(goesOn).times(otherwise(step)));
    },
  };
}
