import { once } from "node:events";
import { connect, createServer } from "node:net";
import { beforeAll, describe, expect, test } from "vitest";
import { codesOf, POLICY } from "../support/client.js";
import { graunt, spawnServer } from "../support/command.js";
import { newDatabase, sql } from "../support/database.js";
import { serve } from "../support/server.js";

describe("two processes that start at once on one empty database", () => {
  const pair = {};
  beforeAll(async () => {
    pair.url = await newDatabase();
    [pair.a, pair.b] = await Promise.all([1, 2].map(() => spawnServer({ DATABASE_URL: pair.url })));
  });

  test("make one migration, one seeding and one log", async () => {
    expect(await sql(pair.url, "SELECT migration_name FROM _prisma_migrations GROUP BY 1 HAVING count(*) > 1")).toEqual(
      [],
    );
    expect(
      await sql(
        pair.url,
        "SELECT count(*)::int AS versions, max(version) AS highest, max(position) AS last FROM version",
      ),
    ).toEqual([{ versions: 44, highest: 1, last: 44 }]);
  });

  test("each see the other's publication and withdrawal at the very next request, cached answers included", async () => {
    const grid = {
      kind: "TERM",
      table: { key: "shared" },
      interest: 0,
      fromAge: 0,
      toAge: 40,
      terms: [1, 2, 3, 4, 5, 6],
    };
    for (let version = 1; version <= 12; version++) {
      const [writer, reader] = version % 2 ? [pair.a, pair.b] : [pair.b, pair.a];
      await writer.mutate("tablePublish", { key: "shared", qx: Array(60).fill(`${version}e-3`) });
      for (const _ of [1, 2])
        expect((await reader.query("contractTariff", grid, "netRates")).netRates[0][0]).toBe(String(version));
    }
    const notices = async () =>
      codesOf(
        (await pair.b.query("contractTariff", { ...grid, table: { key: "shared", version: 12 } }, "notices { code }"))
          .notices,
      );
    expect(await notices()).not.toContain("VERSION_WITHDRAWN");
    await pair.a.mutate("versionWithdraw", { type: "TABLE", key: "shared", version: 12 });
    expect(await notices()).toContain("VERSION_WITHDRAWN");
  });

  test("each refuse a key that the other has just revoked", async () => {
    const { secret } = await pair.a.mutate("apiKeyCreate", { name: "brief", roles: ["AUDITOR"] }, "secret");
    const ask = () => pair.b.as(secret).error("{ auditLog(first: 1) { nodes { hash } } }");
    expect(await ask()).toBeUndefined();
    await pair.a.mutate("apiKeyRevoke", { name: "brief" });
    expect((await ask()).code).toBe("UNAUTHENTICATED");
  });

  test("keep one chain and one record for each idempotency key under concurrent writes", async () => {
    const { receipt } = await pair.a.query("wholeLifeQuote", POLICY, "receipt");
    const record = (server, index) =>
      server.mutate("quoteRecord", { receipt, reference: `P${index}`, idempotencyKey: `k${index}` }, "id");
    const results = await Promise.all(
      Array.from({ length: 15 }, (_, index) => Promise.all([record(pair.a, index), record(pair.b, index)])),
    );
    for (const [first, second] of results) expect(first).toEqual(second);
    expect(await graunt(["verify"], { DATABASE_URL: pair.url })).toMatchObject({
      code: 0,
      stdout: expect.stringContaining("15 of 15 records replay"),
    });
  });
});

describe("a database that is put back under two replicas", () => {
  const TABLES = ["record_use", "quote_record", "table_cell", "version", "audit_entry"];
  const PUT_BACK = `SET session_replication_role = replica; ${TABLES.map((name) => `DELETE FROM ${name} WHERE position > 34;`).join("")}`;
  const contract = (table) => ({ kind: "TERM", table, interest: 0, age: 0, term: 1, sumInsured: 1000 });
  const grid = (table) => ({ kind: "TERM", table, interest: 0, fromAge: 0, toAge: 40, terms: [1, 2, 3, 4, 5, 6] });

  test.each([
    ["another key", { key: "new" }],
    ["the same key and number", { key: "lost", version: 1 }],
  ])("serves nothing that was lost, under %s", async (_, table) => {
    const a = await serve();
    const b = await serve({ DATABASE_URL: a.databaseUrl });
    const publish = (key, q) => a.mutate("tablePublish", { key, qx: Array(60).fill(q) }, "table { hash }");
    const lost = { key: "lost", version: 1 };
    await publish("lost", "0.5");
    const { receipt } = await b.query("contractQuote", contract(lost), "receipt");
    for (const _ of [1, 2]) await b.query("contractTariff", grid(lost), "netRates");

    await a.sql(PUT_BACK);
    const record = { receipt, reference: "P", idempotencyKey: "P" };
    expect((await b.mutateError("quoteRecord", record)).code).toMatch(/CONFLICT|NOT_FOUND/);
    const { table: stored } = await publish(table.key, "0.02");
    await publish("other", "0.03");

    expect((await b.query("contractTariff", grid(table), "netRates")).netRates[0][0]).toBe("20");
    expect(await b.query("contractQuote", contract(table), "instalment provenance { tables { hash } }")).toEqual({
      instalment: "20.00",
      provenance: { tables: [stored] },
    });
    expect((await b.mutateError("quoteRecord", record)).code).toMatch(/CONFLICT|NOT_FOUND/);
    await Promise.all([a.close(), b.close()]);
  });

  test("is seen by a pinned request to a replica that nobody has asked since", async () => {
    const a = await serve();
    const b = await serve({ DATABASE_URL: a.databaseUrl });
    const price = async () =>
      (await b.as(null).query("contractTariff", grid({ key: "t", version: 1 }), "netRates")).netRates[0][0];
    await a.mutate("tablePublish", { key: "t", qx: Array(60).fill("0.5") });
    expect([await price(), await price()]).toEqual(["500", "500"]);
    await a.sql(PUT_BACK);
    for (const key of ["t", "u"]) await a.mutate("tablePublish", { key, qx: Array(60).fill("0.02") });
    expect(await price()).toBe("20");
    await Promise.all([a.close(), b.close()]);
  });
});

/** A relay to the test's own database, which can be cut and mended. */
async function relayTo(databaseUrl) {
  const target = new URL(databaseUrl);
  const sockets = new Set();
  const relay = createServer((near) => {
    const far = connect(Number(target.port), target.hostname);
    for (const socket of [near, far]) sockets.add(socket.on("error", () => {}));
    near.pipe(far).pipe(near);
  });
  await once(relay.listen(0, "127.0.0.1"), "listening");
  const { port } = relay.address();
  return {
    url: Object.assign(new URL(databaseUrl), { port }).href,
    cut() {
      relay.close();
      for (const socket of sockets) socket.destroy();
    },
    mend: () => once(relay.listen(port, "127.0.0.1"), "listening"),
  };
}

test("while the database is away, requests are UNAVAILABLE and /readyz fails; then all recovers with no restart", async () => {
  const relay = await relayTo(await newDatabase());
  const api = await spawnServer({ DATABASE_URL: relay.url });
  await api.query("wholeLifeQuote", POLICY);

  relay.cut();
  for (const error of [
    await api.queryError("wholeLifeQuote", POLICY),
    await api.mutateError("tablePublish", { key: "away", qx: [1] }),
    await api.error("{ auditLog { nodes { hash } } }"),
    await api.as("another").error("{ __typename }"),
  ]) {
    expect(error).toMatchObject({ code: "UNAVAILABLE", message: expect.not.stringContaining("127.0.0.1") });
  }
  const statuses = ["/readyz", "/backup", "/healthz"].map(async (path) => (await api.get(path)).status);
  expect(await Promise.all(statuses)).toEqual([503, 503, 200]);
  const pinned = { ...POLICY, product: { key: "vitality", version: 1 } };
  expect((await api.query("wholeLifeQuote", pinned, "instalment")).instalment).toBe("7925.53");

  await relay.mend();
  expect((await api.get("/readyz")).status).toBe(200);
  expect((await api.mutate("tablePublish", { key: "away", qx: [1] }, "created")).created).toBe(true);
  await api.stop();
  relay.cut();
});
