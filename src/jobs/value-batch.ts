import { deserialize, serialize } from "node:v8";
import type { ColumnCache } from "../actuarial/column-cache.js";
import { sha256 } from "../catalog/canonical.js";
import type { Setup, ValuedRows } from "../projection/book/value-batch.js";
import { BookValuer } from "../projection/book/value-batch.js";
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

export interface BatchNotes extends Omit<ValuedRows, "values"> {
  hash: string;
  /** The engine that valued the batch. The engine graunt/1 left this field out. */
  engine?: string;
}

/** Reads a batch's values by policy, which are stored as little-endian doubles in base64. */
export const valuesIn = (body: string): Float64Array =>
  new Float64Array(new Uint8Array(Buffer.from(body, "base64")).buffer);

let open: { id: string; valuer: BookValuer } | undefined;

export function valueBatch(
  cache: ColumnCache,
  { id, engine, bytes }: SerializedSetup,
  rows: string,
): { body: string; notes: string } {
  if (open?.id !== id) open = { id, valuer: new BookValuer(unpacked(deserialize(bytes)) as Setup, cache) };
  const { values, ...valued } = open.valuer.value(JSON.parse(rows));
  for (const { presentValues } of valued.sums.scenarios) asDecimal(netOf(presentValues));
  const body = Buffer.from(values.buffer).toString("base64");
  return { body, notes: JSON.stringify({ ...valued, hash: sha256(body), engine } satisfies BatchNotes) };
}
