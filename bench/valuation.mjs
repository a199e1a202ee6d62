import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { Reader } from "../dist/catalog/reader.js";
import { ColumnCache } from "../dist/core.js";
import { BookValuer } from "../dist/projection/book/value-batch.js";
import { openStorage } from "../dist/server/storage/storage.js";
import { loadRequest, pinRequest } from "../dist/valuation/request.js";
import { bareLoop, madeUpBook } from "./bare-projection.mjs";
import { bookFile, publishBasis, request, timedRun, valueFile } from "./books.mjs";
import {
  compare,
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
    await valueFile(url, bookFile(dataDir, "hundred-thousand", madeUpBook(100_000, true)), "--product", "term");
    const file = bookFile(dataDir, "million", madeUpBook(1_000_000, true));
    const { importSeconds, megabytes } = await valueFile(url, file, "--product", "term");
    console.log(
      `| The import of a million policies by \`graunt value\` | ${importSeconds.toFixed(1)} s, ${megabytes} MB | | |`,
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
