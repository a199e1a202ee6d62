import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { beforeAll, describe, expect, test } from "vitest";
import { verifyItems, withSnapshot } from "../../src/audit/archive.js";
import { Verifier } from "../../src/audit/verifier.js";
import { Database } from "../../src/catalog/database.js";
import { packagePath } from "../../src/package.js";
import { ADMIN_KEY, POLICY } from "../support/client.js";
import { graunt, scratch } from "../support/command.js";
import { text } from "../support/data.js";
import { newDatabase, sql } from "../support/database.js";
import { flat } from "../support/review.js";
import { serve } from "../support/server.js";
import { valuing } from "../support/valuation.js";

const sha256 = (data) => createHash("sha256").update(data).digest("hex");
const folder = scratch();
const archive = join(folder, "backup.jsonl");
const history = {};

// After the 44 bundled versions and the signing key: a table at 46, a key at 47, records at 48 and 49, and a withdrawal at 50.
beforeAll(async () => {
  const api = await serve();
  await api.mutate("tablePublish", {
    key: "own",
    title: "Line\nbreak \u2028 é",
    qx: ["0.1", "0.2"],
    reason: "Our own",
  });
  const { secret } = await api.mutate("apiKeyCreate", { name: "sales", roles: ["QUOTER"] }, "secret");
  const { receipt } = await api.query("wholeLifeQuote", POLICY, "receipt");
  for (const reference of ["P-1", "P-2"])
    await api.mutate("quoteRecord", { receipt, reference, idempotencyKey: reference });
  await api.mutate("versionWithdraw", { type: "TABLE", key: "own", version: 1 });
  const { auditLog } = await api.data(
    "{ auditLog { nodes { position actor action reason canonical hash previousHash } } }",
  );
  const backups = [
    await graunt(["backup", archive], { DATABASE_URL: api.databaseUrl }),
    await graunt(["backup", `${archive}.gz`, "--url", api.url], { GRAUNT_KEY: ADMIN_KEY }),
  ];
  await api.close();
  Object.assign(history, {
    url: api.databaseUrl,
    receipt,
    secret,
    backups,
    log: auditLog.nodes,
    checkpoint: { position: 50, hash: auditLog.nodes[49].hash },
  });
});

test("each write is one entry, with its actor and reason, chained by its hash", () => {
  for (const [index, { position, canonical, hash, previousHash }] of history.log.entries()) {
    expect([position, hash, previousHash, JSON.parse(canonical).previousHash]).toEqual([
      index + 1,
      sha256(canonical),
      history.log[index - 1]?.hash ?? null,
      previousHash,
    ]);
  }
  expect(history.log[45]).toMatchObject({ actor: "ADMIN_KEY", reason: "Our own" });
  expect(history.log.slice(44).map(({ action }) => action)).toEqual([
    "signingKey.set",
    "table.publish",
    "key.create",
    "quote.record",
    "quote.record",
    "version.withdraw",
  ]);
});

describe("tampering by the database's owner", () => {
  async function tampered(statements) {
    const url = await newDatabase(history.url);
    await sql(url, `SET session_replication_role = replica; ${statements}`);
    return url;
  }
  async function firstBadPosition(url, checkpoint?) {
    const db = new Database(url);
    const error = await withSnapshot(db, (items, keys) => verifyItems(items, new Verifier({ checkpoint }), keys)).then(
      () => undefined,
      (thrown) => thrown,
    );
    await db.close();
    return error && (error.position ?? error);
  }

  const DAMAGE = [
    ["a rate", "UPDATE table_cell SET value = 0.11 WHERE position = 46 AND ordinal = 0", 46],
    ["a dropped cell", "DELETE FROM table_cell WHERE position = 3 AND ordinal = 5", 3],
    ["a loading", "UPDATE loading SET collection = 0.2 WHERE position = 20", 20],
    ["a product's terms", `UPDATE product SET terms = jsonb_set(terms, '{riderEndAge}', '70') WHERE position = 23`, 23],
    ["a product's pin", "UPDATE product_table SET table_key = 'sult' WHERE position = 23", 23],
    ["an effective date", "UPDATE version SET effective_from = '2000-01-01' WHERE position = 23", 23],
    ["a title", "UPDATE version SET title = 'Other' WHERE position = 7", 7],
    ["a version's type", "UPDATE version SET type = 'Other' WHERE position = 7", 7],
    ["an author", "UPDATE version SET author = 'other' WHERE position = 46", 46],
    ["an entry's actor", "UPDATE audit_entry SET actor = 'other' WHERE position = 47", 47],
    [
      "an entry and its hash",
      "UPDATE audit_entry SET canonical = replace(canonical, 'sales', 'other'), hash = encode(sha256(convert_to(replace(canonical, 'sales', 'other'), 'UTF8')), 'hex') WHERE position = 47",
      48,
    ],
    ["a dropped entry", "DELETE FROM audit_entry WHERE position = 47", 47],
    [
      "the order of entries",
      "UPDATE audit_entry SET position = 99 WHERE position = 48; UPDATE audit_entry SET position = 48 WHERE position = 49; UPDATE audit_entry SET position = 49 WHERE position = 99",
      48,
    ],
    ["a record", "UPDATE quote_record SET reference = 'P-9' WHERE position = 49", 49],
    ["a dropped record", "DELETE FROM quote_record WHERE position = 48", 48],
    ["a record's link to its table", "DELETE FROM record_use WHERE position = 48 AND type = 'Table'", 48],
    ["a dropped withdrawal", "DELETE FROM withdrawal", 50],
    ["the end of the log alone", "DELETE FROM audit_entry WHERE position > 48", 49],
    ["a truncated table", "TRUNCATE table_cell", 1],
    ["a product's row", "DELETE FROM product WHERE position = 23", 23],
    ["a withdrawn version", "DELETE FROM version WHERE position = 46", 46],
  ];
  const KEY_DAMAGE = [
    ["a key's roles", "UPDATE api_key SET roles = '{ADMIN}'", 47],
    ["a key's secret", "UPDATE api_key SET secret_hash = encode(sha256('stolen'), 'hex')", 47],
    ["a key's revocation", "UPDATE api_key SET revoked_at = now()", 47],
    [
      "a key of their own",
      "INSERT INTO api_key VALUES ('mine', encode(sha256('stolen'), 'hex'), '{ADMIN}', now())",
      51,
    ],
  ];

  test.each([["nothing", "SELECT 1", undefined], ...DAMAGE, ...KEY_DAMAGE])("%s", async (_, statements, position) => {
    expect(await firstBadPosition(await tampered(statements))).toBe(position);
  });

  test.each(KEY_DAMAGE)("%s: a key that is not as the log has it opens nothing", async (_, statements) => {
    const url = await tampered(statements);
    const api = await serve({ DATABASE_URL: url });
    const secret = statements.includes("stolen") ? "stolen" : history.secret;
    expect((await api.as(secret).error("{ apiKeys { name } }")).code).toBe("UNAUTHENTICATED");
    await api.close();
  });

  test.each(DAMAGE.filter((_, index) => [0, 9, 13, 15, 17, 18].includes(index)))(
    "%s: the backup restores with --allow-damaged alone, keeps its records, and still fails",
    async (name, statements, position) => {
      const [url, target, file] = [await tampered(statements), await newDatabase(), join(folder, `${name}.gz`)];
      expect((await graunt(["backup", file, "--allow-damaged"], { DATABASE_URL: url })).code).toBe(0);
      expect(await graunt(["restore", file], { DATABASE_URL: target })).toMatchObject({
        code: 1,
        stderr: expect.stringContaining("--allow-damaged"),
      });
      expect(await graunt(["restore", file, "--allow-damaged"], { DATABASE_URL: target })).toMatchObject({
        code: 0,
        stdout: expect.stringContaining(`broken at position ${position}`),
      });
      const kept = "SELECT position, receipt FROM quote_record UNION ALL SELECT position, hash FROM version ORDER BY 1";
      expect(await sql(target, kept)).toEqual(await sql(url, kept));
      expect(await firstBadPosition(target)).toBe(position);
    },
  );

  test("a version that is missing does not give its number to the next", async () => {
    const api = await serve();
    for (const q of ["0.1", "0.2", "0.3"]) await api.mutate("tablePublish", { key: "gap", qx: [q] });
    await api.sql("SET session_replication_role = replica; DELETE FROM version WHERE key = 'gap' AND version = 1");
    expect((await api.mutate("tablePublish", { key: "gap", qx: ["0.4"] }, "table { version }")).table.version).toBe(4);
    expect((await api.data('{ table(key: "gap", version: 2) { cells { value } } }')).table.cells).toEqual([
      { value: "0.2" },
    ]);
    expect((await api.error('{ table(key: "gap", version: 1) { hash } }')).code).toBe("NOT_FOUND");
    await api.close();
  });

  test("a history that is cut short, or rewritten whole, is caught by a checkpoint alone", async () => {
    const cut = await tampered("DELETE FROM withdrawal; DELETE FROM audit_entry WHERE position = 50");
    expect([await firstBadPosition(cut), await firstBadPosition(cut, history.checkpoint)]).toEqual([undefined, 50]);

    const rewritten = await serve({ DATABASE_URL: cut });
    await rewritten.mutate("tablePublish", { key: "instead", qx: [1] });
    await rewritten.close();
    expect([await firstBadPosition(cut), await firstBadPosition(cut, history.checkpoint)]).toEqual([undefined, 50]);
    expect(await firstBadPosition(await tampered("TRUNCATE audit_entry CASCADE"), history.checkpoint)).toBe(1);
  });

  test("an edited rate is never priced on, and does not replace a good backup", async () => {
    const url = await tampered("UPDATE table_cell SET value = 0.5 WHERE age = 50");
    const api = await serve({ DATABASE_URL: url });
    expect(await api.queryError("wholeLifeQuote", POLICY)).toMatchObject({
      code: "CONFLICT",
      message: expect.stringContaining("no longer match"),
    });
    await api.close();
    const good = readFileSync(archive);
    expect((await graunt(["backup", archive], { DATABASE_URL: url })).code).toBe(1);
    expect([readFileSync(archive).equals(good), existsSync(`${archive}.broken`)]).toEqual([true, true]);
  });
});

describe("archives", () => {
  const changed = (name, change) => {
    writeFileSync(join(folder, name), change(readFileSync(archive, "utf8")));
    return join(folder, name);
  };

  test("a backup from the database or over HTTP verifies with no database, against a checkpoint", async () => {
    const checkpoint = `50:${history.checkpoint.hash}`;
    for (const [index, file] of [archive, `${archive}.gz`].entries()) {
      expect(history.backups[index]).toMatchObject({ code: 0, stdout: expect.stringContaining(checkpoint) });
      expect(await graunt(["verify", file, "--checkpoint", checkpoint])).toMatchObject({
        code: 0,
        stdout: expect.stringContaining("2 of 2 records replay"),
      });
    }
    expect(await graunt(["verify", archive, "--checkpoint", `50:${"0".repeat(64)}`])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("position 50"),
    });
  });

  test("one that Windows saved again still verifies", async () => {
    expect(
      (
        await graunt([
          "verify",
          changed("windows", (lines) => Buffer.from(`\ufeff${lines.replaceAll("\n", "\r\n")}`, "utf16le")),
        ])
      ).code,
    ).toBe(0);
  });

  test.each([
    ["an edited rate", (lines) => lines.replace('"value":"0.2"}]', '"value":"0.3"}]'), "position 46"],
    ["a lost end", (lines) => lines.split("\n").slice(0, 49).join("\n"), "position 49"],
    ["half a line", (lines) => lines.slice(0, -200), "position 50"],
    ["another file", () => "age,qx\n1,0.5\n", "not a Graunt archive"],
  ])("%s fails verification, and restores nothing", async (name, change, message) => {
    const [file, url] = [changed(name, change), await newDatabase()];
    for (const command of ["verify", "restore"])
      expect(await graunt([command, file], { DATABASE_URL: url })).toMatchObject({
        code: 1,
        stderr: expect.stringContaining(message),
      });
    expect(await sql(url, "SELECT FROM audit_entry UNION ALL SELECT FROM table_cell")).toEqual([]);
  });

  test("a restore gives the same history, which replays and carries on, and only into an empty database", async () => {
    const url = await newDatabase();
    expect((await graunt(["restore", `${archive}.gz`], { DATABASE_URL: url })).code).toBe(0);
    expect(await graunt(["restore", archive], { DATABASE_URL: url })).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("not empty"),
    });
    const api = await serve({ DATABASE_URL: url });
    const [restored, original] = [await (await api.get("/backup")).text(), readFileSync(archive, "utf8")];
    expect(restored).toBe(original);
    expect((await api.data(`{ replay(receipt: "${history.receipt}") { matches } }`)).replay.matches).toBe(true);
    await api.mutate("tablePublish", { key: "later", qx: [1] });
    expect(
      (await api.data("{ auditLog(first: 1, newestFirst: true) { nodes { previousHash } } }")).auditLog.nodes,
    ).toEqual([{ previousHash: history.checkpoint.hash }]);
    await api.close();
  });

  test("after a restore, no name that the log has used is given to a key again", async () => {
    const first = await serve({ ADMIN_KEY: "" });
    await first.as(first.server.firstKey.secret).mutate("apiKeyCreate", { name: "shop", roles: ["QUOTER"] });
    await graunt(["backup", join(folder, "keys")], { DATABASE_URL: first.databaseUrl });
    await first.close();
    const url = await newDatabase();
    await graunt(["restore", join(folder, "keys")], { DATABASE_URL: url });
    const second = await serve({ ADMIN_KEY: "", DATABASE_URL: url });
    const { name, secret } = second.server.firstKey;
    expect(name).toBe("first-admin-2");
    expect((await second.as(secret).mutateError("apiKeyCreate", { name: "shop", roles: ["ADMIN"] })).code).toBe(
      "CONFLICT",
    );
    await second.close();
    expect((await graunt(["verify"], { DATABASE_URL: url })).code).toBe(0);
  });

  test("one that was cut short restores as far as it goes, with --allow-damaged", async () => {
    const url = await newDatabase();
    const file = changed("cut", (lines) => lines.slice(0, -200));
    expect((await graunt(["restore", file, "--allow-damaged"], { DATABASE_URL: url })).stdout).toContain("cut short");
    expect(await sql(url, "SELECT max(position) FROM audit_entry")).toEqual([{ max: 49 }]);
  });

  test("a backup taken amid writes is consistent", async () => {
    const api = await serve();
    let writing = true;
    const writes = (async () => {
      for (let count = 1; writing && count < 5000; count++)
        await api.mutate("tablePublish", { key: "busy", qx: [`${count}e-6`] });
    })();
    const backup = await graunt(["backup", join(folder, "busy")], { DATABASE_URL: api.databaseUrl });
    writing = false;
    await writes;
    await api.close();
    expect([backup.code, (await graunt(["verify", join(folder, "busy")])).code]).toEqual([0, 0]);
  });
});

const RELEASES = {
  "0.1.0": { records: 4, keys: ["fixture-shop"], builtTables: ["example-first-order"] },
  "7912f5c": { records: 9, keys: ["fixture-actuary", "fixture-shop"], builtTables: [] },
};

describe.each(readdirSync(packagePath("test/fixtures/releases")))("what release %s stored", (release) => {
  const stored = `test/fixtures/releases/${release}`;
  const { records, keys, builtTables } = RELEASES[release];
  const allReplay = `${records} of ${records} records replay`;

  test("can be worked on with every name that it exported", async () => {
    expect(Object.keys(await import("../../src/core.js"))).toEqual(
      expect.arrayContaining(JSON.parse(text(`${stored}/exports.json`))),
    );
  });

  test("is migrated in its own database, with its log and keys whole, and takes all that is new", async () => {
    const url = await newDatabase();
    await sql(url, gunzipSync(readFileSync(packagePath(`${stored}/database.sql.gz`))).toString());
    const log = () => sql(url, "SELECT canonical, hash FROM audit_entry ORDER BY position");
    const before = await log();
    expect((await graunt(["verify"], { DATABASE_URL: url })).stdout).toContain(allReplay);
    const api = await serve({ DATABASE_URL: url });
    expect((await api.data("{ apiKeys { name } }")).apiKeys.map(({ name }) => name).sort()).toEqual(keys);
    await api.mutate("proposalCreate", { changes: [{ tablePublish: flat("new", "0.01") }] });
    await api.mutate("assumptionSetPublish", { key: "new", interest: 0 });
    const { book, value } = valuing(api);
    await book("new", [{ age: 40, term: 10, amount: 10_000, monthsInForce: 0 }], {
      product: { key: "example-endowment" },
    });
    expect((await value("new", "new", "status")).status).toBe("DONE");
    const { checkpoint } = await api.data("{ checkpoint { size } }");
    await api.close();
    const after = await log();
    expect([after.slice(0, before.length), checkpoint.size]).toEqual([before, after.length]);
    expect((await graunt(["verify"], { DATABASE_URL: url })).stdout).toContain(allReplay);
  });

  test("restores, replays, and rebuilds to the same hash", async () => {
    const url = await newDatabase();
    expect((await graunt(["restore", packagePath(`${stored}/archive.jsonl.gz`)], { DATABASE_URL: url })).code).toBe(0);
    const api = await serve({ DATABASE_URL: url });
    for (const [name, receipt] of Object.entries(JSON.parse(text(`${stored}/receipts.json`)))) {
      const [kind] = name.split(" ");
      expect((await api.data(`{ replay(receipt: "${receipt}") { matches quote { __typename } } }`)).replay).toEqual({
        matches: true,
        quote: { __typename: kind },
      });
    }
    for (const key of builtTables) {
      const { table } = await api.data(`{ table(key: "${key}") { lineage { rebuild { matches } } } }`);
      expect(table.lineage.rebuild.matches).toBe(true);
    }
    await api.close();
    expect((await graunt(["verify"], { DATABASE_URL: url })).code).toBe(0);
  });
});

test("the proof that release 7912f5c wrote verifies, and the names that it exported for pricing remain", async () => {
  const stored = "test/fixtures/releases/7912f5c";
  const checked = await graunt([
    "verify",
    packagePath(`${stored}/proof.json`),
    "--key",
    text(`${stored}/key.txt`).trim(),
  ]);
  expect(checked).toMatchObject({ code: 0, stdout: expect.stringMatching(/prices the same again.*7\.41/) });
  expect(Object.keys(await import("../../src/arithmetic.js"))).toEqual(
    expect.arrayContaining(JSON.parse(text(`${stored}/pricing-exports.json`))),
  );
});

test("the edited receipts that release 0256e9d stored verify, restore and back up, each with a remark", async () => {
  const [url, file] = [await newDatabase(), packagePath("test/fixtures/releases/0.1.0/odd-records.jsonl.gz")];
  for (const command of [["verify", file], ["restore", file], ["verify"], ["backup", join(folder, "odd")]]) {
    expect(await graunt(command, { DATABASE_URL: url }), command[0]).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/Record "A" at position 27.*\n.*Record "B" at position 29/),
    });
  }
  // Record A names no product version, and the product has had another since.
  const api = await serve({ DATABASE_URL: url });
  const { quoteRecords } = await api.data("{ quoteRecords { nodes { onTariff replay { matches } } } }");
  expect(quoteRecords.nodes).toEqual([true, false].map((onTariff) => ({ onTariff, replay: { matches: true } })));
  await api.close();
});
