import { readFile } from "node:fs/promises";
import type { ExperienceFileOptions, ReadOptions } from "../formats/experience/options.js";
import type { ReadExperience } from "../formats/experience/read-experience.js";
import { readExperienceSheets } from "../formats/experience/read-experience.js";
import { readPair } from "../formats/experience/read-pair.js";
import { DEFAULT_FILE_LIMITS } from "../formats/sheets.js";
import type { FileName } from "../jobs/upload.js";
import { pairName } from "../jobs/upload.js";
import type { Progress } from "./file-rows.js";
import { fileNameOf, rowSourcesIn } from "./file-rows.js";

export async function readExperienceFile(
  path: string,
  options: ReadOptions,
  progress: Progress,
): Promise<ReadExperience & { file: FileName }> {
  const sources = await rowSourcesIn(path, options, DEFAULT_FILE_LIMITS, "Experience", progress);
  return { ...(await readExperienceSheets(sources, options)), file: await fileNameOf(path) };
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
