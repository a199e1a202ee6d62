import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { POLICY } from "../support/client.js";
import { graunt, scratch, spawnServer } from "../support/command.js";
import { newDatabase, sql } from "../support/database.js";
import { valuing } from "../support/valuation.js";
import { behindPgBouncer, certificate } from "./programs.js";

test("behind PgBouncer in transaction mode, replicas start, serve, write, value, restart, back up and restore", async () => {
  const direct = await newDatabase();
  const name = new URL(direct).pathname.slice(1);
  await sql(
    direct,
    `ALTER DATABASE ${name} SET DateStyle = 'German'; ALTER DATABASE ${name} SET TimeZone = 'Asia/Tokyo'`,
  );
  const DATABASE_URL = await behindPgBouncer(direct);
  const replicas = await Promise.all([1, 2].map(() => spawnServer({ DATABASE_URL })));
  await Promise.all(
    Array.from({ length: 20 }, async (_, client) => {
      const api = replicas[client % 2];
      for (let round = 0; round < 10; round++) {
        const { receipt, instalment } = await api.query("wholeLifeQuote", POLICY, "receipt instalment");
        expect(instalment).toBe("7925.53");
        const reference = `${client}/${round}`;
        const { recordedAt } = await api.mutate(
          "quoteRecord",
          { receipt, reference, idempotencyKey: reference },
          "recordedAt",
        );
        expect(Math.abs(Date.parse(recordedAt) - Date.now())).toBeLessThan(600_000);
      }
    }),
  );
  await replicas[0].mutate("tablePublish", { key: "own", qx: [1] });
  expect((await replicas[1].data('{ table(key: "own", version: 1) { version } }')).table.version).toBe(1);
  expect(await valuing(replicas[1]).onePolicy()).toBe("-400");
  await Promise.all(replicas.map((api) => api.stop()));
  expect(
    await sql(
      direct,
      "SELECT FROM pg_locks JOIN pg_database d ON d.oid = database WHERE locktype = 'advisory' AND datname = current_database()",
    ),
  ).toEqual([]);
  await (await spawnServer({ DATABASE_URL })).stop();

  const file = join(scratch(), "backup");
  expect((await graunt(["backup", file], { DATABASE_URL })).code).toBe(0);
  const restored = Object.assign(new URL(DATABASE_URL), { pathname: new URL(await newDatabase()).pathname }).href;
  expect((await graunt(["restore", file], { DATABASE_URL: restored })).code).toBe(0);
  for (const url of [direct, restored])
    expect((await graunt(["verify"], { DATABASE_URL: url })).stdout).toContain("200 of 200 records replay");
});

describe("sslmode means what it means to libpq", () => {
  const [own, other] = [certificate(), certificate()];
  const urls = {};
  beforeAll(async () => {
    const direct = await newDatabase();
    await (await spawnServer({ DATABASE_URL: direct })).stop();
    urls.plain = await behindPgBouncer(direct);
    urls.tls = await behindPgBouncer(
      direct,
      `client_tls_sslmode = require\nclient_tls_key_file = ${own.key}\nclient_tls_cert_file = ${own.cert}`,
    );
  });

  // psql is the judge, and the last column is what its manual says.
  test.each([
    ["tls", "require", undefined, true],
    ["tls", "prefer", undefined, true],
    ["tls", "allow", undefined, true],
    ["tls", "disable", undefined, false],
    ["tls", "require", own, true],
    ["tls", "require", other, false],
    ["tls", "verify-ca", own, true],
    ["tls", "verify-ca", undefined, false],
    ["tls", "verify-full", own, false],
    ["plain", "prefer", undefined, true],
    ["plain", "require", undefined, false],
  ])("a %s server with %s (case %#)", async (server, sslmode, root, connects) => {
    const url = `${urls[server]}?${new URLSearchParams({ sslmode, ...(root && { sslrootcert: root.cert }) })}`;
    const variables = { PGSSLMODE: sslmode, PGSSLROOTCERT: root?.cert ?? "" };
    expect([
      spawnSync("psql", [url, "-c", "SELECT 1"]).status === 0,
      (await graunt(["keys", "list"], { DATABASE_URL: url })).code === 0,
      (await graunt(["keys", "list"], { DATABASE_URL: urls[server], ...variables })).code === 0,
    ]).toEqual([connects, connects, connects]);
  });
});
