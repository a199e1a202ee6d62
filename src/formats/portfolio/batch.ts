import { type FileAnswer, type FileQuestion, fileQuestion } from "../../base/file-questions.js";
import { at } from "../../base/lists.js";
import { type Columns, columnOf, rowsIn } from "../../projection/book/rows.js";
import type { DecimalMark } from "../numbers.js";
import { quoted, wordQuestion } from "../policies/words.js";
import { keptName } from "./header.js";

/** Where a batch's columns came from. */
export interface ColumnSources {
  /** The file's header of each column, by its name. A constant has none. */
  headers: Record<string, string>;
  /** The names that the user gave in `columns`. Nothing is asked about what those columns mean. */
  mapped: string[];
  /** The file's, where that is known. */
  decimalMark?: DecimalMark;
}

const WORDS_ASKED_ABOUT = 30;

/**
 * A batch of a book's rows while their meaning is worked out. After a question the work goes on as if the suggested
 * answer had been given, so that the questions which follow from it are asked in the same round.
 */
export class Batch {
  readonly questions: FileQuestion[] = [];
  readonly #headers: Map<string, string>;
  readonly #mapped: Set<string>;

  /** `rows` are the rows' numbers in the file. */
  constructor(
    readonly columns: Columns,
    { headers, mapped }: ColumnSources,
    readonly rows: readonly number[],
  ) {
    this.#headers = new Map(Object.entries(headers));
    this.#mapped = new Set(mapped);
  }

  get names(): string[] {
    return Object.keys(this.columns);
  }

  get sources(): ColumnSources {
    return { headers: Object.fromEntries(this.#headers), mapped: [...this.#mapped] };
  }

  has = (name: string): boolean => Object.hasOwn(this.columns, name);
  cells = (name: string): string[] => columnOf(this.columns, name) ?? [];
  headerOf = (name: string): string => this.#headers.get(name) ?? name;
  isInFile = (name: string): boolean => this.#headers.has(name);
  isMapped = (name: string): boolean => this.#mapped.has(name);

  /** The cells of a column, which is made if the batch lacks it. */
  ensure(name: string): string[] {
    if (!this.has(name)) this.columns[name] = new Array(rowsIn(this.columns)).fill("");
    return this.cells(name);
  }

  rename(from: string, to: string): void {
    if (from === to) return;
    this.columns[to] = this.cells(from);
    if (this.#headers.has(from)) this.#headers.set(to, this.headerOf(from));
    if (this.#mapped.delete(from)) this.#mapped.add(to);
    this.#headers.delete(from);
    delete this.columns[from];
  }

  /** Takes a column as mapped to `name`, as an answer would. */
  assume(from: string, name: string): void {
    if (from !== name && this.has(name)) this.rename(name, keptName(this.headerOf(name)));
    this.rename(from, name);
    this.#mapped.add(name);
  }

  ask(...question: Parameters<typeof fileQuestion>): void {
    this.questions.push(fileQuestion(...question));
  }

  readAs(column: string, name: string, label = `Read ${quoted(this.headerOf(column))} as ${name}`): FileAnswer {
    return { label, options: { columns: [{ name, header: this.headerOf(column) }] } };
  }

  /** `isRead` says that the columns would be read under their present names. */
  keep(columns: readonly string[], isRead = false): FileAnswer {
    const headers = columns.map(this.headerOf);
    return {
      label: `Keep ${headers.map(quoted).join(", ")} for totals alone`,
      options: { columns: headers.map((header) => ({ name: isRead ? `file.${header}` : header, header })) },
    };
  }

  /** Asks what the words of a column mean. `unknown` has each word with the place of its first row. */
  askAboutWords(
    name: string,
    unknown: ReadonlyMap<string, number>,
    what: string,
    meaningsOf: (word: string) => { choices: readonly string[]; likely?: string },
  ): void {
    const column = this.headerOf(name);
    for (const [word, place] of [...unknown].slice(0, WORDS_ASKED_ABOUT)) {
      const { choices, likely } = meaningsOf(word);
      this.questions.push(
        wordQuestion({ column, word, row: at(this.rows, place) }, what, choices, likely, [this.keep([name], true)]),
      );
    }
  }
}

export const constantAnswer = (
  name: string,
  value: string | number,
  label = `Every row has ${name} ${value}`,
): FileAnswer => ({
  label,
  options: { constants: { [name]: value } },
});
