import { at } from "../../base/lists.js";
import { badInput, Refusal } from "../../base/refusal.js";
import type { Epoch } from "../catalog.js";
import type { Reader } from "../reader.js";
import { dayOf } from "../text.js";
import { newestVersion, numbered } from "../versions/history.js";
import type { Version, VersionType } from "../versions/version.js";
import { entriesOf } from "./entries.js";
import type { Entry } from "./log-item.js";
import { AUDIENCE_ACTION, PUBLISH_ACTIONS, subjectOf, WITHDRAW_ACTION } from "./log-item.js";

/** The publications and withdrawals that a viewer may know of. They are read from the log, so all replicas agree. */

export interface VersionEvent {
  /** The log position from which a subscriber can resume after this event. */
  position: number;
  action: "PUBLISHED" | "WITHDRAWN";
  version: Version;
}

const ACTIONS = [...PUBLISH_ACTIONS, WITHDRAW_ACTION, AUDIENCE_ACTION];
const ENTRIES_PER_READ = 200;

async function eventAt(reader: Reader, entry: Entry): Promise<VersionEvent[]> {
  const { position } = entry;
  const subject = subjectOf(entry);
  const history = await reader.history(subject.type as VersionType, String(subject.key));
  if (entry.action !== AUDIENCE_ACTION) {
    const version = numbered(history, Number(subject.version))?.version;
    return version ? [{ position, version, action: entry.action === WITHDRAW_ACTION ? "WITHDRAWN" : "PUBLISHED" }] : [];
  }
  // A key that becomes public is announced as a publication, except to staff, who could see the key before.
  const version = newestVersion(history.filter((each) => each.version.position < position));
  return version && subject.audience === "PUBLIC" && !reader.viewer.isStaff
    ? [{ position, version, action: "PUBLISHED" }]
    : [];
}

/** Events for the versions whose embargo has ended since the day `since`. No log entry marks the end of an embargo. */
async function revealed(reader: Reader, position: number, since: string): Promise<VersionEvent[]> {
  const ended = reader.viewer.isStaff ? [] : (await reader.epoch()).audiences.embargoesAfter(since);
  const found = ended.map(async ({ type, key, version: number }): Promise<VersionEvent[]> => {
    const { version, withdrawal } = numbered(await reader.history(type, key), number) ?? {};
    return version && !withdrawal && version.position <= position ? [{ position, version, action: "PUBLISHED" }] : [];
  });
  return (await Promise.all(found)).flat();
}

interface EventPage {
  events: VersionEvent[];
  /** The position up to which the log has been read. */
  last: number;
}

/** The next events after a position. Subscribers at one position, with the same rights, share one read of the log. */
function pageAfter(reader: Reader, epoch: Epoch, after: number, today: string): Promise<EventPage> {
  return epoch.once(`events ${after} ${today} ${reader.viewer.isStaff}`, async () => {
    const entries = await entriesOf(reader.catalog.db.prisma, ACTIONS, after, epoch.position, ENTRIES_PER_READ);
    return {
      events: (await Promise.all(entries.map((entry) => eventAt(reader, entry)))).flat(),
      last: entries.length < ENTRIES_PER_READ ? epoch.position : at(entries, -1).position,
    };
  });
}

/** Runs a piece of a subscriber's work when the server has time for it. */
export type Paced = <T>(work: () => T | Promise<T>) => Promise<T>;

/** How far one subscriber has read the log. */
export class EventCursor {
  #epoch?: Epoch;

  private constructor(
    public position: number,
    private day: string,
  ) {}

  /** A cursor that starts after `position`, or at the log's end where no position is given. */
  static async after(reader: Reader, position: number | undefined): Promise<EventCursor> {
    if (position === undefined) return new EventCursor((await reader.epoch()).position, dayOf(new Date()));
    const entry =
      position > 0 ? await reader.catalog.db.prisma.auditEntry.findUnique({ where: { position } }) : { at: new Date() };
    if (!entry || position < 0)
      throw badInput(
        "after",
        `The log has no position ${position}. Read everything afresh, and subscribe with no after.`,
      );
    return new EventCursor(position, dayOf(entry.at));
  }

  /** Every event since the last call, read a page at a time. */
  async *advance(reader: Reader, paced: Paced): AsyncGenerator<VersionEvent> {
    const [epoch, today] = [await reader.epoch(), dayOf(new Date())];
    if (this.#epoch && epoch !== this.#epoch && epoch.position <= this.#epoch.position)
      throw new Refusal("CONFLICT", "The database has been put back. Read everything afresh.");
    this.#epoch = epoch;
    if (today > this.day) yield* await paced(() => revealed(reader, this.position, this.day));
    this.day = today;
    while (this.position < epoch.position) {
      const { events, last } = await paced(() => pageAfter(reader, epoch, this.position, today));
      yield* events;
      this.position = last;
    }
  }
}
