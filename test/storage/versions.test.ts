import { createHash } from "node:crypto";
import { readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { Prisma } from "../../src/catalog/generated/client.js";
import { packagePath } from "../../src/package.js";
import { POLICY } from "../support/client.js";
import { csv } from "../support/data.js";
import { serve, useServer } from "../support/server.js";

const api = useServer();
const publish = (input, selection = "created table { version hash }") => api.mutate("tablePublish", input, selection);
const entries = async () => (await api.sql("SELECT count(*)::int AS n FROM audit_entry"))[0].n;

test("every bundled file is a table with a title, a source and its own values", async () => {
  const { tables } = await api.data("{ tables { nodes { key title source cells { value } } } }");
  expect(tables.nodes.map(({ key }) => `${key}.csv`).sort()).toEqual(readdirSync(packagePath("seeds/tables")).sort());
  for (const { key, title, source, cells } of tables.nodes) {
    expect(title).not.toBe(key);
    expect(source.length).toBeGreaterThan(40);
    expect(cells.map(({ value }) => Number(value))).toEqual(
      csv(`seeds/tables/${key}.csv`).map((row) => Number(row.qx ?? row.lx ?? row.rate)),
    );
  }
});

test("the hash is the SHA-256 of the documented canonical form", async () => {
  const canonical =
    '{"cells":[[60,null,null,"0.5"],[61,null,null,"1"]],"kind":"MORTALITY","measure":"RATE","type":"Table"}';
  const { table } = await publish(
    { key: "hashed", title: "No part of it", minAge: 60, qx: ["0.50", 1] },
    "table { canonical hash }",
  );
  expect(table).toEqual({ canonical, hash: createHash("sha256").update(canonical).digest("hex") });
});

test("a table by month keeps its unit in its hash, and is another table than the same values by year", async () => {
  const input = { key: "recovery", kind: "TRANSITION", cells: [{ duration: 1, value: "0.9" }] };
  const selection = "created notices { code } table { durationUnit canonical }";
  const rest = '"kind":"TRANSITION","measure":"RATE","type":"Table"}';
  expect((await publish({ ...input, durationUnit: "YEAR" }, selection)).table).toEqual({
    durationUnit: "YEAR",
    canonical: `{"cells":[[null,1,null,"0.9"]],${rest}`,
  });
  expect(await publish({ ...input, durationUnit: "MONTH" }, selection)).toEqual({
    created: true,
    notices: [],
    table: { durationUnit: "MONTH", canonical: `{"cells":[[null,1,null,"0.9"]],"durationUnit":"MONTH",${rest}` },
  });
  expect(await api.sql("SELECT duration_unit FROM version WHERE key = 'recovery' ORDER BY version")).toEqual([
    { duration_unit: null },
    { duration_unit: "MONTH" },
  ]);
});

test("a loading set keeps its further loadings, and its hash has only those that are given", async () => {
  const instalment = { commissionByYear: ["0.60", "0.02"], initialExpense: "450" };
  await api.mutate("loadingSetPublish", { key: "further", single: {}, instalment }, "version");
  const { loadingSet } = await api.data(
    '{ loadingSet(key: "further") { canonical instalment { commissionByYear initialExpense renewalExpense } } }',
  );
  expect(loadingSet.instalment).toEqual({
    commissionByYear: ["0.6", "0.02"],
    initialExpense: "450",
    renewalExpense: null,
  });
  expect(Object.keys(JSON.parse(loadingSet.canonical).single)).toHaveLength(7);
  expect(await api.sql("SELECT commission_by_year FROM loading WHERE initial_expense = 450")).toEqual([
    { commission_by_year: ["0.6", "0.02"] },
  ]);
});

test("a rate card keeps rates above 1, for the ages and terms that are on offer", async () => {
  const cells = [
    { age: 30, duration: 10, value: "1.85" },
    { age: 35, duration: 20, value: "12.4" },
  ];
  expect((await publish({ key: "card", kind: "PREMIUM", cells }, "table { canonical }")).table.canonical).toBe(
    '{"cells":[[30,10,null,"1.85"],[35,20,null,"12.4"]],"kind":"PREMIUM","measure":"RATE","type":"Table"}',
  );
});

test("the same content makes no new version, however its numbers are spelled", async () => {
  const first = await publish({ key: "same", qx: ["0.1", "0", "1"] });
  expect(await publish({ key: "same", title: "Another title", qx: ["1e-1", "-0.0", 1.0] })).toEqual({
    ...first,
    created: false,
  });
  expect(await publish({ key: "same", qx: ["0.1", "0.1", "1"] })).toMatchObject({
    created: true,
    table: { version: 2 },
  });

  const set = (collection) =>
    api.mutate(
      "loadingSetPublish",
      { key: "same", single: { collection }, instalment: { policyFee: 0 } },
      "version single { collection }",
    );
  expect([await set("0.10"), await set("1e-1")]).toEqual(Array(2).fill({ version: 1, single: { collection: "0.1" } }));
});

test("a value keeps all its digits, down to 1e-200", async () => {
  const lx = ["100000.1234567890123456789012345678901234567890123", `0.${"0".repeat(199)}1`];
  await publish({ key: "tiny", lx });
  const other = await serve({ DATABASE_URL: api.databaseUrl });
  expect(
    (await other.data('{ table(key: "tiny") { cells { value } } }')).table.cells.map(({ value }) => value),
  ).toEqual(lx);
  await other.close();
});

test("writers that race get consecutive versions, and only one wins an expected version", async () => {
  const results = await Promise.all(
    Array.from({ length: 12 }, (_, index) => publish({ key: "race", qx: [`0.${index + 10}`] })),
  );
  expect(results.map(({ table }) => table.version).sort((a, b) => a - b)).toEqual(
    Array.from({ length: 12 }, (_, index) => index + 1),
  );
  const errors = await Promise.all(
    [1, 2, 3].map((digit) =>
      api.mutateError("tablePublish", { key: "race", qx: [`0.9${digit}`], expectedVersion: 12 }),
    ),
  );
  expect(errors.map((error) => error?.code).sort()).toEqual(["CONFLICT", "CONFLICT", undefined]);
});

test("a restart loads nothing twice, and leaves a user's version the newest", async () => {
  await publish({ key: "gkf-95", minAge: 15, qx: ["0.5", "1"] });
  const before = await entries();
  const again = await serve({ DATABASE_URL: api.databaseUrl });
  expect((await again.data('{ table(key: "gkf-95") { version } }')).table.version).toBe(2);
  expect(await entries()).toBe(before);
  await again.close();
});

test.each([
  [{ minAge: 40, qx: ["0.1", "1.2", "-0.1"] }, "qx", /age 41.*\n.*age 42/],
  [{ minAge: 40, lx: [100, 90, 95] }, "lx", /age 42.*rise/],
  [{ qx: [] }, "qx", /at least one/],
  [{ qx: [1], lx: [1] }, "lx", /exactly one/],
  [{ minAge: -1, qx: [1] }, "minAge", /0 to 200/],
  [{ kind: "LAPSE", lx: [1] }, "lx", /RATE/],
  [
    {
      cells: [
        { age: 1, value: 0 },
        { age: 3, value: 0 },
      ],
    },
    "cells",
    /age 2/,
  ],
  [{ key: "no spaces", qx: [1] }, "key", /letters/],
  [{ reason: " ", qx: [1] }, "reason", /blank/],
  [{ title: "a\u0000b", qx: [1] }, "title", /NUL/],
])("%j is refused at %s, and nothing is stored", async (input, field, message) => {
  const before = await entries();
  expect(await api.mutateError("tablePublish", { key: "bad", ...input })).toMatchObject({
    code: "BAD_USER_INPUT",
    field,
    message: expect.stringMatching(message),
  });
  expect(await entries()).toBe(before);
});

test("an unknown key names the nearest ones", async () => {
  expect(await api.error('{ table(key: "vitalty-male") { key } }')).toMatchObject({
    code: "NOT_FOUND",
    field: "key",
    nearest: ["vitality-male", "vitality-female", expect.any(String)],
  });
  expect(await api.error('{ table(key: "sult", version: 0) { key } }')).toMatchObject({
    code: "NOT_FOUND",
    message: expect.stringContaining("from 1 to 1"),
  });
});

test("a search takes its text as text, and pages cover each key once", async () => {
  const title = `100% "sure"'); DROP TABLE version; -- <b>é</b>`;
  await publish({ key: "quoted", title, qx: [1] });
  expect((await api.data('{ tables(search: "100% \\"S") { nodes { title } } }')).tables.nodes).toEqual([{ title }]);

  const keys = [];
  for (let page = { hasNextPage: true, endCursor: null }; page.hasNextPage; ) {
    const { tables } = await api.data(
      'query ($after: String) { tables(search: "pension-", first: 3, after: $after) { nodes { key } pageInfo { hasNextPage endCursor } } }',
      { after: page.endCursor },
    );
    keys.push(...tables.nodes.map(({ key }) => key));
    page = tables.pageInfo;
  }
  expect(keys).toEqual([...new Set(keys)].sort());
  expect(keys).toHaveLength(8);
  expect(await api.error('{ tables(after: "nonsense") { nodes { key } } }')).toMatchObject({ field: "after" });
});

describe("the database itself", () => {
  const IMMUTABLE = [
    "audit_entry",
    "version",
    "table_cell",
    "loading",
    "product",
    "product_table",
    "withdrawal",
    "quote_record",
    "record_use",
  ];

  test.each(IMMUTABLE)("refuses to change %s", async (table) => {
    for (const statement of [
      `UPDATE ${table} SET position = position`,
      `DELETE FROM ${table}`,
      `TRUNCATE ${table} CASCADE`,
    ]) {
      await expect(api.sql(statement)).rejects.toThrow(/immutable/);
    }
  });

  test("refuses a cell that is added to an old version", async () => {
    await expect(api.sql("INSERT INTO table_cell VALUES (1, 999, 150, NULL, NULL, 0.5)")).rejects.toThrow(/immutable/);
  });

  test("has exactly the columns of Prisma's models", async () => {
    const { prisma } = api.server.services.catalog.db;
    const snake = (name) => name.replace(/(?<=.)[A-Z]/g, "_$&").toLowerCase();
    for (const model of Object.values(Prisma.ModelName)) {
      const columns = await api.sql(
        "SELECT column_name AS name FROM information_schema.columns WHERE table_name = $1",
        [snake(model)],
      );
      expect(columns.map(({ name }) => name).sort()).toEqual(
        Object.keys(Prisma[`${model}ScalarFieldEnum`]).map(snake).sort(),
      );
      await expect(prisma[model[0].toLowerCase() + model.slice(1)].findMany({ take: 1 })).resolves.toBeInstanceOf(
        Array,
      );
    }
  });

  test("keeps true times, whatever its own time zone", async () => {
    const { table } = await publish({ key: "timed", qx: [1] }, "table { createdAt }");
    const [{ created_at: stored }] = await api.sql("SELECT created_at FROM version WHERE key = 'timed'");
    expect(stored.toISOString()).toBe(table.createdAt);
    expect(Math.abs(Date.now() - stored.getTime())).toBeLessThan(30 * 60_000);
  });
});

test("a database that a newer release has migrated is refused", async () => {
  const own = await serve();
  await own.close();
  await own.sql(
    "INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at) VALUES ('x', 'x', '9999_future', now())",
  );
  await expect(serve({ DATABASE_URL: own.databaseUrl })).rejects.toThrow(/9999_future.*newer Graunt/);
});

test("a response lists each version that it read, once", async () => {
  const reply = await api.send(
    "query ($p: WholeLifeInput!) { a: wholeLifeQuote(input: $p) { instalment } b: wholeLifeQuote(input: $p) { instalment } }",
    { p: POLICY },
  );
  expect(reply.extensions.provenance.map(({ type, key, version }) => `${type} ${key} ${version}`).sort()).toEqual([
    "LoadingSet vitality-maximum 1",
    "Product vitality 1",
    "Table vitality-male 1",
  ]);
});
