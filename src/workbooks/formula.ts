import { Decimal, money } from "../base/decimal.js";
import { at } from "../base/lists.js";
import { columnLetter } from "../formats/sheets.js";
import type { Cell, Worksheet } from "../formats/worksheet.js";
import type { Arithmetic } from "../pricing/reserving/cash-value.js";

/** A spreadsheet's formula together with its value, so that the two cannot part. */

type Operand = Formula | number;

/** How tightly the text binds. */
const [SUM, PRODUCT, POWER, ATOM] = [0, 1, 2, 3];

/** Excel takes 8,192 characters, and two formulas of this length may still be joined. */
const LONGEST_TEXT = 3000;

export class Formula {
  constructor(
    readonly text: string,
    readonly value: number,
    private readonly rank = ATOM,
    /** Takes a part of a formula that has grown too long for one cell. */
    private readonly overflow?: LiveSheet,
  ) {}

  static of(operand: Operand): Formula {
    return typeof operand === "number"
      ? new Formula(String(operand).toUpperCase(), operand, operand < 0 ? SUM : ATOM)
      : operand;
  }

  static sum(terms: readonly Formula[]): Formula {
    return terms.reduce((total, term) => total.plus(term), NOTHING);
  }

  #within(rank: number): string {
    return this.rank < rank ? `(${this.text})` : this.text;
  }

  #join(sign: string, other: Formula, value: number, rank: number): Formula {
    const text = this.#within(rank) + sign + other.#within(sign === "+" || sign === "*" ? rank : rank + 1);
    const overflow = this.overflow ?? other.overflow;
    const joined = new Formula(text, value, rank, overflow);
    if (!overflow || text.length <= LONGEST_TEXT) return joined;
    return new Formula(overflow.put(overflow.rows.length, 0, joined).text, value, ATOM, overflow);
  }

  plus(operand: Operand): Formula {
    const other = Formula.of(operand);
    if (this.text === "0" || other.text === "0") return this.text === "0" ? other : this;
    return this.#join("+", other, this.value + other.value, SUM);
  }

  minus(operand: Operand): Formula {
    const other = Formula.of(operand);
    return other.text === "0" ? this : this.#join("-", other, this.value - other.value, SUM);
  }

  times(operand: Operand): Formula {
    const other = Formula.of(operand);
    if (this.text === "0" || other.text === "1") return this;
    if (other.text === "0" || this.text === "1") return other;
    return this.#join("*", other, this.value * other.value, PRODUCT);
  }

  div(operand: Operand): Formula {
    const other = Formula.of(operand);
    return this.text === "0" || other.text === "1" ? this : this.#join("/", other, this.value / other.value, PRODUCT);
  }

  pow(operand: Operand): Formula {
    const other = Formula.of(operand);
    return other.text === "0"
      ? UNIT
      : new Formula(`${this.#within(ATOM)}^${other.#within(ATOM)}`, this.value ** other.value, POWER);
  }

  max(other: Formula): Formula {
    return new Formula(`MAX(${this.text},${other.text})`, Math.max(this.value, other.value));
  }

  min(other: Formula): Formula {
    return new Formula(`MIN(${this.text},${other.text})`, Math.min(this.value, other.value));
  }

  ln(): Formula {
    return new Formula(`LN(${this.text})`, Math.log(this.value));
  }

  exp(): Formula {
    return new Formula(`EXP(${this.text})`, Math.exp(this.value));
  }

  /** This over a total, or 0 where the total is 0. */
  shareOf(total: Formula): Formula {
    const share = this.div(total);
    return new Formula(`IF(${total.text}=0,0,${share.text})`, total.value === 0 ? 0 : share.value);
  }

  /** This, or 0 where `test` is below 0. */
  unlessNegative(test: Formula): Formula {
    return new Formula(`IF(${test.text}<0,0,${this.text})`, test.value < 0 ? 0 : this.value);
  }

  /** sinh(x) / x */
  sinhOverItself(): Formula {
    const { text, value } = this;
    return new Formula(`IF(${text}=0,1,SINH(${text})/(${text}))`, value === 0 ? 1 : Math.sinh(value) / value);
  }

  /** Twice, so that the noise of doubles cannot tip an exact half down. */
  money(places: number): Formula {
    return new Formula(
      `ROUND(ROUND(${this.text},${places + 6}),${places})`,
      money(new Decimal(this.value.toFixed(places + 6)), places).toNumber(),
    );
  }
}

export const NOTHING: Formula = Formula.of(0);
export const UNIT: Formula = Formula.of(1);
export const FORMULAS = { zero: NOTHING, one: UNIT };

export const FORMULA_ARITHMETIC: Arithmetic<Formula> = {
  constant: Formula.of,
  plus: (a, b) => a.plus(b),
  minus: (a, b) => a.minus(b),
  times: (a, b) => a.times(b),
  share: (part, whole) => part.shareOf(whole),
  max: (a, b) => a.max(b),
  min: (a, b) => a.min(b),
};

/** A worksheet that is filled cell by cell. Rows and columns count from 0, and its name has no space if others refer to it. */
export class LiveSheet implements Worksheet {
  readonly rows: Cell[][];
  readonly frozenRows = 1;

  constructor(
    readonly name: string,
    header: string[],
    readonly widths: number[] = [16],
    /** For the formulas that refer to this sheet's cells. */
    private readonly overflow?: LiveSheet,
  ) {
    this.rows = [header];
  }

  #row(row: number): Cell[] {
    while (this.rows.length <= row) this.rows.push([]);
    return at(this.rows, row);
  }

  #set(row: number, column: number, cell: Cell): void {
    const cells = this.#row(row);
    while (cells.length < column) cells.push(null);
    cells[column] = cell;
  }

  label(row: number, column: number, text: string): void {
    this.#set(row, column, text);
  }

  /** Returns a reference to the cell. A Decimal or a number is an input. */
  put(row: number, column: number, content: Formula | Decimal | number, format?: string): Formula {
    const isFormula = content instanceof Formula;
    const value = isFormula ? content.value : content;
    this.#set(row, column, {
      value,
      format,
      formula: isFormula ? content.text.replaceAll(`${this.name}!`, "") : undefined,
    });
    return new Formula(`${this.name}!${columnLetter(column)}${row + 1}`, Number(value), ATOM, this.overflow);
  }

  /** Of a column, from one row until just before another. */
  sum(column: number, from: number, until: number): Formula {
    if (from >= until) return NOTHING;
    const total = this.rows
      .slice(from, until)
      .reduce((all, cells) => all + Number(Object(cells[column]).value ?? 0), 0);
    return new Formula(`SUM(${this.name}!${columnLetter(column)}${from + 1}:${columnLetter(column)}${until})`, total);
  }

  /** As plain data, for another thread. */
  get data(): Worksheet {
    const { name, rows, widths, frozenRows } = this;
    return { name, rows, widths, frozenRows };
  }
}

export const RATE_FORMAT = "0.00000000";
