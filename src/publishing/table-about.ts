import type { TableAbout, TableSex } from "../base/table-about.js";
import type { Reader } from "../catalog/reader.js";
import { requireText } from "../catalog/text.js";
import { statedAbout } from "../catalog/versions/table-about.js";
import type { Lineage } from "./origin.js";
import { type Draft, type Heading, type Publication, publish } from "./publish.js";

/** What a new version of a table says of its provider, its country and its sex. */

export interface TableHeading extends Heading {
  provider?: string | null;
  country?: string | null;
  sex?: TableSex | null;
}

export function checkAbout(heading: TableHeading): void {
  for (const name of ["provider", "country"] as const) if (heading[name] != null) requireText(name, heading[name], 300);
}

/** The provider, country and sex of the key's previous version. They carry over only where the source does. */
export async function carriedAbout(reader: Reader, { key, source }: Heading): Promise<TableAbout> {
  const last = source === undefined ? (await reader.history("Table", key)).at(-1)?.version : undefined;
  const { provider, country, sex } = last ? statedAbout(last, await reader.origin(last)) : ({} as TableAbout);
  return { provider, country, sex };
}

/**
 * The provider, country and sex that a heading gives, with `otherwise` for the rest. Undefined where neither gives any.
 */
export function aboutOf({ provider, country, sex }: TableHeading, otherwise: TableAbout): TableAbout | undefined {
  const about = {
    ...otherwise,
    ...(provider && { provider, providerDomain: undefined }),
    ...(country && { country, countryCode: undefined }),
    ...(sex && { sex }),
  };
  return Object.values(about).some(Boolean) ? about : undefined;
}

/**
 * Publishes a table that was made from experience. The sex of the key's previous version does not carry over where the
 * reading chose a population, which may be of the other sex.
 */
export async function publishMade(
  reader: Reader,
  actor: string,
  heading: TableHeading,
  draft: Draft & { origin: Lineage },
): Promise<Publication> {
  checkAbout(heading);
  const carried = await carriedAbout(reader, heading);
  const about = aboutOf(heading, draft.origin.reading?.label ? { ...carried, sex: undefined } : carried);
  return publish(reader, actor, heading, { ...draft, origin: { ...draft.origin, about } });
}
