import { at, groupBy } from "../base/lists.js";
import { AGE_SUFFIX } from "./ages.js";
import { isNumber } from "./numbers.js";
import { cleanCell } from "./text.js";

interface Token {
  text: string;
  start: number;
  end: number;
}

const WORD = new RegExp(`\\d[\\d-]*${AGE_SUFFIX}{1,2}(?!\\S)|\\d[\\d.,]* [%‰]|"[^"]*"|\\S+`, "giu");
const PHRASE = /\S+(?: \S+)*/g;

function tokens(line: string, pattern: RegExp): Token[] {
  return [...line.matchAll(pattern)].map((match) => ({
    text: cleanCell(match[0].replace(/^"(.*)"$/, "$1")),
    start: match.index,
    end: match.index + match[0].length,
  }));
}

export const spaceTokens = (line: string): Token[] => tokens(line, WORD);

/** Puts each token in the column that it stands in, so that an empty cell does not move its neighbours. */
function byPosition(own: readonly Token[], columns: readonly Token[]): string[] {
  const cells = columns.map(() => "");
  for (const token of own) {
    const gaps = columns.map((column) => Math.max(column.start - token.end, token.start - column.end));
    const index = gaps.indexOf(Math.min(...gaps));
    cells[index] = `${cells[index]} ${token.text}`.trim();
  }
  return cells;
}

function headerCells(line: string, columns: readonly Token[]): string[] {
  const text = line.replace(/^\s*#/, (mark) => " ".repeat(mark.length));
  const phrases = tokens(text, PHRASE);
  const splits = [
    phrases.map((token) => token.text),
    text.split(",").map(cleanCell),
    spaceTokens(text).map((token) => token.text),
  ];
  return (
    splits.find((cells) => cells.length === columns.length) ??
    (phrases.length < 2 ? [cleanCell(text)] : byPosition(phrases, columns))
  );
}

/** The cells of a text whose columns are set apart by spaces. */
export function alignedRows(text: string): string[][] {
  const lines = text.split("\n");
  const split = lines.map(spaceTokens);
  const isFigures = (own: readonly Token[]): boolean =>
    own.length > 0 && own.filter((token) => isNumber(token.text)).length * 2 >= own.length;
  const byWidth = [...groupBy(split.filter(isFigures), (own) => own.length).values()];
  if (byWidth.length === 0) return lines.map((line) => [cleanCell(line)]);

  // The widest rows that are no rarity show the columns.
  const commonest = Math.max(...byWidth.map((rows) => rows.length));
  const full = at(
    byWidth.filter((rows) => rows.length * 4 >= commonest).sort((a, b) => at(b, 0).length - at(a, 0).length),
    0,
  );
  let columns = at(full, 0);
  return split.map((own, index) => {
    if (!isFigures(own)) return headerCells(at(lines, index), columns);
    if (own.length === columns.length) columns = own;
    return own.length >= columns.length ? own.map((token) => token.text) : byPosition(own, columns);
  });
}
