import { setTimeout as sleep } from "node:timers/promises";
import { FairQueue } from "../../base/fair-queue.js";
import { limitExceeded } from "../../base/refusal.js";
import type { Client } from "../../graphql/call.js";

/** How subscribers share one server: a limited number of places, and half of the event loop's time. */

/** A subscription keeps its parsed query, which takes about a hundred times the memory of its text. */
const BYTES_PER_PLACE = 2048;
const ONE_VISITORS_SHARE = 0.9;
/** All subscribers together work for this long, and then rest for as long. */
const SLICE_MS = 4;

export interface Place {
  /** Aborted, with a refusal as its reason, when the place is given to another client. */
  readonly taken: AbortSignal;
  release(): void;
}

interface Holder extends Client {
  places: number;
  /** The client's open subscriptions, oldest first. */
  subscriptions: { places: number; end(): void }[];
}

/**
 * The order in which clients lose a place: visitors before callers with a key, and then whoever holds the most places.
 */
const firstToGiveWay = (a: Holder, b: Holder): number => Number(a.hasKey) - Number(b.hasKey) || b.places - a.places;

export class Subscribers {
  readonly #holders = new Map<string, Holder>();
  readonly #work = new FairQueue(1);
  #places = 0;
  #workedMs = 0;

  constructor(private readonly most: number) {}

  /** Gives a place to a subscription whose request has that many bytes, or refuses it. */
  admit(client: Client, bytes: number): Place {
    const places = Math.ceil(bytes / BYTES_PER_PLACE);
    const holder = this.#holders.get(client.id) ?? { ...client, places: 0, subscriptions: [] };
    const allowed = client.hasKey ? this.most : Math.max(1, Math.floor(ONE_VISITORS_SHARE * this.most));
    if (holder.places + places > allowed)
      throw limitExceeded(
        "MAX_SUBSCRIPTIONS",
        `One ${client.hasKey ? "key" : "address with no key"} may have ${allowed} subscriptions open, and a subscription counts once for each ${BYTES_PER_PLACE} bytes of its request`,
      );
    while (this.#places + places > this.most) this.#displaceFor(holder, places);

    const taken = new AbortController();
    const release = (): void => {
      const index = holder.subscriptions.indexOf(subscription);
      if (index === -1) return;
      holder.subscriptions.splice(index, 1);
      holder.places -= places;
      this.#places -= places;
      if (holder.places === 0) this.#holders.delete(client.id);
    };
    const end = (): void => {
      release();
      taken.abort(
        limitExceeded("MAX_SUBSCRIPTIONS", "The server is full, and gave this subscription's place to another client"),
      );
    };
    const subscription = { places, end };
    holder.subscriptions.push(subscription);
    holder.places += places;
    this.#places += places;
    this.#holders.set(client.id, holder);
    return { taken: taken.signal, release };
  }

  /**
   * Ends another client's newest subscription to make room, or refuses the newcomer. Between two visitors or two keys,
   * a client loses a place only if it then still holds as many as the newcomer, so that two clients never displace each
   * other in turn.
   */
  #displaceFor(newcomer: Holder, places: number): void {
    const [other] = [...this.#holders.values()].sort(firstToGiveWay);
    const newest = other?.subscriptions.at(-1);
    const givesWay =
      other &&
      newest &&
      (other.hasKey === newcomer.hasKey ? other.places - newest.places >= newcomer.places + places : newcomer.hasKey);
    if (!givesWay) throw limitExceeded("MAX_SUBSCRIPTIONS", `This server has ${this.most} subscriptions open already`);
    newest.end();
  }

  /** Runs one piece of a subscriber's work. Clients take turns, and all together leave half of the time to requests. */
  paced<T>({ id }: Client, work: () => T | Promise<T>): Promise<T> {
    return this.#work.run(id, async () => {
      if (this.#workedMs >= SLICE_MS) {
        this.#workedMs = 0;
        await sleep(SLICE_MS);
      }
      const started = performance.now();
      try {
        return await work();
      } finally {
        this.#workedMs += performance.now() - started;
      }
    });
  }
}
