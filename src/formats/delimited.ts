import { CsvError, type Options, parse } from "csv-parse/sync";
import { badInput } from "../base/refusal.js";
import { readAge } from "./ages.js";
import { alignedRows, spaceTokens } from "./aligned.js";
import { isNumber } from "./numbers.js";
import { cleanCell } from "./text.js";

const DELIMITERS = ["\t", ";", "|", ","];
const SAMPLE_LINES = 300;
const DATE = /^\d{1,4}[-./]\w{1,3}[-./]\d{1,4}/;
/** An e counts only as an exponent. After a space, it is Eurostat's flag for an estimate. */
const DIGITS_AND_SEPARATORS = /^(?=.*\d)(?=.*[\s,;|])(?:[\d\s.,;|%+-]|(?<=[\d.,])[eE])*$/;

/** A downloaded portfolio has commas, whatever separators stand within its cells. */
const PORTFOLIO_HEADER = "id,product,productVersion,";

export const csvOptions = (delimiter: string): Options => ({
  delimiter,
  relax_quotes: true,
  relax_column_count: true,
  ltrim: delimiter !== "\t",
  record_delimiter: ["\r\n", "\n", "\r"],
});

/** Whether the cells look like a row of figures that was split in the right places. */
function splitsCleanly(cells: readonly string[]): boolean {
  const isFigure = (cell: string): boolean => isNumber(cell) || readAge(cell) !== undefined || DATE.test(cell);
  return (
    cells.length > 1 &&
    cells.some(isFigure) &&
    !cells.some((cell) => !isFigure(cell) && DIGITS_AND_SEPARATORS.test(cell))
  );
}

function splitLine(line: string, delimiter: string): string[] {
  try {
    return parse(line, csvOptions(delimiter))[0]?.map(cleanCell) ?? [];
  } catch {
    return [];
  }
}

/** Fewer cells could be the words of a title above figures with decimal commas. */
const LEAST_HEADERS = 4;

/** A header with one kind of separator settles the matter if every row has as many cells, whatever stands within those. */
function delimiterOfHeader([header = "", ...rows]: readonly string[]): string | undefined {
  const [delimiter, other] = DELIMITERS.filter((each) => header.includes(each));
  const names = delimiter && !other ? splitLine(header, delimiter) : [];
  if (!delimiter || names.length < LEAST_HEADERS || !names.every((name) => /^\p{L}/u.test(name))) return undefined;
  const filled = rows.filter((row) => row.trim());
  // The last line of a sample may be cut short.
  const whole = filled.length > 1 ? filled.slice(0, -1) : filled;
  return whole.length > 0 && whole.every((row) => splitLine(row, delimiter).length === names.length)
    ? delimiter
    : undefined;
}

/** The separator of a text's cells, or null where spaces align them. */
export function delimiterOf(text: string): string | null {
  const lines = text.split("\n", SAMPLE_LINES).map((line) => line.slice(0, 5000));
  const declared = /^"?sep=(.)/i.exec(lines[0] ?? "")?.[1];
  if (declared) return declared;
  if (text.startsWith(PORTFOLIO_HEADER)) return ",";
  const ofHeader = delimiterOfHeader(lines);
  if (ofHeader) return ofHeader;

  const scores = DELIMITERS.map(
    (delimiter) => lines.filter((line) => line.includes(delimiter) && splitsCleanly(splitLine(line, delimiter))).length,
  );
  const aligned = lines.filter((line) => splitsCleanly(spaceTokens(line).map((token) => token.text))).length;
  const best = Math.max(aligned, ...scores);
  // A separator that explains most rows wins over a later one, as a comma or a space may also stand inside a number.
  if (best === 0) return DELIMITERS.find((delimiter) => text.includes(delimiter)) ?? null;
  return DELIMITERS.find((_, index) => (scores[index] ?? 0) >= 0.6 * best) ?? null;
}

export function asUnreadableText(error: unknown): unknown {
  return error instanceof CsvError ? badInput("file", `The file cannot be split into cells. ${error.message}.`) : error;
}

const CHUNK_LENGTH = 64 * 1024;

/** A part at a time, so that a large file is never held as cells. */
function* delimitedRows(text: string, delimiter: string): Generator<string[]> {
  for (let [start, length] = [0, CHUNK_LENGTH]; start < text.length; ) {
    const end = text.indexOf("\n", start + length) + 1 || text.length;
    const chunk = text.slice(start, end);
    let rows: string[][];
    try {
      // With no quotes a split is the same as a parse, and many times as fast.
      rows =
        chunk.includes('"') || delimiter === " "
          ? parse(chunk, csvOptions(delimiter))
          : chunk
              .replace(/\n$/, "")
              .split("\n")
              .map((line) => line.split(delimiter));
    } catch (error) {
      if (!(error instanceof CsvError)) throw error;
      if (error.code === "CSV_QUOTE_NOT_CLOSED" && end < text.length) {
        length = 2 * chunk.length;
        continue;
      }
      const before = text.slice(0, start).split("\n").length - 1;
      error.message = error.message.replace(/(?<=line )\d+/, (line) => String(before + Number(line)));
      throw asUnreadableText(error);
    }
    for (const row of rows) yield row.map(cleanCell);
    [start, length] = [end, CHUNK_LENGTH];
  }
}

export const textRows = (text: string, delimiter: string | null): Iterable<string[]> =>
  delimiter === null ? alignedRows(text) : { [Symbol.iterator]: () => delimitedRows(text, delimiter) };
