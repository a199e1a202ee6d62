import { z } from "zod";
import type { Transaction } from "../database.js";
import { entriesOf } from "../log/entries.js";
import type { Entry } from "../log/log-item.js";
import { AUDIENCE_ACTION, subjectOf } from "../log/log-item.js";
import { dayOf } from "../text.js";
import { descriptorOf } from "../versions/content.js";
import type { KeyOfType, VersionName } from "../versions/version.js";
import { nameOf, VERSION_TYPES } from "../versions/version.js";

/** Who may see each version. Audiences are read from the log's entries, and are stored nowhere else. */

export const AUDIENCES = ["PUBLIC", "STAFF"] as const;
export type Audience = (typeof AUDIENCES)[number];

const named = { type: z.enum(VERSION_TYPES), key: z.string() };

/** Either a key's audience, or the day until which one version is for staff alone. */
export const audienceSubject = z.union([
  z.strictObject({ ...named, audience: z.enum(AUDIENCES) }),
  z.strictObject({ ...named, version: z.int32(), hiddenUntil: z.iso.date() }),
]);
export type Embargo = VersionName & { hiddenUntil: string; position: number };

export const idOfKey = ({ type, key }: KeyOfType): string => `${type}/${key}`;

export class Audiences {
  static readonly NONE = new Audiences(new Set(), new Map());

  private constructor(
    private readonly staffKeys: ReadonlySet<string>,
    private readonly embargoes: ReadonlyMap<string, Embargo>,
    readonly last?: Pick<Entry, "position" | "hash">,
  ) {}

  with(entries: readonly Entry[]): Audiences {
    if (entries.length === 0) return this;
    const [staffKeys, embargoes] = [new Set(this.staffKeys), new Map(this.embargoes)];
    for (const entry of entries) {
      const subject = audienceSubject.safeParse(subjectOf(entry)).data;
      if (!subject) continue;
      if ("version" in subject) embargoes.set(nameOf(subject), { ...subject, position: entry.position });
      else staffKeys[subject.audience === "STAFF" ? "add" : "delete"](idOfKey(subject));
    }
    return new Audiences(staffKeys, embargoes, entries.at(-1));
  }

  of(key: KeyOfType): Audience {
    return descriptorOf(key.type).staffOnly || this.staffKeys.has(idOfKey(key)) ? "STAFF" : "PUBLIC";
  }

  embargoOn(version: VersionName): Embargo | undefined {
    return this.embargoes.get(nameOf(version));
  }

  /** The embargoes that end after `day`. */
  embargoesAfter(day: string): Embargo[] {
    return [...this.embargoes.values()].filter(({ hiddenUntil }) => hiddenUntil > day);
  }

  /** Whether a version is hidden today from everyone but staff. */
  hides(version: VersionName): boolean {
    if (!this.last) return descriptorOf(version.type).staffOnly;
    const until = this.embargoOn(version)?.hiddenUntil;
    return this.of(version) === "STAFF" || (until !== undefined && until > dayOf(new Date()));
  }
}

/** The audiences as of a log position. Only the entries since `earlier` are read, unless the database was restored. */
export async function readAudiences(db: Transaction, position: number, earlier: Audiences): Promise<Audiences> {
  const { last } = earlier;
  if (!last) return earlier.with(await entriesOf(db, [AUDIENCE_ACTION], 0, position));
  const [known, ...later] = await entriesOf(db, [AUDIENCE_ACTION], last.position - 1, position);
  return known?.hash === last.hash ? earlier.with(later) : readAudiences(db, position, Audiences.NONE);
}
