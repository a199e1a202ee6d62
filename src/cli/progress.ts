const REDRAW_MS = 100;
export const CLEAR_LINE = "\r\u001b[K";

export type ShowProgress = (doing: string, entries: number) => void;

/** Keeps one line up to date on a terminal, and takes it away at the end. A pipe or a file gets nothing. */
export async function withStatusLine<T>(work: (show: (text: () => string) => void) => Promise<T>): Promise<T> {
  if (!process.stderr.isTTY) return work(() => {});
  let drawn = Number.NEGATIVE_INFINITY;
  try {
    return await work((text) => {
      if (performance.now() < drawn + REDRAW_MS) return;
      drawn = performance.now();
      process.stderr.write(`${CLEAR_LINE}${text()}`);
    });
  } finally {
    process.stderr.write(CLEAR_LINE);
  }
}

export const withProgress = <T>(work: (show: ShowProgress) => Promise<T>): Promise<T> =>
  withStatusLine((show) => work((doing, entries) => show(() => `${doing} log entry ${entries.toLocaleString("en")}…`)));

const BAR_WIDTH = 30;

export const progressBar = (share: number): string =>
  `[${"#".repeat(Math.round(BAR_WIDTH * share)).padEnd(BAR_WIDTH, "·")}] ${String(Math.floor(100 * share)).padStart(3)}%`;
