import { execFileSync } from "node:child_process";
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { MAIN, nextQuote, post, range, scratch, seeded, startServer } from "./harness.mjs";

const KILLS = 100;
const ask = async (url, query, variables) =>
  JSON.parse(await post(url, JSON.stringify({ query, variables }), true)).data;

async function storedEntries(url) {
  const entries = [];
  for (let after = null, more = true; more; ) {
    const { auditLog } = await ask(
      url,
      "query ($after: String) { auditLog(first: 1000, after: $after) { nodes { subject } pageInfo { endCursor hasNextPage } } }",
      { after },
    );
    entries.push(...auditLog.nodes.map(({ subject }) => subject.id ?? `${subject.version} ${subject.hash}`));
    ({ endCursor: after, hasNextPage: more } = auditLog.pageInfo);
  }
  return new Set(entries);
}

/** SIGKILL amid eight writers, in turn for the server, for its PostgreSQL and for both. */
export async function kills() {
  const dataDir = scratch();
  const random = seeded(1);
  const acknowledged = [];
  let count = 0;
  for (const round of range(1, KILLS)) {
    const { url, stop } = await startServer(dataDir);
    const { receipt } = JSON.parse(await post(url, nextQuote().replace("instalment", "receipt"))).data.wholeLifeQuote;
    const record = async (reference) =>
      (
        await ask(url, "mutation ($input: QuoteRecordInput!) { quoteRecord(input: $input) { id } }", {
          input: { receipt, reference, idempotencyKey: reference },
        })
      ).quoteRecord.id;
    const publish = async (n) => {
      const input = { key: "killed", reason: "Benchmark", qx: Array(100).fill(`${n}e-7`) };
      const { table } = (
        await ask(
          url,
          "mutation ($input: TablePublishInput!) { tablePublish(input: $input) { table { version hash } } }",
          { input },
        )
      ).tablePublish;
      return `${table.version} ${table.hash}`;
    };
    const end = performance.now() + 10_000;
    const writers = Promise.allSettled(
      range(1, 8).map(async (writer) => {
        while (performance.now() < end)
          acknowledged.push(await (writer === 1 ? publish(++count) : record(`P${++count}`)));
      }),
    );
    for (const before = acknowledged.length; acknowledged.length < before + 10; await sleep(2))
      if (performance.now() > end) throw new Error(`Nothing is written: ${(await writers)[0].reason}`);
    await sleep(random() * 100);

    const postgres = Number.parseInt(readFileSync(join(dataDir, "postgres/postmaster.pid"), "utf8"), 10);
    if (round % 3 !== 0) process.kill(postgres, "SIGKILL");
    if (round % 3 === 1) await sleep(100);
    await Promise.all([stop("SIGKILL"), writers]);
  }

  const { url, stop } = await startServer(dataDir);
  const stored = await storedEntries(url).finally(stop);
  execFileSync(process.execPath, [MAIN, "verify", "--data-dir", dataDir]);
  rmSync(dataDir, { recursive: true });
  const lost = acknowledged.filter((name) => !stored.has(name)).length;
  console.log(
    `| ${KILLS} kills amid writes | ${lost} of ${acknowledged.length} acknowledged writes lost; the history verifies | | none lost |`,
  );
  if (lost > 0) process.exitCode = 1;
}
