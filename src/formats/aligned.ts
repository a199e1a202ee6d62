import { AGE_SUFFIX } from "./ages.js";
import { isNumber } from "./numbers.js";
import { cleanCell } from "./text.js";

interface Token {
  text: string;
  start: number;
  end: number;
}

const WORD = new RegExp(`[≤≥<>]=? \\d+|\\d[\\d-]*${AGE_SUFFIX}{1,2}(?!\\S)|\\d[\\d.,]* [%‰]|"[^"]*"|\\S+`, "giu");
const PHRASE = /\S+(?: \S+)*/g;

function tokens(line: string, pattern: RegExp): Token[] {
  const found: Token[] = [];
  for (let match = pattern.exec(line); match; match = pattern.exec(line)) {
    const text = match[0].startsWith('"') ? match[0].replace(/^"(.*)"$/, "$1") : match[0];
    found.push({ text: cleanCell(text), start: match.index, end: pattern.lastIndex });
  }
  return found;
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

const isFigures = (own: readonly Token[]): boolean =>
  own.length > 0 && own.filter((token) => isNumber(token.text)).length * 2 >= own.length;

/** The widest rows that are no rarity show the columns. */
function firstFullRow(lines: readonly string[]): Token[] | undefined {
  const byWidth = new Map<number, { first: Token[]; count: number }>();
  for (const line of lines) {
    const own = spaceTokens(line);
    if (!isFigures(own)) continue;
    const rows = byWidth.get(own.length) ?? { first: own, count: 0 };
    byWidth.set(own.length, rows);
    rows.count++;
  }
  const commonest = Math.max(...[...byWidth.values()].map(({ count }) => count));
  return [...byWidth.values()]
    .filter(({ count }) => count * 4 >= commonest)
    .sort((a, b) => b.first.length - a.first.length)[0]?.first;
}

/** The cells of a text whose columns are set apart by spaces. */
export function alignedRows(text: string): Iterable<string[]> {
  const lines = text.split("\n");
  const first = firstFullRow(lines);
  if (!first) return lines.map((line) => [cleanCell(line)]);
  return {
    *[Symbol.iterator]() {
      let columns = first;
      for (const line of lines) {
        const own = spaceTokens(line);
        if (!isFigures(own)) yield headerCells(line, columns);
        else if (own.length < columns.length) yield byPosition(own, columns);
        else {
          if (own.length === columns.length) columns = own;
          yield own.map((token) => token.text);
        }
      }
    },
  };
}
