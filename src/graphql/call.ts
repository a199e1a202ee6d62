import type { ColumnCache } from "../actuarial/column-cache.js";
import type { Notice } from "../base/notice.js";
import { limitExceeded, Refusal } from "../base/refusal.js";
import type { Caller, Rejection } from "../catalog/access/caller.js";
import type { Role } from "../catalog/access/roles.js";
import { STAFF_ROLES } from "../catalog/access/roles.js";
import type { Catalog } from "../catalog/catalog.js";
import type { Viewer } from "../catalog/reader.js";
import { Reader } from "../catalog/reader.js";
import { type JobArguments, type JobName, type JobResult, type JobRunner, runJob } from "../jobs/jobs.js";
import type { PricingContext } from "../quotes/quote.js";
import { LIMITS, type LimitName, type Limits } from "./limits.js";
import type { QueryCost } from "./query-cost.js";

/**
 * The unit that server capacity is shared between: one key, one person, or all visitors without a key at one address.
 */
export interface Client {
  id: string;
  hasKey: boolean;
}

/** What all requests share. */
export interface Services {
  catalog: Catalog;
  cache: ColumnCache;
  limits: Limits;
  publicRead: boolean;
  requireApproval: boolean;
  /**
   * The private keys that sign checkpoints. The first is the one that `verifierKey` names. With no key, there are no
   * checkpoints.
   */
  signingKeys: readonly string[];
  /** Whether this is the thread that all requests share, which must not be held up. */
  shared: boolean;
  offload(
    name: JobName,
    input: readonly unknown[],
    signal: AbortSignal,
    cost: number,
    client: Client,
  ): Promise<unknown>;
}

/** Work up to this cost runs on the request's own thread, which yields to the event loop after each such amount. */
const LIGHT_COST = 15_000;

/**
 * GraphQL reads arguments and writes an answer without yielding. Above this cost, the request moves to a worker thread.
 */
const MAX_BLOCKING_COST = 150_000;

/** The cost of receiving one cell of a tariff from a job, and of writing that cell into the answer. */
const CELL_BLOCKING_COST = 25;

/** One request: who makes it, what it has read, and how much work it may still ask for. */
export class Call implements PricingContext, JobRunner, Viewer {
  readonly source: Reader;
  readonly cache: ColumnCache;
  readonly limits: Limits;
  /** Null for a visitor, who sent neither a key nor a token. */
  caller: Caller | Rejection | null = null;
  client: Client = { id: "", hasKey: false };
  /** The answer is for this caller alone, or has changed something: it must not be cached. */
  confidential = false;
  cost = 0;
  /** The limit that stopped the whole request. */
  stopped?: Refusal;
  /** Whether the request was stopped on the shared thread, to be answered by a worker thread. */
  tooLarge = false;
  /** Whether a worker thread could answer the request from the start, which is true of every GraphQL request. */
  movable = false;
  queryCost?: QueryCost;
  /** The notices of results that have no `notices` field. They go into the answer's extensions. */
  readonly notices: Notice[] = [];
  #mayRestart = true;
  #blockingCost = 0;
  #sinceTurn = 0;
  #turn?: Promise<void>;
  #jobs?: AbortController;

  constructor(
    private readonly services: Services,
    readonly deadline = Date.now() + services.limits.REQUEST_TIMEOUT_MS,
  ) {
    this.source = new Reader(services.catalog, this);
    this.cache = services.cache;
    this.limits = services.limits;
  }

  /** The caller, if they sent a valid key or token. */
  get accepted(): Caller | undefined {
    return this.caller && !("rejected" in this.caller) ? this.caller : undefined;
  }

  get isStaff(): boolean {
    return this.accepted?.roles.some((role) => STAFF_ROLES.includes(role)) ?? false;
  }

  get needsApproval(): boolean {
    return this.services.requireApproval;
  }

  get signingKeys(): readonly string[] {
    return this.services.signingKeys;
  }

  /** A provider gives tokens to the whole company, so a person with no role may read only what a visitor may. */
  get mayRead(): boolean {
    if (this.caller && "rejected" in this.caller) return false;
    return this.services.publicRead || Boolean(this.caller?.roles.length);
  }

  /** The caller, who must have a valid key or token. */
  identified(): Caller {
    if (this.caller && "rejected" in this.caller) throw new Refusal("UNAUTHENTICATED", this.caller.rejected);
    if (!this.caller)
      throw new Refusal("UNAUTHENTICATED", 'This needs a key. Send it as the header "Authorization: Bearer <key>".');
    return this.caller;
  }

  get actor(): string {
    return this.identified().name;
  }

  requireRead(): void {
    if (!this.mayRead) this.requireRole(["READER"]);
  }

  requireRole(roles: readonly Role[]): void {
    this.confidential = true;
    const caller = this.identified();
    if (caller.roles.some((role) => role === "ADMIN" || roles.includes(role))) return;
    const holder = caller.person
      ? `The token of ${caller.person.displayName ?? caller.name}`
      : `The key "${caller.name}"`;
    const held = caller.roles.join(", ") || "no role in Graunt";
    throw new Refusal("FORBIDDEN", `This needs the role ${roles.join(" or ")}. ${holder} has ${held}.`);
  }

  within(limit: LimitName, amount: number, field?: string): void {
    if (amount > this.limits[limit])
      throw limitExceeded(limit, `${amount} is above the limit of ${this.limits[limit]} ${LIMITS[limit][1]}`, field);
  }

  allowFrequency(field: string, frequency: number | null | undefined): void {
    this.within("MAX_FREQUENCY", frequency ?? 1, field);
  }

  /** Refuses a grid that is too large. A download is no GraphQL query, so its cells are not charged as blocking work. */
  allowCells(cells: number, field?: string): void {
    this.within("MAX_GRID_CELLS", cells, field);
    if (this.queryCost) this.chargeBlockingWork(cells * CELL_BLOCKING_COST);
  }

  #stop(limit: "MAX_COST" | "REQUEST_TIMEOUT_MS"): void {
    const what =
      limit === "MAX_COST"
        ? `asks for more than ${this.limits[limit]} units of work. Split it`
        : `took more than ${this.limits[limit]} ms`;
    this.stopped ??= limitExceeded(limit, `The request ${what}`);
    this.#jobs?.abort();
  }

  #charge(cost: number): void {
    this.cost += cost;
    if (this.cost > this.limits.MAX_COST) this.#stop("MAX_COST");
    if (Date.now() > this.deadline) this.#stop("REQUEST_TIMEOUT_MS");
    if (this.stopped) throw this.stopped;
  }

  /** A fresh Call for the same request, with the same deadline and no cost spent. */
  restarted(): Call {
    return Object.assign(new Call(this.services, this.deadline), { caller: this.caller, client: this.client });
  }

  /** Stops the request, if it is on the shared thread, so that a worker thread answers it from the start. */
  leaveSharedThread(): void {
    if (!this.services.shared || !this.#mayRestart) return;
    this.tooLarge = true;
    this.stopped ??= new Refusal("UNAVAILABLE", "The request is too large for this thread.");
    this.#jobs?.abort();
    throw this.stopped;
  }

  /** Counts work that cannot yield to the event loop. Too much of that work moves the request to a worker thread. */
  chargeBlockingWork(cost: number): void {
    this.#blockingCost += cost;
    if (this.#blockingCost > MAX_BLOCKING_COST) this.leaveSharedThread();
  }

  /** Charges every use of every argument, before any is coerced or any resolver runs. */
  begin(queryCost: QueryCost, writes: boolean): void {
    this.queryCost = queryCost;
    this.movable = true;
    this.#charge(queryCost.total);
    this.chargeBlockingWork(queryCost.total);
    this.#mayRestart = !writes;
  }

  /** Work is charged before it starts, so a request that asks too much is refused before most of it is done. */
  spend(cost: number): Promise<void> | undefined {
    this.#charge(cost);
    if (cost > MAX_BLOCKING_COST && this.movable) this.leaveSharedThread();
    this.#sinceTurn += cost;
    return this.#sinceTurn > LIGHT_COST ? this.#takeTurn() : this.#turn;
  }

  #takeTurn(): Promise<void> {
    this.#sinceTurn = 0;
    this.#turn = (this.#turn ?? Promise.resolve()).then(() => new Promise(setImmediate)).then(() => this.#charge(0));
    return this.#turn;
  }

  async run<Name extends JobName>(name: Name, cost: number, ...input: JobArguments<Name>): Promise<JobResult<Name>> {
    if (cost <= LIGHT_COST) {
      await this.spend(cost);
      return (await runJob(this.cache, name, input)) as JobResult<Name>;
    }
    this.#charge(cost);
    // Jobs start in separate turns of the event loop, because each job's input is copied on this thread.
    await this.#takeTurn();
    return (await this.untilDeadline((signal) =>
      this.services.offload(name, input, signal, cost, this.client),
    )) as JobResult<Name>;
  }

  /** Runs work on another thread, which is told to end when the request is stopped. */
  async untilDeadline<T>(work: (signal: AbortSignal) => Promise<T>, graceMs = 0): Promise<T> {
    this.#jobs ??= new AbortController();
    const timer = setTimeout(
      () => this.#stop("REQUEST_TIMEOUT_MS"),
      Math.min(this.deadline + graceMs - Date.now(), 2 ** 31 - 1),
    );
    try {
      return await work(AbortSignal.any([this.#jobs.signal]));
    } catch (error) {
      throw this.stopped ?? error;
    } finally {
      clearTimeout(timer);
    }
  }
}

/** Makes a function whose result is worked out once for each request. */
export function oncePerCall<Result>(work: (call: Call) => Result): (call: Call) => Result {
  const results = new WeakMap<Call, Result>();
  return (call) => {
    const result = results.get(call) ?? work(call);
    results.set(call, result);
    return result;
  };
}
