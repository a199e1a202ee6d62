import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { readFile, stat } from "node:fs/promises";
import { basename } from "node:path";
import { pipeline } from "node:stream";
import { parse } from "csv-parse";
import iconv from "iconv-lite";
import { asUnreadableText, csvOptions, delimiterOf } from "../formats/delimited.js";
import { decodeText, encodingOf } from "../formats/encoding.js";
import type { ExperienceFileOptions, ReadOptions } from "../formats/experience/options.js";
import { type ReadExperience, readExperience, readExperienceRows } from "../formats/experience/read-experience.js";
import { readPair } from "../formats/experience/read-pair.js";
import { DEFAULT_FILE_LIMITS, requireFileSize, sheetsNamed } from "../formats/sheets.js";
import { cleanCell } from "../formats/text.js";
import { isWorkbook } from "../formats/workbook.js";
import type { FileName } from "../jobs/upload.js";
import { pairName } from "../jobs/upload.js";
import { firstBytes } from "./first-bytes.js";

const SAMPLE_BYTES = 2 ** 20;
const ROWS_PER_REPORT = 50_000;

export type Progress = (rows: number, share: number) => void;

async function fileNameOf(path: string): Promise<FileName> {
  const hash = createHash("sha256");
  for await (const chunk of createReadStream(path)) hash.update(chunk);
  return { name: basename(path), sha256: hash.digest("hex") };
}

/** Delimited text is streamed, so a census of any size takes the same memory. Other formats are read whole. */
export async function readExperienceFile(
  path: string,
  given: ExperienceFileOptions,
  progress: Progress,
): Promise<ReadExperience & { file: FileName }> {
  // A recipe reads age and policy year alone.
  const options: ReadOptions = { ...given, by: ["DURATION"] };
  const [{ size }, sample, file] = await Promise.all([stat(path), firstBytes(path, SAMPLE_BYTES), fileNameOf(path)]);
  const encoding = encodingOf(sample, options.encoding);
  const delimiter = isWorkbook(sample) ? null : delimiterOf(decodeText(sample, encoding));
  if (delimiter === null) {
    requireFileSize(size, DEFAULT_FILE_LIMITS);
    return { ...(await readExperience(await readFile(path), options)), file };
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
  return { ...(await readExperienceRows({ sheet: null, delimiter, rows }, options)), file };
}

export async function readExperiencePair(
  path: string,
  exposures: { path: string; sheet?: string },
  options: ExperienceFileOptions,
): Promise<ReadExperience & { file: FileName }> {
  const [deaths, lived] = [
    { bytes: await readFile(path), sheet: options.sheet },
    { ...exposures, bytes: await readFile(exposures.path) },
  ];
  return {
    ...readPair(deaths, lived, options),
    file: pairName(await fileNameOf(path), await fileNameOf(exposures.path)),
  };
}
