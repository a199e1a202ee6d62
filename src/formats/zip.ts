import { Unzip, type UnzipFileInfo, UnzipInflate, unzipSync } from "fflate";
import { limitExceeded } from "../base/refusal.js";

const CHUNK_BYTES = 16 * 1024;

export type BatchReader = (chunk: Uint8Array, last: boolean) => void;

/** A workbook lists a sheet whose part its zip lacks, or holds damaged. That must not pass for an empty sheet. */
export const unreadSheet = (name: string): Error => new Error(`its sheet ${JSON.stringify(name)} cannot be read`);

/**
 * Streams each part of a zip to the reader that `readerOf` gives for its name, if it gives one. Returns the names of
 * the parts that could not be unpacked to their end.
 */
function streamParts(bytes: Uint8Array, readerOf: (name: string) => BatchReader | undefined): Set<string> {
  let failure: unknown;
  const damaged = new Set<string>();
  const unzip = new Unzip((file) => {
    const read = readerOf(file.name);
    if (!read) return;
    file.ondata = (error, chunk, last) => {
      try {
        if (error) damaged.add(file.name);
        else if (!failure && !damaged.has(file.name)) read(chunk, last);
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
  return damaged;
}

/** Streams each part that has a reader, and fails unless every one of those parts is whole. */
export function readParts(bytes: Uint8Array, readerOf: (name: string) => BatchReader | undefined): void {
  const [damaged] = streamParts(bytes, readerOf);
  if (damaged !== undefined) throw new Error(`its part ${damaged} cannot be unpacked`);
}

/** Counts what really comes out, as the sizes that a zip declares may be false. */
export function unpackedSizes(bytes: Uint8Array, limit: number): Map<string, number> {
  const sizes = new Map<string, number>();
  let total = 0;
  const damaged = streamParts(bytes, (name) => (chunk) => {
    sizes.set(name, (sizes.get(name) ?? 0) + chunk.length);
    total += chunk.length;
    if (total > limit)
      throw limitExceeded("MAX_UNPACKED_BYTES", `The workbook unpacks to more than ${limit} bytes`, "file");
  });
  // SheetJS would read a damaged part as an empty sheet. A stream can lose its way in a sound zip, so the zip's directory
  // has the last word: this throws where the part really is damaged.
  let room = limit;
  const isDoubted = ({ name, originalSize }: UnzipFileInfo): boolean => {
    if (damaged.has(name)) room -= originalSize;
    return damaged.has(name) && room >= 0;
  };
  if (damaged.size > 0) unzipSync(bytes, { filter: isDoubted });
  return sizes;
}
