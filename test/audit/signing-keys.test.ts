import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { afterEach, expect, test } from "vitest";
import { newSigningKey, openNote, verifierKeyOf } from "../../src/audit/signed-note.js";
import { signersOf } from "../../src/catalog/log/log-signers.js";
import { packagePath } from "../../src/package.js";
import { graunt, scratch } from "../support/command.js";
import { newDatabase, sql } from "../support/database.js";
import { serve } from "../support/server.js";

const ORIGIN = "example.com/tariffs";
const [OLD, NEW, OTHER] = [ORIGIN, "example.com/2027", "other"].map((name) => newSigningKey(name));
const RELEASE = packagePath("test/fixtures/releases/7912f5c");
const running = [];

afterEach(() => Promise.all(running.splice(0).map((server) => server.close())));

/** A replica with a data folder of its own. */
async function replica(DATABASE_URL, keys = [], DATA_DIR = scratch()) {
  const server = await serve({ DATABASE_URL, DATA_DIR, LOG_SIGNING_KEY: keys.join(), VALUATION_THREADS: "0" });
  running.push(server);
  return server;
}

const keyFileIn = (folder) => join(folder, "log-signing-key");
const noteOf = async (server) => (await server.data("{ checkpoint { note } }")).checkpoint.note;
const knownTo = ({ server }) => signersOf(server.services.catalog);

/** The checkpoint's origin line, and those of the test's keys that have signed it. */
async function signing(server, keys = [OLD, NEW, OTHER]) {
  const note = await noteOf(server);
  return [note.split("\n")[0], ...keys.filter((key) => openNote(note, [verifierKeyOf(key)]))];
}

async function expectNoSigning(server, lackingKey) {
  const message = expect.stringContaining(verifierKeyOf(lackingKey));
  expect(await server.error("{ checkpoint { note } }")).toMatchObject({ code: "UNAVAILABLE", message });
  expect((await server.get("/checkpoint")).status).toBe(503);
}

async function databaseOfRelease() {
  const url = await newDatabase();
  await sql(url, gunzipSync(readFileSync(join(RELEASE, "database.sql.gz"))).toString());
  return url;
}

test("a lost key is not replaced until the operator says so, and the log keeps its origin and the lost public key", async () => {
  const [DATABASE_URL, DATA_DIR] = [await newDatabase(), scratch()];
  const first = await replica(DATABASE_URL, [], DATA_DIR);
  expect(first.logged.join()).not.toContain("A new signing key");
  const [origin] = await signing(first);
  const lost = readFileSync(keyFileIn(DATA_DIR), "utf8").trim();
  rmSync(keyFileIn(DATA_DIR));

  const keyless = await replica(DATABASE_URL, [], DATA_DIR);
  await expectNoSigning(keyless, lost);
  expect(keyless.logged.join()).toContain("graunt keys replace-signing");
  expect(existsSync(keyFileIn(DATA_DIR))).toBe(false);
  expect((await keyless.mutate("tablePublish", { key: "own", qx: [1] }, "created")).created).toBe(true);

  const replace = () => graunt(["keys", "replace-signing", "--reason", "The disk failed"], { DATABASE_URL, DATA_DIR });
  const { stdout } = await replace();
  const made = readFileSync(keyFileIn(DATA_DIR), "utf8").trim();
  expect(stdout).toContain(verifierKeyOf(made));
  expect(await replace()).toMatchObject({ code: 1, stderr: expect.stringContaining("already") });
  const mended = await replica(DATABASE_URL, [], DATA_DIR);
  expect(await signing(mended, [lost, made])).toEqual([origin, made]);
  expect((await knownTo(mended)).retiredKeys).toEqual([verifierKeyOf(lost)]);
  expect(
    (await mended.data("{ auditLog(first: 1, newestFirst: true) { nodes { action reason } } }")).auditLog.nodes,
  ).toEqual([{ action: "signingKey.set", reason: "The disk failed" }]);
  await expectNoSigning(first, made);
});

test("of replicas that start at once with different keys, or with none, exactly one signs", async () => {
  const url = await newDatabase();
  await Promise.all([[OLD], [OTHER], [], []].map((keys) => replica(url, keys)));
  const statuses = await Promise.all(running.map(async (server) => (await server.get("/checkpoint")).status));
  expect(statuses.sort()).toEqual([200, 503, 503, 503]);
});

test("a rotation keeps the origin, is not undone by a replica's earlier settings, and outlives a restore", async () => {
  const url = await newDatabase();
  const before = await replica(url, [OLD]);
  expect(await signing(before)).toEqual([ORIGIN, OLD]);

  const during = await replica(url, [NEW, OLD]);
  await expectNoSigning(before, NEW);
  await expectNoSigning(await replica(url, [OLD]), NEW);
  expect(await signing(during)).toEqual([ORIGIN, OLD, NEW]);

  const after = await replica(url, [NEW]);
  const stale = await replica(url, [NEW, OLD]);
  await expectNoSigning(await replica(url, [OTHER, OLD]), NEW);
  expect(await signing(after)).toEqual([ORIGIN, NEW]);
  expect([await noteOf(during), await noteOf(stale)]).toEqual(Array(2).fill(await noteOf(after)));

  const [archive, DATABASE_URL] = [join(scratch(), "backup.jsonl"), await newDatabase()];
  expect((await graunt(["backup", archive], { DATABASE_URL: url })).code).toBe(0);
  expect((await graunt(["restore", archive], { DATABASE_URL })).code).toBe(0);
  const keyless = await replica(DATABASE_URL);
  for (const server of [before, keyless])
    expect(await knownTo(server)).toEqual({
      origin: ORIGIN,
      verifierKeys: [verifierKeyOf(NEW)],
      retiredKeys: [verifierKeyOf(OLD)],
    });
  expect(await noteOf(await replica(DATABASE_URL, [NEW]))).toBe(await noteOf(after));
});

test("a server that has the log's key in its data folder moves the log to the key of its setting", async () => {
  const [url, folder] = [await newDatabase(), scratch()];
  writeFileSync(keyFileIn(folder), `${OLD}\n`);
  await replica(url, [], folder);
  expect(await signing(await replica(url, [NEW], folder))).toEqual([ORIGIN, NEW]);
  await expectNoSigning(await replica(url, [], folder), NEW);
});

test("a database of release 7912f5c keeps the origin that its first key gave it, and the log that was signed", async () => {
  const { checkpoint: note } = JSON.parse(readFileSync(join(RELEASE, "proof.json"), "utf8"));
  const [origin] = note.split("\n");
  // The release's private key is no fixture, so a key of the same name stands in for it.
  const [url, own] = [await databaseOfRelease(), newSigningKey(origin)];
  expect(await signing(await replica(url, [own, OLD]), [own, OLD])).toEqual([origin, own, OLD]);
  expect(await signing(await replica(url, [NEW, own]), [own, OLD, NEW])).toEqual([origin, own, NEW]);

  const file = join(scratch(), "note");
  writeFileSync(file, note);
  const key = readFileSync(join(RELEASE, "key.txt"), "utf8").trim();
  expect(await graunt(["verify", "--note", file, "--key", key], { DATABASE_URL: url })).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("that the checkpoint signs"),
  });
});

test("a key that is made for an earlier release's log is announced, and the earlier key and origin can be put back", async () => {
  const DATABASE_URL = await databaseOfRelease();
  expect((await replica(DATABASE_URL)).logged.join()).toContain("A new signing key was made");
  const replace = (origin) =>
    graunt(["keys", "replace-signing", "--reason", "Found again", "--origin", origin], {
      DATABASE_URL,
      LOG_SIGNING_KEY: OLD,
    });
  expect(await replace("two\nlines")).toMatchObject({ code: 1, stderr: expect.stringContaining("no space") });
  expect((await replace(ORIGIN)).code).toBe(0);
  expect(await signing(await replica(DATABASE_URL, [OLD]))).toEqual([ORIGIN, OLD]);
});
