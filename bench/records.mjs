import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { compare, KEY, MAIN, nextQuote, post, range, rate, scratch, startServer, withServer } from "./harness.mjs";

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
    await compare("Records stored by 32 clients, beside 1", "at least 8", "a second", by(32, KEY), by(1, KEY));
    const { secret } = JSON.parse(await post(url, JSON.stringify({ query: NEW_KEY }), true)).data.apiKeyCreate;
    await compare("The same with a stored key", "at least 8", "a second", by(32, secret), by(1, secret));
  });

export async function restore() {
  const [source, folder] = [scratch(), scratch()];
  const server = await startServer(source);
  const next = await recordBodies(server.url);
  let left = 100_000;
  await Promise.all(
    range(1, 100).map(async () => {
      while (left-- > 0) await post(server.url, next(), true);
    }),
  );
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
