import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { Readable } from "node:stream";
import { openStorage } from "../dist/server/storage/storage.js";
import {
  compare,
  KEY,
  MAIN,
  median,
  nextQuote,
  peakMegabytes,
  post,
  range,
  rate,
  scratch,
  startServer,
  withServer,
} from "./harness.mjs";

const RECORD = "mutation ($input: QuoteRecordInput!) { quoteRecord(input: $input) { id } }";
const NEW_KEY = 'mutation { apiKeyCreate(input: { name: "shop", roles: [QUOTER] }) { secret } }';

/** Makes requests that each record another reference, on one of a thousand different receipts. */
async function recordBodies(url) {
  const receipts = [];
  for (const _ of range(1, 1000))
    receipts.push(
      JSON.parse(await post(url, nextQuote().replace("instalment", "receipt"))).data.wholeLifeQuote.receipt,
    );
  let count = 0;
  return () => {
    const reference = `P${++count}`;
    return JSON.stringify({
      query: RECORD,
      variables: { input: { receipt: receipts[count % 1000], reference, idempotencyKey: reference } },
    });
  };
}

export const records = () =>
  withServer(async ({ url }) => {
    const next = await recordBodies(url);
    const by = (connections, key) => () => rate(url, next, { connections, key });
    await compare("Records stored by 32 clients, beside 1", "", "a second", by(32, KEY), by(1, KEY));
    const { secret } = JSON.parse(await post(url, JSON.stringify({ query: NEW_KEY }), true)).data.apiKeyCreate;
    await compare("The same with a stored key", "", "a second", by(32, secret), by(1, secret));
  });

/** Stores records until the server has had `count` more. */
async function storeRecords(url, next, count) {
  let left = count;
  await Promise.all(
    range(1, 100).map(async () => {
      while (left-- > 0) await post(url, next(), true);
    }),
  );
}

export async function restore() {
  const [source, folder] = [scratch(), scratch()];
  const server = await startServer(source);
  const next = await recordBodies(server.url);
  await storeRecords(server.url, next, 100_000);
  const seconds = (...args) => {
    const start = performance.now();
    execFileSync(process.execPath, [MAIN, ...args]);
    return (performance.now() - start) / 1000;
  };
  const [file, target] = [join(folder, "history.jsonl.gz"), join(folder, "restored")];
  const backup = () => seconds("backup", file, "--data-dir", source);
  backup();
  const restored = () => {
    rmSync(target, { recursive: true, force: true });
    return seconds("restore", file, "--data-dir", target);
  };
  await compare("`restore` of 100,000 records, beside their `backup`", "at most 2", "s", restored, backup, 3);
  console.log(`| \`verify\` of them, with replay | ${seconds("verify", file).toFixed(1)} s | | |`);
  await server.stop();
  for (const each of [source, folder]) rmSync(each, { recursive: true });
}

const COUNT = '{ quoteRecords(product: "vitality", onTariff: true, first: 1) { totalCount } }';

async function timedCount(url) {
  const start = performance.now();
  const { totalCount } = JSON.parse(await post(url, JSON.stringify({ query: COUNT }), true)).data.quoteRecords;
  return { totalCount, ms: performance.now() - start };
}

async function timedCsv(url) {
  const start = performance.now();
  const { body } = await fetch(`${url}/export/records.csv`, { headers: { authorization: `Bearer ${KEY}` } });
  let [rows, onTariff] = [-1, 0];
  for await (const line of createInterface({ input: Readable.fromWeb(body), crlfDelay: Infinity })) {
    rows++;
    if (line.split(",", 7)[6] === "true") onTariff++;
  }
  return { rows, onTariff, seconds: (performance.now() - start) / 1000 };
}

/** Each on a new server, whose peak memory is then that of the download. */
async function auditFigures(dataDir, stored, label) {
  const { url, pid, stop } = await startServer(dataDir);
  try {
    const counts = [];
    for (const _ of range(0, 5)) counts.push(await timedCount(url));
    const { rows, onTariff, seconds } = await timedCsv(url);
    if (rows !== stored || onTariff !== counts[0].totalCount)
      throw new Error(
        `Of ${stored} records the CSV has ${rows}, with ${onTariff} on tariff beside a count of ${counts[0].totalCount}`,
      );
    const ms = median(counts.slice(1).map((count) => count.ms));
    console.log(`| The count of ${label} by \`product\` and \`onTariff\` | ${ms.toFixed(0)} ms | | |`);
    console.log(`| The CSV of ${label} | ${seconds.toFixed(1)} s, peak memory ${peakMegabytes(pid)} MB | | |`);
  } finally {
    await stop();
  }
}

/** Leaves the records as earlier releases stored them. The scratch database no longer verifies after this. */
async function dropVerdicts(dataDir) {
  const storage = await openStorage({ dataDir });
  for (const statement of [
    "ALTER TABLE quote_record DISABLE TRIGGER immutable",
    "UPDATE quote_record SET verdict = NULL",
    "VACUUM ANALYZE",
  ])
    await storage.catalog.db.pool.query(statement);
  await storage.close();
}

export async function audit() {
  const dataDir = scratch();
  let [stored, next] = [0];
  for (const total of [20_000, 100_000]) {
    const server = await startServer(dataDir);
    next ??= await recordBodies(server.url);
    await storeRecords(server.url, next, total - stored);
    await server.stop();
    stored = total;
    await auditFigures(dataDir, stored, `${stored.toLocaleString("en")} records`);
  }
  await dropVerdicts(dataDir);
  await auditFigures(dataDir, stored, "as many records with no verdict");
  rmSync(dataDir, { recursive: true });
}
