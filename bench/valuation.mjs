import { execFileSync, spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { Reader } from "../dist/catalog/reader.js";
import { ColumnCache } from "../dist/core.js";
import { BookValuer } from "../dist/projection/book/value-batch.js";
import { openStorage } from "../dist/server/storage/storage.js";
import { loadRequest, pinRequest } from "../dist/valuation/request.js";
import { bareLoop, deathRate, LAPSES, madeUpBook, SPOTS } from "./bare-projection.mjs";
import {
  compare,
  KEY,
  latencies,
  MAIN,
  medianTime,
  nextQuote,
  peakMegabytes,
  post,
  quantile,
  range,
  scratch,
  startServer,
} from "./harness.mjs";

const DATE = "2026-12-31";
const request = (book) => ({
  portfolio: { key: book },
  assumptions: { key: "bench" },
  date: DATE,
  idempotencyKey: randomUUID(),
});

async function mutate(url, name, type, input, selection = "__typename") {
  const query = `mutation ($input: ${type}!) { result: ${name}(input: $input) { ${selection} } }`;
  return JSON.parse(await post(url, JSON.stringify({ query, variables: { input } }), true)).data.result;
}

async function publishBasis(url) {
  const publish = (name, type, input) => mutate(url, name, type, { reason: "Benchmark", ...input });
  const table = (key, kind, cells) => publish("tablePublish", "TablePublishInput", { key, kind, cells });
  const byDuration = (values) => values.map((value, index) => ({ duration: index + 1, value: String(value) }));
  await table("select", "MORTALITY", [
    ...range(20, 59).flatMap((age) =>
      range(0, 4).map((year) => ({ age, duration: year + 1, value: String(deathRate(age, year)) })),
    ),
    ...range(25, 100).map((age) => ({ age, value: String(deathRate(age - 5, 5)) })),
  ]);
  await table("lapses", "LAPSE", byDuration(LAPSES));
  await table("curve", "YIELD", byDuration(SPOTS));
  await publish("productPublish", "ProductPublishInput", {
    key: "term",
    effectiveFrom: "2020-01-01",
    tables: [{ role: "mortality", table: { key: "select" } }],
    planTerms: {
      interest: "0.01",
      minTerm: 10,
      maxTerm: 20,
      frequencies: [{ frequency: 12 }],
      covers: [{ key: "death", pays: "DEATH" }],
    },
  });
  await publish("assumptionSetPublish", "AssumptionSetPublishInput", {
    ...{ key: "bench", lapse: { key: "lapses" }, curve: { key: "curve" }, curveRule: "STEPPED", claimsAt: "START" },
    ...{ commission: [1, 0], acquisitionExpense: 300, maintenanceExpense: 60, expenseInflation: "0.01" },
  });
}

/** Returns the seconds until `graunt value` has imported it, and the command's peak memory by then. */
async function importBook(url, folder, key, columns) {
  const file = join(folder, `${key}.csv`);
  const names = Object.keys(columns);
  writeFileSync(
    file,
    [names.join(), ...columns.id.map((_, row) => names.map((name) => columns[name][row]).join())].join("\n"),
  );
  const start = performance.now();
  const flags = [
    "--product",
    "term",
    "--assumptions",
    "bench",
    "--date",
    DATE,
    "--url",
    url,
    "-o",
    join(folder, "out.xlsx"),
  ];
  const child = spawn(process.execPath, [MAIN, "value", file, ...flags], {
    env: { GRAUNT_KEY: KEY },
    stdio: ["ignore", "pipe", "inherit"],
  });
  const ended = once(child, "exit");
  await Promise.race([once(child.stdout, "data"), ended]);
  const figures = { seconds: (performance.now() - start) / 1000, megabytes: peakMegabytes(child.pid) };
  const [code] = await ended;
  if (code !== 0) throw new Error(`graunt value ended with ${code}`);
  return figures;
}

const hashes = new Map();

/** Milliseconds from valuationStart to DONE. Every run of a book must give one hash. */
async function timedRun(url, book) {
  const start = performance.now();
  const { id } = await mutate(url, "valuationStart", "ValuationInput", request(book), "id");
  for (;;) {
    const { status, hash } = JSON.parse(
      await post(url, JSON.stringify({ query: `{ valuation(id: "${id}") { status hash } }` }), true),
    ).data.valuation;
    if (status === "DONE" && hash === (hashes.get(book) ?? hash))
      return hashes.set(book, hash) && performance.now() - start;
    if (status !== "QUEUED" && status !== "RUNNING") throw new Error(`The run is ${status}, with the hash ${hash}`);
    await sleep(50);
  }
}

const BARE = fileURLToPath(new URL("time-bare-projection.mjs", import.meta.url));
const bareTime = (inForce) => Number(execFileSync(process.execPath, [BARE, inForce]));

async function projection(dataDir, name, target, inForce) {
  const book = madeUpBook(10_000, inForce);
  const storage = await openStorage({ dataDir });
  const reader = new Reader(storage.catalog);
  const { setup } = await loadRequest(reader, await pinRequest(reader, request("hundred-thousand")));
  await storage.close();
  const columns = { ...book, product: book.id.map(() => "term"), productVersion: book.id.map(() => "1") };
  const [cache, bare] = [new ColumnCache(), bareLoop(book)];
  const valuer = new BookValuer(setup, cache);
  const { premiums, benefits, expenses, commissions } = valuer.value(columns).sums.scenarios[0].presentValues;
  const gap = premiums - benefits - expenses - commissions - bare().net;
  if (Math.abs(gap) > 0.005) throw new Error(`The projection and the bare loop differ by ${gap}`);
  await compare(
    name,
    target,
    "ms",
    () => medianTime(() => valuer.value(columns), 15),
    () => bareTime(inForce),
  );
}

async function withWorkers(dataDir, count, work) {
  const env = { DATA_DIR: dataDir, VALUATION_THREADS: "1" };
  const workers = range(1, count).map(() =>
    spawn(process.execPath, [MAIN, "worker"], { env, stdio: ["ignore", "pipe", "inherit"] }),
  );
  await Promise.all(workers.map(({ stdout }) => once(stdout, "data")));
  try {
    return await work();
  } finally {
    await Promise.all(workers.map((child) => child.kill() && once(child, "exit")));
  }
}

export async function valuation() {
  const dataDir = scratch();
  const onServer = async (work, settings) => {
    const server = await startServer(dataDir, settings);
    return work(server).finally(() => server.stop());
  };
  await onServer(async ({ url }) => {
    await publishBasis(url);
    await importBook(url, dataDir, "hundred-thousand", madeUpBook(100_000, true));
    const { seconds, megabytes } = await importBook(url, dataDir, "million", madeUpBook(1_000_000, true));
    console.log(
      `| The import of a million policies by \`graunt value\` | ${seconds.toFixed(1)} s, ${megabytes} MB | | |`,
    );
    await projection(dataDir, "The projection of 10,000 new policies, beside the bare loop", "at most 3", false);
    await projection(dataDir, "The same for 10,000 in force, few of them alike", "", true);

    const million = () => timedRun(url, "million");
    await compare(
      "A million policies to DONE, beside 100 times the bare loop on new ones",
      "at most 10",
      "ms",
      million,
      () => 100 * bareTime(false),
    );
    await compare(
      "That run, beside one of 100,000",
      "at most 11",
      "ms",
      million,
      () => timedRun(url, "hundred-thousand"),
      3,
    );
    const slowest = async (seconds) => quantile(await latencies(() => post(url, nextQuote()), seconds), 0.99);
    const duringRun = async () => {
      const [run, times] = [{ done: false }, []];
      const running = million().then(() => Object.assign(run, { done: true }));
      while (!run.done) times.push(...(await latencies(() => post(url, nextQuote()), 0.1)));
      await running;
      return quantile(times, 0.99);
    };
    await compare(
      "A quote's 99th percentile during that run, beside quiet",
      "at most 5",
      "ms",
      duringRun,
      () => slowest(4),
      3,
    );
  });
  const peakOf = (book) => () => onServer(async ({ url, pid }) => (await timedRun(url, book)) && peakMegabytes(pid));
  await compare(
    "A new server's peak memory through that run, beside one of 100,000",
    "at most 1.3",
    "MB",
    peakOf("million"),
    peakOf("hundred-thousand"),
    3,
  );
  await onServer(
    ({ url }) => {
      const on = (count) => () => withWorkers(dataDir, count, () => timedRun(url, "million"));
      return compare("That run on one new worker process, beside two", "", "ms", on(1), on(2), 3);
    },
    { VALUATION_THREADS: "0" },
  );
  rmSync(dataDir, { recursive: true });
}
