import { createHash, createPublicKey, verify } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { newSigningKey, openNote, signNote, verifierKeyOf } from "../../src/audit/signed-note.js";
import {
  consistencySpans,
  inclusionSpans,
  leafHash,
  provesConsistency,
  provesInclusion,
  rootOf,
} from "../../src/catalog/log/merkle.js";
import { packagePath } from "../../src/package.js";
import { ADMIN_KEY } from "../support/client.js";
import { graunt, scratch } from "../support/command.js";
import { newDatabase } from "../support/database.js";
import { flat, loadingSet, priceOf, record, termPlan } from "../support/review.js";
import { serve, useServer } from "../support/server.js";

const SIGNING_KEY = newSigningKey("example.com/tariffs");
const PUBLIC_KEY = verifierKeyOf(SIGNING_KEY);
const api = useServer({ LOG_SIGNING_KEY: SIGNING_KEY });

const sha = (...parts) =>
  createHash("sha256")
    .update(Buffer.concat(parts.map((part) => Buffer.from(part))))
    .digest();

/** RFC 6962's root by another way: pair the nodes level by level, and carry an odd one up. */
function plainRoot(texts) {
  let level = texts.map((text) => sha([0], text));
  while (level.length > 1)
    level = level.flatMap((hash, index, all) =>
      index % 2 ? [] : all[index + 1] ? sha([1], hash, all[index + 1]) : hash,
    );
  return level[0];
}

beforeAll(async () => {
  await api.mutate("tablePublish", flat("basis", "0.004"));
  await api.mutate("loadingSetPublish", loadingSet("costs", "0.2"));
  await api.mutate("productPublish", termPlan("term", "basis", "costs"));
  const { receipt } = await priceOf(api, "term");
  for (let start = 0; start < 600; start += 50)
    await Promise.all(
      Array.from({ length: 50 }, (_, n) =>
        api.mutate("quoteRecord", { receipt, reference: `P-${start + n}`, idempotencyKey: `P-${start + n}` }),
      ),
    );
});

// From the test data of transparency-dev/merkle, and the audit path of RFC 6962, section 2.1.3.
test("the published tree of eight leaves has its root and its proofs", () => {
  const leaves = ["", "00", "10", "2021", "3031", "40414243", "5051525354555657", "606162636465666768696a6b6c6d6e6f"];
  const hashOf = (span) =>
    rootOf(span, ([from, to]) => (to - from === 1 ? leafHash(Buffer.from(leaves[from], "hex")) : undefined)).toString(
      "base64",
    );
  expect(hashOf([0, 8])).toBe("XcnaeacGWamtVZy3Ad7ZoqudgjqtL0lgz+Nw7/RgQyg=");
  expect(inclusionSpans(3, 7)).toEqual([
    [2, 3],
    [0, 2],
    [4, 7],
  ]);
  expect(consistencySpans(1, 8).map(hashOf)).toEqual([
    "lqKW0iTyhcZ77pPDD4owkVfw2qNdxbh+QQt4YwoJz8c=",
    "Xwg/ChozygdqlSeYMlgNs+DvRYS9/x9UyKNg9Q3jAx4=",
    "a0eq8p7jwq+a+Im8H7klTavTEXfxYjLdaqsDXKOb9uQ=",
  ]);
});

test("a note is signed as Go's sumdb/note signs it, and any change to it is refused", () => {
  const key = newSigningKey(
    "example.com/log",
    Buffer.from("2c12606d89753c08a2309a1dcabfff9c7cf667e14ca69a471ef25b2112c1b1d5", "hex"),
  );
  const text = "example.com/log\n8\nXcnaeacGWamtVZy3Ad7ZoqudgjqtL0lgz+Nw7/RgQyg=\n";
  const note = `${text}\n— example.com/log b4wXP57pZp5QVMBNdOPTajVmKJ4Df46tFXWRDv/99mRie2Ogp3xs02+QOd67nuuHjVGH+Rhl5G3xkU7vO5TlzCDA+Q8=\n`;
  const own = "example.com/log+6f8c173f+AQPNw9eLctMqKEn7+fisUPjtBEPjTfuasUxJaT6Uc5V7";
  expect([verifierKeyOf(key), signNote(text, [key])]).toEqual([own, note]);
  expect(openNote(signNote(text, [SIGNING_KEY, key]), [own])).toBe(text);
  for (const changed of [
    note.replace("\n8", "\n9"),
    note.replace("—", "-"),
    note.trimEnd(),
    note.replaceAll("\n", "\r\n"),
    signNote(text, [SIGNING_KEY]),
  ])
    expect(openNote(changed, [own])).toBeUndefined();
});

test("the checkpoint signs the root of all entries, and proofs hold on both sides of each 256", async () => {
  const entries = (await api.sql("SELECT canonical FROM audit_entry ORDER BY position")).map(
    ({ canonical }) => canonical,
  );
  const headOf = (size) => ({ size, root: plainRoot(entries.slice(0, size)) });
  const [text, line] = (await (await api.as(null).get("/checkpoint")).text()).split("\n\n");
  expect(text).toBe(`example.com/tariffs\n${entries.length}\n${headOf(entries.length).root.toString("base64")}`);
  const x = Buffer.from(PUBLIC_KEY.slice(-44), "base64").subarray(1).toString("base64url");
  const key = createPublicKey({ key: { kty: "OKP", crv: "Ed25519", x }, format: "jwk" });
  expect(verify(null, Buffer.from(`${text}\n`), key, Buffer.from(line.split(" ")[2], "base64").subarray(4))).toBe(true);

  const edges = [1, 2, 255, 256, 257, 512, 513, entries.length];
  for (const size of edges)
    for (const low of edges.filter((each) => each <= size)) {
      const proofs = await api.data(
        `{ inclusionProof(position: ${low}, size: ${size}) consistencyProof(from: ${low}, to: ${size}) }`,
      );
      const [within, between] = Object.values(proofs).map((proof) => proof.map((hash) => Buffer.from(hash, "hex")));
      expect(provesInclusion(sha([0], entries[low - 1]), low - 1, size, within, headOf(size).root)).toBe(true);
      expect(provesInclusion(sha([0], "other"), low - 1, size, within, headOf(size).root)).toBe(false);
      expect(provesConsistency(headOf(low), headOf(size), between)).toBe(true);
      expect(provesConsistency({ size: low, root: sha("other") }, headOf(size), between)).toBe(false);
    }
  expect((await api.error(`{ inclusionProof(position: 1, size: ${entries.length + 1}) }`)).code).toBe("BAD_USER_INPUT");
});

test("a proof is checked and priced offline with the public key alone, and no part of it can be changed", async () => {
  const file = join(scratch(), "proof.json");
  expect((await graunt(["prove", "P-300", "-o", file, "--url", api.url], { ADMIN_KEY })).code).toBe(0);
  const text = readFileSync(file, "utf8");
  const check = (content, key = PUBLIC_KEY) => {
    writeFileSync(file, content);
    return graunt(["verify", file, "--key", key]);
  };
  for (const saved of [text, Buffer.from(`\ufeff${text}`, "utf16le")])
    expect(await check(saved)).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/"P-300".*prices the same again.*500\.00/s),
    });
  expect((await check(text, verifierKeyOf(newSigningKey("example.com/tariffs")))).stderr).toContain(
    "not signed by that key",
  );
  for (const [from, to] of [
    ["P-300", "P-301"],
    ["0.004", "0.003"],
    ["g1.e", "g1.f"],
  ])
    expect((await check(text.replace(from, to))).stderr, from).toContain("The proof fails");
  expect((await api.as(null).get("/proof?reference=P-300")).status).toBe(401);
});

test("watch follows a log through a restore and a new key, and fails loudly on one that was rewritten", async () => {
  const [state, archive, note] = ["state.json", "log.jsonl", "note"].map((name) => join(scratch(), name));
  const watch = (server, ...more) => graunt(["watch", "--state", state, "--url", server.url, ...more]);
  const restored = async (LOG_SIGNING_KEY) => {
    const DATABASE_URL = await newDatabase();
    await graunt(["restore", archive], { DATABASE_URL });
    return serve({ DATABASE_URL, LOG_SIGNING_KEY });
  };
  expect((await watch(api, "--key", PUBLIC_KEY)).stdout).toContain("first checkpoint");
  writeFileSync(note, await (await api.get("/checkpoint")).text());
  await graunt(["backup", archive], { DATABASE_URL: api.databaseUrl });
  expect((await graunt(["verify", archive, "--note", note, "--key", PUBLIC_KEY])).stdout).toContain(
    "that the checkpoint signs",
  );

  const [honest, rewritten] = [await restored(`${newSigningKey("next")},${SIGNING_KEY}`), await restored(SIGNING_KEY)];
  await record(honest, "term", "true");
  expect((await watch(honest)).stdout).toContain("consistent");
  expect((await watch(rewritten)).stderr).toMatch(/CANNOT BE TRUSTED: it has \d+ entries/);
  for (const reference of ["false", "more"]) await record(rewritten, "term", reference);
  expect(await watch(rewritten)).toMatchObject({
    code: expect.toSatisfy(Boolean),
    stderr: expect.stringContaining("not those that were signed"),
  });
  expect(existsSync(`${state}.conflict`)).toBe(true);
  await Promise.all([honest.close(), rewritten.close()]);
});

test("with no setting, the key is made in the data folder and kept", async () => {
  const settings = { DATA_DIR: scratch(), DATABASE_URL: await newDatabase() };
  for (const _ of [1, 2]) {
    const own = await serve(settings);
    const { checkpoint } = await own.data("{ checkpoint { verifierKey } }");
    await own.close();
    expect(checkpoint.verifierKey).toBe(
      verifierKeyOf(readFileSync(join(settings.DATA_DIR, "log-signing-key"), "utf8").trim()),
    );
  }
  await expect(serve({ ...settings, LOG_SIGNING_KEY: "nonsense" })).rejects.toThrow("LOG_SIGNING_KEY");
});

test("the proof and the archive that were first written in these formats still verify", async () => {
  const stored = (name) => packagePath(`test/fixtures/review/${name}`);
  const key = readFileSync(stored("key.txt"), "utf8").trim();
  expect((await graunt(["verify", stored("proof.json"), "--key", key])).stdout).toMatch(
    /prices the same again.*500\.00/,
  );
  expect((await graunt(["verify", stored("archive.jsonl.gz")])).stdout).toContain("1 of 1 records replay");
});
