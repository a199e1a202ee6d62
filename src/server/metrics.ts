import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from "prom-client";
import { recordsWaiting } from "../catalog/records/record-queue.js";
import type { Services } from "../graphql/call.js";
import { VERSION } from "../package.js";
import { ENGINE } from "../quotes/engine.js";

export class Metrics {
  readonly registry = new Registry();
  readonly responses = { hits: 0, misses: 0 };

  readonly latency = new Histogram({
    name: "graunt_request_duration_seconds",
    help: "Time to answer a request.",
    labelNames: ["route", "status"],
    buckets: [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1, 5, 30],
    registers: [this.registry],
  });

  readonly errors = new Counter({
    name: "graunt_errors_total",
    help: "Errors sent to callers.",
    labelNames: ["code"],
    registers: [this.registry],
  });

  constructor({ catalog, cache }: Pick<Services, "catalog" | "cache">, workers: { waiting: number }) {
    const { pool } = catalog.db;
    collectDefaultMetrics({ register: this.registry, eventLoopMonitoringPrecision: 100 });
    new Gauge({
      name: "graunt_build_info",
      help: "Always 1. The labels give the release and the pricing engine.",
      labelNames: ["version", "engine"],
      registers: [this.registry],
    }).set({ version: VERSION, engine: ENGINE }, 1);
    this.#total("graunt_cache_hits_total", "Answers found in a cache.", "cache", () => ({
      columns: cache.counts.hits,
      contents: catalog.counts.hits,
      responses: this.responses.hits,
    }));
    this.#total("graunt_cache_misses_total", "Answers that had to be built or loaded.", "cache", () => ({
      columns: cache.counts.builds,
      contents: catalog.counts.loads,
      responses: this.responses.misses,
    }));
    this.#total("graunt_sql_statements_total", "Statements sent to the database.", "pool", () => ({
      main: catalog.db.statements,
    }));
    this.#level("graunt_pool_connections", "Connections of the database pool.", () => ({
      open: pool.totalCount,
      idle: pool.idleCount,
      awaited: pool.waitingCount,
    }));
    this.#level("graunt_worker_jobs", "Heavy jobs.", () => ({ waiting: workers.waiting }));
    this.#level("graunt_quote_records", "Records on their way to a commit.", () => ({
      waiting: recordsWaiting(catalog),
    }));
  }

  #total(name: string, help: string, label: string, read: () => Record<string, number>): void {
    new Counter({
      name,
      help,
      labelNames: [label],
      registers: [this.registry],
      collect() {
        this.reset();
        for (const [value, count] of Object.entries(read())) this.inc({ [label]: value }, count);
      },
    });
  }

  #level(name: string, help: string, read: () => Record<string, number>): void {
    new Gauge({
      name,
      help,
      labelNames: ["state"],
      registers: [this.registry],
      collect() {
        for (const [state, count] of Object.entries(read())) this.set({ state }, count);
      },
    });
  }
}
