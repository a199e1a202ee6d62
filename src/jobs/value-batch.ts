import { deserialize, serialize } from "node:v8";
import type { ColumnCache } from "../actuarial/column-cache.js";
import { required } from "../base/checks.js";
import { lazy } from "../base/lazy.js";
import { sha256 } from "../catalog/canonical.js";
import type { Setup } from "../projection/book/setup.js";
import type { ValuedRows } from "../projection/book/value-batch.js";
import { BookValuer } from "../projection/book/value-batch.js";
import { type Fates, OpeningValuer } from "../projection/change/opening.js";
import { asDecimal, netOf } from "../projection/flows.js";
import { packed, unpacked } from "./packing.js";

/** A run's setup as bytes. It is sent with each batch of the run, and each thread deserializes it only once. */
export interface SerializedSetup {
  id: string;
  engine: string;
  bytes: Uint8Array;
}

export const serializeSetup = (id: string, engine: string, setup: Setup): SerializedSetup => ({
  id,
  engine,
  bytes: serialize(packed(setup)),
});

export interface BatchToValue {
  /** As `Columns`. */
  rows: string;
  /** In an analysis of change: for a batch of the closing book, and for one of the opening book. */
  earlier?: Uint8Array;
  fates?: Fates;
  /** In shared memory. Its one number is kept at the count of the rows that have been valued. */
  progress?: Int32Array;
}

export interface BatchNotes extends Omit<ValuedRows, "values"> {
  hash: string;
  /** The engine that valued the batch. The engine graunt/1 left this field out. */
  engine?: string;
}

/** Reads a batch's values by policy, which are stored as little-endian doubles in base64. */
export const valuesIn = (body: string): Float64Array =>
  new Float64Array(new Uint8Array(Buffer.from(body, "base64")).buffer);

let open: { id: string; closing: () => BookValuer; opening: () => OpeningValuer } | undefined;

function valuersOf({ id, bytes }: SerializedSetup, cache: ColumnCache): NonNullable<typeof open> {
  if (open?.id === id) return open;
  const setup = unpacked(deserialize(bytes)) as Setup;
  open = {
    id,
    closing: lazy(() => new BookValuer(setup, cache)),
    opening: lazy(() => new OpeningValuer(required("since", setup.opening, "An opening batch"), setup.date, cache)),
  };
  return open;
}

export function valueBatch(
  cache: ColumnCache,
  setup: SerializedSetup,
  { rows, earlier, fates, progress }: BatchToValue,
): { body: string; notes: string } {
  const [valuers, columns] = [valuersOf(setup, cache), JSON.parse(rows)];
  const tell = progress && ((count: number): void => void Atomics.store(progress, 0, count));
  const { values, ...valued } = fates
    ? valuers.opening().value(columns, fates, tell)
    : valuers.closing().value(columns, earlier, tell);
  const { scenarios, reserves = [], change = {} } = valued.sums;
  // JSON would write a total that is too large as null.
  for (const total of [
    ...scenarios.map(({ presentValues }) => netOf(presentValues)),
    ...reserves,
    ...Object.values<number>(change),
  ])
    asDecimal(total);
  const body = Buffer.from(values.buffer).toString("base64");
  return { body, notes: JSON.stringify({ ...valued, hash: sha256(body), engine: setup.engine } satisfies BatchNotes) };
}
