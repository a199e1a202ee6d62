import { at } from "../base/lists.js";
import type { Reader } from "../catalog/reader.js";
import { type Columns, rowsIn } from "../projection/book/rows.js";
import { EARLIER } from "../projection/change/closing.js";
import { FATE_COLUMNS, type Fates, MATCH } from "../projection/change/opening.js";
import type { LoadedBook } from "./request.js";
import { storedBatches } from "./stored-rows.js";

/** Matches the rows of two books by their ids, for an analysis of change. It holds about 200 bytes for each policy. */

/** A policy keeps these for life, so a row in which they differ may be another policy under a reused id. */
const IDENTITY = ["product", "startDate"] as const;

function isRead(name: string, { content }: LoadedBook): boolean {
  if (name === "status" || name === "exitDate") return !!content.readsStatus;
  return name === "state" || name === "stateSince" ? !!content.readsState : true;
}

const readColumns = (columns: Columns, names: readonly string[], book: LoadedBook): Columns =>
  Object.fromEntries(names.flatMap((name) => (columns[name] && isRead(name, book) ? [[name, columns[name]]] : [])));

export class RowMatching {
  /** Each id's place in the closing book: its row times the number of batches, plus its batch. */
  readonly #places = new Map<string, number>();
  readonly #closing: Columns[] = [];
  readonly #earlier: Uint8Array[] = [];

  private constructor(
    private readonly opening: LoadedBook,
    private readonly batches: number,
  ) {}

  static async of(reader: Reader, opening: LoadedBook, closing: LoadedBook): Promise<RowMatching> {
    const matching = new RowMatching(opening, closing.content.parts.length);
    for await (const columns of await storedBatches(reader, closing.portfolio, "portfolio"))
      matching.#addClosing(columns, closing);
    for await (const columns of await storedBatches(reader, opening.portfolio, "since")) matching.#addOpening(columns);
    return matching;
  }

  #addClosing(columns: Columns, closing: LoadedBook): void {
    for (const [row, id] of (columns.id ?? []).entries())
      this.#places.set(id, row * this.batches + this.#closing.length);
    this.#closing.push(readColumns(columns, [...FATE_COLUMNS, ...IDENTITY], closing));
    this.#earlier.push(new Uint8Array(rowsIn(columns)));
  }

  #find(id: string): { batch: number; row: number } | undefined {
    const place = this.#places.get(id);
    return place === undefined ? undefined : { batch: place % this.batches, row: Math.floor(place / this.batches) };
  }

  #addOpening(columns: Columns): void {
    const { status } = readColumns(columns, ["status"], this.opening);
    for (const [row, id] of (columns.id ?? []).entries()) {
      const found = this.#find(id);
      if (found)
        at(this.#earlier, found.batch)[found.row] = status?.[row] === "PAID_UP" ? EARLIER.PAID_UP : EARLIER.PAYING;
    }
  }

  /** What each row of that batch of the closing book was in the opening book. */
  earlierRows(ordinal: number): Uint8Array {
    return at(this.#earlier, ordinal);
  }

  /** What has become of each row of a batch of the opening book. */
  fatesOf(columns: Columns): Fates {
    const own = readColumns(columns, FATE_COLUMNS, this.opening);
    const fates = Object.fromEntries(FATE_COLUMNS.map((name): [string, string[]] => [name, []]));
    const matches = Uint8Array.from(columns.id ?? [], (id, row) => {
      const found = this.#find(id);
      const [source, place] = found ? [at(this.#closing, found.batch), found.row] : [own, row];
      for (const name of FATE_COLUMNS) fates[name]?.push(source[name]?.[place] ?? "");
      if (!found) return MATCH.VANISHED;
      const differs = (name: string): boolean =>
        !!columns[name]?.[row] && !!source[name]?.[place] && columns[name][row] !== source[name][place];
      return IDENTITY.some(differs) ? MATCH.UNLIKE : MATCH.ALIKE;
    });
    return { columns: fates, matches };
  }
}
