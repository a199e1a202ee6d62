import { Unzip, UnzipInflate } from "fflate";
import { limitExceeded } from "../base/refusal.js";

const CHUNK_BYTES = 16 * 1024;

export type PartReader = (chunk: Uint8Array, last: boolean) => void;

/** Streams each part of a zip to the reader that `readerOf` gives for its name, if it gives one. */
export function readParts(bytes: Uint8Array, readerOf: (name: string) => PartReader | undefined): void {
  let failure: unknown;
  const unzip = new Unzip((file) => {
    const read = readerOf(file.name);
    if (!read) return;
    file.ondata = (error, chunk, last) => {
      try {
        if (!error && !failure) read(chunk, last);
      } catch (thrown) {
        failure = thrown;
      }
    };
    file.start();
  });
  unzip.register(UnzipInflate);
  for (let start = 0; start < bytes.length; start += CHUNK_BYTES) {
    unzip.push(bytes.subarray(start, start + CHUNK_BYTES), start + CHUNK_BYTES >= bytes.length);
    if (failure) throw failure;
  }
}

/** Counts what really comes out, as the sizes that a zip declares may be false. */
export function unpackedSizes(bytes: Uint8Array, limit: number): Map<string, number> {
  const sizes = new Map<string, number>();
  let total = 0;
  readParts(bytes, (name) => (chunk) => {
    sizes.set(name, (sizes.get(name) ?? 0) + chunk.length);
    total += chunk.length;
    if (total > limit)
      throw limitExceeded("MAX_UNPACKED_BYTES", `The workbook unpacks to more than ${limit} bytes`, "file");
  });
  return sizes;
}
