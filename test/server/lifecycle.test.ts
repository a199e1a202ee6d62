import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { packagePath } from "../../src/package.js";
import { POLICY } from "../support/client.js";
import { graunt, scratch, spawnServer } from "../support/command.js";
import { text } from "../support/data.js";

// The scratch folder has mode 0700, which matters where the tests run as root.
const DATA_DIR = join(scratch(), "data folder");
const pidFile = join(DATA_DIR, "postgres", "postmaster.pid");
const postgresPid = () => Number.parseInt(readFileSync(pidFile, "utf8"), 10);
const oneLine = (words) => ({
  code: 1,
  stderr: expect.stringMatching(new RegExp(`^graunt: [^\\n]*${words}[^\\n]*\\n$`)),
});

test("a pid file that a kill left empty stops no start", async () => {
  const own = join(scratch(), "data");
  await (await spawnServer({ DATA_DIR: own })).stop();
  writeFileSync(join(own, "postgres", "postmaster.pid"), "");
  const server = await spawnServer({ DATA_DIR: own });
  expect((await server.query("wholeLifeQuote", POLICY, "instalment")).instalment).toBe("7925.53");
  await server.stop();
});

test("the first start shows its admin key once, and keeps it out of the log", async () => {
  const first = await spawnServer({ DATA_DIR, ADMIN_KEY: "" });
  await expect.poll(() => first.output.stderr).toMatch(/graunt_\S+/);
  const [key] = /graunt_\S+/.exec(first.output.stderr);
  expect((await first.as(key).mutate("tablePublish", { key: "kept", qx: [1] }, "created")).created).toBe(true);
  const { code, stdout } = await first.stop("SIGINT");
  expect([
    code,
    stdout.includes(key),
    existsSync(pidFile),
    statSync(join(DATA_DIR, "database-password")).mode & 0o777,
  ]).toEqual([0, false, false, 0o600]);
  for (const line of stdout.trim().split("\n")) expect(JSON.parse(line)).toHaveProperty("msg");

  const second = await spawnServer({ DATA_DIR, ADMIN_KEY: "" });
  expect((await second.as(key).data('{ table(key: "kept") { author } }')).table.author).toBe("first-admin");
  expect((await second.stop()).stderr).toBe("");
});

test("a port in use, a second server on the folder, a missing database and a bad setting each get one line", async () => {
  const api = await spawnServer({ DATA_DIR });
  expect(await graunt(["serve", "--port", new URL(api.url).port, "--data-dir", scratch()])).toMatchObject(
    oneLine("already in use"),
  );
  expect(await graunt(["serve"], { PORT: "0", DATA_DIR })).toMatchObject(oneLine("already running"));
  expect((await api.get("/readyz")).status).toBe(200);
  const { port } = new URL(api.url);
  await api.stop();

  const unreachable = await graunt([
    "serve",
    "--port",
    "0",
    "--database-url",
    `postgresql://me:hunter2@127.0.0.1:${port}/x`,
  ]);
  expect(unreachable).toMatchObject(oneLine("cannot be used"));
  expect(unreachable.stderr).not.toContain("hunter2");
  expect(await graunt(["serve"], { PORT: "http" })).toMatchObject(oneLine("PORT must be"));
  expect(await graunt(["verify", "--data-dir", join(DATA_DIR, "typo")])).toMatchObject(oneLine("no database"));
});

test("variables that are meant for another PostgreSQL do not reach the embedded one", async () => {
  const api = await spawnServer({
    DATA_DIR: scratch(),
    PGSSLMODE: "verify-full",
    PGSSLROOTCERT: "/no/such/file",
    PGSSLNEGOTIATION: "direct",
    PGOPTIONS: "-c default_transaction_read_only=on",
    PGDATESTYLE: "nonsense",
    PGTZ: "Nowhere/Land",
    PGDATABASE: "other",
    PGPASSWORD: "other",
  });
  expect((await api.mutate("tablePublish", { key: "own", qx: [1] }, "created")).created).toBe(true);
  await api.stop();
});

test("a data folder of another PostgreSQL major gets the remedy", async () => {
  const file = join(DATA_DIR, "postgres", "PG_VERSION");
  const own = readFileSync(file);
  writeFileSync(file, "16\n");
  const refused = await graunt(["serve"], { PORT: "0", DATA_DIR });
  writeFileSync(file, own);
  expect(refused).toMatchObject(oneLine("PostgreSQL 16.*graunt backup.*graunt restore"));
});

test("a short ADMIN_KEY gets a warning, at any log level", async () => {
  const api = await spawnServer({ DATA_DIR, ADMIN_KEY: "hunter2", LOG_LEVEL: "error" });
  expect((await api.stop()).stdout).toMatch(/ADMIN_KEY has fewer than/);
});

test("SIGTERM finishes the request under way, then stops the database", async () => {
  const api = await spawnServer({ DATA_DIR });
  const body = JSON.stringify({
    query: "query ($p: WholeLifeInput!) { wholeLifeQuote(input: $p) { instalment } }",
    variables: { p: POLICY },
  });
  const slow = request(`${api.url}/graphql`, {
    method: "POST",
    headers: { "content-type": "application/json", expect: "100-continue" },
  });
  const reply = new Promise((resolve) => slow.on("response", (response) => resolve(response.toArray())));
  await new Promise((resolve) => slow.on("continue", resolve).flushHeaders());
  const ended = api.stop();
  await expect.poll(() => api.output.stdout).toContain("Stopping");
  slow.end(body);
  expect(String(await reply)).toContain("7925.53");
  expect([(await ended).code, existsSync(pidFile)]).toEqual([0, false]);
});

test("SIGTERM to `npm start` stops the server and its database too", async () => {
  const npm = spawn("npm", ["start", "--ignore-scripts"], {
    cwd: packagePath("."),
    env: { PATH: process.env.PATH, HOME: process.env.HOME, PORT: "0", DATA_DIR },
  });
  let output = "";
  npm.stdout.on("data", (chunk) => {
    output += chunk;
  });
  await expect.poll(() => output).toContain("ready at");
  npm.kill("SIGTERM");
  // The server holds the pipe open until it has ended itself.
  await once(npm.stdout, "close");
  expect([existsSync(pidFile), output.includes("Stopping")]).toEqual([false, true]);
});

test("the embedded database is started again when it dies", async () => {
  const api = await spawnServer({ DATA_DIR });
  const pid = postgresPid();
  process.kill(pid, "SIGKILL");
  await expect.poll(() => api.output.stdout).toContain("is back");
  expect(postgresPid()).not.toBe(pid);
  expect((await api.mutate("tablePublish", { key: "after-a-crash", qx: [1] }, "created")).created).toBe(true);
  await api.stop();
});

test("after kill -9 amid writes, every acknowledged write is there and the history verifies", async () => {
  const acknowledged = { versions: new Map(), records: [] };
  let count = 0;
  for (let round = 0; round < 4; round++) {
    const api = await spawnServer({ DATA_DIR });
    const { receipt } = await api.query("wholeLifeQuote", POLICY, "receipt");
    const target = acknowledged.records.length + 6;
    const writer = async () => {
      for (let writes = 0; writes < 200; writes++) {
        const reference = `policy ${++count}`;
        const { table } = await api.mutate(
          "tablePublish",
          { key: "crashing", qx: Array(100).fill(`${count}e-6`) },
          "table { version hash }",
        );
        acknowledged.versions.set(table.version, table.hash);
        await api.mutate("quoteRecord", { receipt, reference, idempotencyKey: reference });
        acknowledged.records.push(reference);
      }
    };
    const writers = Promise.allSettled(Array.from({ length: 6 }, writer));
    await expect.poll(() => acknowledged.records.length, { interval: 5 }).toBeGreaterThan(target);
    await sleep(round * 7);
    const pid = postgresPid();
    api.child.kill("SIGKILL");
    // In every other round the database dies too. In the others it lives on, and must be adopted.
    if (round % 2) process.kill(pid, "SIGKILL");
    await Promise.all([writers, api.ended]);
  }

  const api = await spawnServer({ DATA_DIR });
  const { table, quoteRecords } = await api.data(
    '{ table(key: "crashing") { versions { hash cells { age } } } quoteRecords(first: 1000) { nodes { reference } } }',
  );
  for (const [version, hash] of acknowledged.versions) expect(table.versions[version - 1].hash).toBe(hash);
  expect(new Set(table.versions.map(({ cells }) => cells.length))).toEqual(new Set([100]));
  expect(quoteRecords.nodes.map(({ reference }) => reference)).toEqual(expect.arrayContaining(acknowledged.records));
  expect((await graunt(["verify"], { DATA_DIR })).code).toBe(0);
  await api.stop();
  expect([(await graunt(["verify"], { DATA_DIR })).code, existsSync(pidFile)]).toEqual([0, false]);
}, 300_000);

test("--help lists the commands, and --version is the package's", async () => {
  expect((await graunt(["--help"])).stdout).toMatch(/serve[\s\S]*import[\s\S]*backup[\s\S]*keys/);
  expect((await graunt(["--version"])).stdout.trim()).toBe(JSON.parse(text("package.json")).version);
});
