import { type FileAnswer, type FileQuestion, fileQuestion } from "../../base/file-questions.js";
import { at } from "../../base/lists.js";
import type { Notice } from "../../base/notice.js";
import { columnLetter } from "../sheets.js";
import { plainWords } from "../text.js";

/** Rows for the same cell are of several populations, or were pasted twice. Neither is summed in silence. */

/** The repeats of further cells go unseen, so that memory does not grow with the file. */
const CELLS_REMEMBERED = 200_000;
/** A column with more values than this holds figures, and names no population. */
const MOST_POPULATIONS = 300;
const ANSWERS_OFFERED = 20;

/** A column that tells repeated rows apart. */
interface Telling {
  column: string;
  values: string[];
}

const SEX_HEADER = /\b(sex[eo]?|gender|geschlecht|m f|f m)\b/u;
const SEX_VALUE = /^(m|f|males?|females?|men|women)$/iu;
const isOfSexes = ({ column, values }: Telling): boolean =>
  SEX_HEADER.test(plainWords(column).replaceAll("/", " ")) || values.every((value) => SEX_VALUE.test(value));

const POOL: FileAnswer = { label: "Sum the repeated rows", options: { pool: true } };

export class RepeatedCells {
  readonly #firstRows = new Map<string, { number: number; others: string[] }>();
  readonly #others: { place: number; values: Set<string>; toldApart: number }[];
  #count = 0;
  #example = "";

  /** The columns in `keyPlaces` name a row's cell, and those in `figurePlaces` hold its deaths and its exposure. */
  constructor(
    private readonly headers: readonly string[],
    private readonly keyPlaces: readonly number[],
    figurePlaces: readonly number[],
  ) {
    this.#others = [...headers.keys()]
      .filter((place) => !keyPlaces.includes(place) && !figurePlaces.includes(place))
      .map((place) => ({ place, values: new Set(), toldApart: 0 }));
  }

  add(row: readonly string[], number: number): void {
    const key = this.keyPlaces.map((place) => row[place]?.toLowerCase()).join("\n");
    const others = this.#others.map(({ place }) => row[place] ?? "");
    const first = this.#firstRows.get(key);
    for (const [index, column] of this.#others.entries()) {
      if (column.values.size <= MOST_POPULATIONS) column.values.add(at(others, index));
      if (first && first.others[index] !== others[index]) column.toldApart++;
    }
    if (first) {
      this.#count++;
      this.#example ||= `Row ${number} repeats the cell of row ${first.number}`;
    } else if (this.#firstRows.size < CELLS_REMEMBERED) this.#firstRows.set(key, { number, others });
  }

  /** The columns with the fewest values come first, as the likeliest to name populations. */
  #telling(): Telling[] {
    return this.#others
      .filter(({ toldApart, values }) => toldApart > 0 && values.size <= MOST_POPULATIONS)
      .sort((a, b) => a.values.size - b.values.size)
      .map(({ place, values }) => ({ column: this.headers[place] || columnLetter(place), values: [...values] }));
  }

  #finding(): string {
    const names = this.#telling().map(({ column }) => `"${column.slice(0, 60)}"`);
    const cause =
      names.length > 0
        ? `The rows differ in the column ${names.slice(0, 5).join(" or ")}.`
        : "No column tells the rows apart, as happens where a year or a second file was pasted in.";
    return `${this.#example}${this.#count > 1 ? `, and ${this.#count - 1} more rows repeat a cell` : ""}. ${cause}`;
  }

  /** Men and women are never pooled unasked. Other repeats are asked about only where `askAlways` says so. */
  questions(askAlways: boolean): FileQuestion[] {
    const telling = this.#telling();
    const sexes = telling.find(isOfSexes);
    if (this.#count === 0 || !(askAlways || sexes)) return [];
    const { column = "", values = [] } = sexes ?? telling[0] ?? {};
    const [first = POOL, ...others] = [
      ...values
        .slice(0, ANSWERS_OFFERED)
        .map((value) => ({ label: `Only ${column} ${value}`.slice(0, 200), options: { filter: [{ column, value }] } })),
      POOL,
    ];
    const remedy = column ? "Pick one population in filter" : "Remove the rows that do not belong";
    return [
      fileQuestion("repeats", `${this.#finding()} ${remedy}, or set pool to sum them.`, [first, ...others], true),
    ];
  }

  notices(): Notice[] {
    const message = `${this.#finding()} The rows were summed. Use filter to pick one population, or set pool to confirm the sum.`;
    return this.#count > 0 ? [{ code: "ROWS_POOLED", message }] : [];
  }
}
