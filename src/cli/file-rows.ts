import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { readFile, stat } from "node:fs/promises";
import { basename } from "node:path";
import { pipeline } from "node:stream";
import { parse } from "csv-parse";
import iconv from "iconv-lite";
import { asUnreadableText, csvOptions, delimiterOf } from "../formats/delimited.js";
import { decodeText, encodingOf } from "../formats/encoding.js";
import type { RowSource } from "../formats/policies/row-source.js";
import { rowSources } from "../formats/policies/row-source.js";
import type { FileLimits } from "../formats/sheets.js";
import { requireFileSize, sheetsNamed } from "../formats/sheets.js";
import { cleanCell } from "../formats/text.js";
import { isWorkbook } from "../formats/workbook.js";
import type { FileName } from "../jobs/upload.js";
import { firstBytes } from "./first-bytes.js";

const SAMPLE_BYTES = 2 ** 20;
const ROWS_PER_REPORT = 10_000;

export type Progress = (rows: number, share: number) => void;

export async function fileNameOf(path: string): Promise<FileName> {
  const hash = createHash("sha256");
  for await (const chunk of createReadStream(path)) hash.update(chunk);
  return { name: basename(path), sha256: hash.digest("hex") };
}

/** Delimited text is streamed, so a file of any size takes the same memory. Other formats are read whole. */
export async function rowSourcesIn(
  path: string,
  options: { encoding?: string; sheet?: string },
  limits: FileLimits,
  what: string,
  progress: Progress,
): Promise<RowSource[]> {
  const [{ size }, sample] = await Promise.all([stat(path), firstBytes(path, SAMPLE_BYTES)]);
  const encoding = encodingOf(sample, options.encoding);
  const delimiter = isWorkbook(sample) ? null : delimiterOf(decodeText(sample, encoding));
  if (delimiter === null) {
    requireFileSize(size, limits);
    return rowSources(await readFile(path), options, limits, what);
  }
  sheetsNamed([{ name: null }], options.sheet);

  const rows = async function* (): AsyncGenerator<string[]> {
    const bytes = createReadStream(path);
    let count = 0;
    try {
      for await (const row of pipeline(bytes, iconv.decodeStream(encoding), parse(csvOptions(delimiter)), () => {})) {
        if (++count % ROWS_PER_REPORT === 0) progress(count, bytes.bytesRead / size);
        yield row.map(cleanCell);
      }
    } catch (error) {
      throw asUnreadableText(error);
    }
  };
  return [{ sheet: null, delimiter, rows }];
}
