import type { Notice } from "../base/notice.js";
import type { ExperienceFileOptions } from "../formats/experience/options.js";
import type { Experience } from "../jobs/jobs.js";
import type { Lineage } from "./origin.js";

/** How a file of experience was read, for the lineage of the table that is made from it. */

type Options = ExperienceFileOptions & { exposures?: { sheet?: string } };

/** A sender that reads a file itself, and sends the rows, declares its options and its notices. */
export type TracedExperience = Experience & { declared?: { options?: Options; notices: Notice[] } };

function readingOf(options: Options): Lineage["reading"] {
  const given = Object.entries(options).filter(([, value]) => (Array.isArray(value) ? value.length > 0 : value));
  const label = [options.column ?? [], ...options.filter.map(({ value }) => value)].flat().join(", ");
  return { label, options: Object.fromEntries(given) };
}

export function makingOf(
  experience: TracedExperience,
  notices: readonly Notice[],
): Pick<Lineage, "reading" | "notices"> {
  const sheet = "upload" in experience && experience.exposures?.sheet;
  const options =
    "upload" in experience
      ? { ...experience.options, ...(sheet && { exposures: { sheet } }) }
      : experience.declared?.options;
  return { reading: options && readingOf(options), notices: [...(experience.declared?.notices ?? []), ...notices] };
}
