import type { TableContent } from "../actuarial/table-content.js";
import type { Notice } from "../base/notice.js";
import { shortened } from "../base/shortened.js";
import type { Reader } from "../catalog/reader.js";
import { newestVersion } from "../catalog/versions/history.js";
import type { Version } from "../catalog/versions/version.js";
import { farDifferences } from "../construction/glance.js";
import type { JobResult } from "../jobs/jobs.js";
import type { Imported } from "./origin.js";
import type { Draft, Publication } from "./publish.js";
import { checkHeading, preview, publish } from "./publish.js";
import { aboutOf, carriedAbout, checkAbout, type TableHeading } from "./table-about.js";

/** Stores a table that was read from a file. */

export interface ImportHeading extends TableHeading {
  dryRun?: boolean | null;
}

/** The version that an import would replace, and the signs that the import is a different table. */
export interface Replaced {
  version: Version;
  differences: string[];
}

async function replacedBy(reader: Reader, key: string, content: TableContent): Promise<Replaced | null> {
  const version = newestVersion(await reader.history("Table", key));
  return version ? { version, differences: farDifferences(await reader.content("Table", version), content) } : null;
}

export function checkImportHeading(heading: ImportHeading): void {
  checkHeading(heading);
  checkAbout(heading);
}

export async function importTable(
  reader: Reader,
  actor: string,
  given: ImportHeading,
  { content, title, about: own, ...read }: JobResult<"readTable">,
): Promise<Publication & { notices: Notice[]; replaces: Replaced | null }> {
  const replaces = await replacedBy(reader, given.key, content);
  const far = replaces && replaces.differences.length > 0 ? replaces : undefined;
  const heading = {
    ...given,
    // Where the import is a different table, the old title and source would be untrue of it.
    title: given.title ?? (title ? shortened(title, 300) : undefined) ?? (far && given.key),
    source: given.source ?? own?.citation ?? (far ? null : given.source),
  };
  // The file's own headers say which sex it holds.
  const { sex: _sex, ...carried } = await carriedAbout(reader, heading);
  const origin: Imported = { type: "IMPORT", ...read, about: aboutOf(given, own ?? carried) };
  const draft: Draft = { type: "Table", content, origin };
  const notices = [...read.notices];
  if (far) {
    const message = `This is far from version ${far.version.version}, "${far.version.title}". ${far.differences.join(" ")}`;
    notices.push({ code: "VERY_DIFFERENT", message });
  }
  const publication = given.dryRun
    ? { version: await preview(reader, actor, heading, draft), created: false }
    : await publish(reader, actor, heading, draft);
  return { ...publication, notices, replaces };
}
