import { createHash } from "node:crypto";
import { readdirSync } from "node:fs";
import { buildSchema, findBreakingChanges, getIntrospectionQuery, printSchema } from "graphql";
import { serverAudits } from "graphql-http";
import { describe, expect, test } from "vitest";
import { schema } from "../../src/graphql/schema.js";
import { packagePath } from "../../src/package.js";
import { SMALL_REQUEST_BYTES } from "../../src/server/http/bodies.js";
import { literal, POLICY } from "../support/client.js";
import { text } from "../support/data.js";
import { serve, useServer } from "../support/server.js";

const api = useServer();
const GRID = {
  kind: "ENDOWMENT",
  table: { key: "sult" },
  interest: "0.03",
  fromAge: 20,
  toAge: 65,
  terms: [5, 10, 15, 20, 25, 30, 35, 40],
};
const address = (parameters) => `/graphql?${new URLSearchParams(parameters)}`;
const repeated = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join(" ");

test("schema.graphql is current: `npm run schema` rewrites it", () => {
  expect(text("schema.graphql")).toBe(`${printSchema(schema)}\n`);
});

test.each(readdirSync(packagePath("test/fixtures/releases")))("the schema breaks nothing of release %s", (release) => {
  expect(findBreakingChanges(buildSchema(text(`test/fixtures/releases/${release}/schema.graphql`)), schema)).toEqual(
    [],
  );
});

test.each(serverAudits({ url: () => `${api.url}/graphql` }))("graphql-http: $name", async ({ fn }) => {
  const { status, reason } = await fn();
  expect({ status, reason }).toEqual({ status: "ok" });
});

describe("a small JSON body", () => {
  const query = "query ($key: ID!) { table(key: $key) { key } }";
  const asked = JSON.stringify({ query, variables: { key: "sult" } });
  const answerTo = async (body, type = "application/json") => {
    const response = await fetch(`${api.url}/graphql`, { method: "POST", headers: { "content-type": type }, body });
    return { status: response.status, body: await response.json() };
  };

  // A worker thread answers the large one.
  test.each([
    ["a query", 200, asked],
    ["a key that is not ASCII", 200, asked.replace("sult", "Sterbetafel für €😀")],
    ["no query", 400, "{}"],
    ["a query that is no text", 400, '{"query": 1}'],
    ["variables that are a text", 400, JSON.stringify({ query, variables: "{}" })],
    ["an unknown parameter", 400, '{"query": "{ __typename }", "other": 1}'],
    ["a list of queries", 400, `[${asked}]`],
    ["null", 400, "null"],
    ["a comma too many", 400, '{"query": "{ __typename }",}'],
  ])("with %s is answered as a large one is", async (_, status, body) => {
    const small = await answerTo(body);
    expect(small.status).toBe(status);
    expect(small).toEqual(await answerTo(body + " ".repeat(SMALL_REQUEST_BYTES)));
  });

  test("may name its charset, but is not JSON under a type that only starts alike", async () => {
    expect((await answerTo(asked, "application/json; charset=utf-8")).body.data).toEqual({ table: { key: "sult" } });
    const headers = { "content-type": "application/json5" };
    expect((await fetch(`${api.url}/graphql`, { method: "POST", headers, body: asked })).status).toBe(415);
  });
});

describe("caching", () => {
  const query = `{ contractTariff(input: ${literal(GRID)}) { netRates } }`;

  test("a GET has an ETag that holds until its answer changes", async () => {
    const anyone = api.as(null);
    const first = await anyone.get(address({ query }));
    const etag = first.headers.get("etag");
    expect(first.headers.get("cache-control")).toMatch(/^public/);
    expect((await anyone.get(address({ query }), { "if-none-match": etag })).status).toBe(304);
    await api.mutate("tablePublish", { key: "sult", minAge: 20, qx: Array(100).fill("0.01") });
    expect((await anyone.get(address({ query }), { "if-none-match": etag })).status).toBe(200);
  });

  test("nothing that came with a key, or failed, is cached publicly", async () => {
    const control = async (client, own) => (await client.get(address({ query: own }))).headers.get("cache-control");
    expect(await control(api, query)).toMatch(/^private/);
    expect(await control(api, "{ auditLog(first: 1000) { nodes { hash } } }")).toBe("private, no-store");
    expect(await control(api.as(null), "{ auditLog(first: 1000) { nodes { hash } } }")).toBe("no-store");
  });

  test("a persisted query is asked for, registered, then served by its hash", async () => {
    const own = '{ table(key: "gkm-95") { version } }';
    const extensions = JSON.stringify({
      persistedQuery: { version: 1, sha256Hash: createHash("sha256").update(own).digest("hex") },
    });
    const ask = async (more) => (await api.get(address({ extensions, ...more }))).json();
    expect((await ask()).errors).toMatchObject([
      { message: "PersistedQueryNotFound", extensions: { code: "PERSISTED_QUERY_NOT_FOUND" } },
    ]);
    expect((await ask({ query: "{ __typename }" })).errors[0].extensions.code).toBe("BAD_USER_INPUT");
    await ask({ query: own });
    expect((await ask()).data).toEqual({ table: { version: 1 } });
  });
});

describe("the default limits", () => {
  test("allow GraphiQL's introspection, and 500 quotes in one request", async () => {
    expect(
      (await api.data(getIntrospectionQuery({ inputValueDeprecation: true, schemaDescription: true }))).__schema
        .queryType.name,
    ).toBe("Query");
    const selection =
      "{ instalment receipt main { netRate grossRate } notices { code } explanation { symbol value } provenance { tables { key version hash } } }";
    expect(
      Object.keys(
        await api.data(
          `{ ${repeated(500, (index) => `q${index}: wholeLifeQuote(input: ${literal({ ...POLICY, age: index % 60 })}) ${selection}`)} }`,
        ),
      ),
    ).toHaveLength(500);
  });

  test.each([
    ["MAX_TOKENS", `{ table(key: "sult") { life(age: 30, spotRates: [${"0 ".repeat(100_000)}]) { annuity } } }`],
    [
      "MAX_TOKENS",
      `{ ...f0 } ${repeated(30, (index) => `fragment f${index} on Query { ...f${index + 1} ...f${index + 1} }`)} fragment f30 on Query { __typename }`,
    ],
    ["MAX_DEPTH", `{ table(key: "sult") ${"{ versions ".repeat(20)} { key } ${"}".repeat(20)} }`],
    ["MAX_DEPTH", `${"{ a ".repeat(20_000)}${"}".repeat(20_000)}`],
    ["MAX_ALIASES", `{ ${repeated(2001, (index) => `a${index}: __typename`)} }`],
    ["MAX_ALIASES", `{ ${repeated(30, (index) => `a${index}: __schema { types { name } }`)} }`],
    ["REPEATED_FIELDS", `{ ${"__typename ".repeat(5000)} }`],
    ["MAX_PAGE_SIZE", "{ tables(first: 1001) { nodes { key } } }"],
    ["MAX_GRID_CELLS", `{ contractTariff(input: ${literal({ ...GRID, toAge: 2_000_000_000 })}) { ages } }`],
    ["MAX_FREQUENCY", '{ table(key: "sult") { life(age: 30, interest: 0) { annuity(frequency: 366) } } }'],
    [
      "MAX_FREQUENCY",
      `{ contractQuote(input: {kind: WHOLE_LIFE, table: {key: "sult"}, age: 30, sumInsured: 1, interest: 0, frequency: 9999}) { instalment } }`,
    ],
    ["MAX_ROUND_PLACES", "{ interestFunctions(interest: 0) { v(round: 1000000000) } }"],
    ["MAX_COST", `{ ${repeated(400, (index) => `g${index}: contractTariff(input: ${literal(GRID)}) { ages }`)} }`],
    [
      "MAX_COST",
      `{ table(key: "sult") { life(age: "30.5", interest: 0) { ${repeated(100, (index) => `a${index}: annuity(frequency: 365)`)} } } }`,
    ],
    ["MAX_COST", `{ tables { nodes { cells { ${repeated(1000, (index) => `v${index}: value`)} } } } }`],
  ])("refuse query %#, and name %s", async (limit, query) => {
    const { errors } = await api.send(query);
    expect(errors).toMatchObject([
      { message: expect.stringContaining(limit), extensions: { code: "LIMIT_EXCEEDED", limit } },
    ]);
  });
});

describe("configured limits", () => {
  test("variables with too many values are refused before they are read", async () => {
    const query = "query ($rates: [Decimal!]!) { graduation(input: {minAge: 0, rates: $rates}) { smoothing } }";
    expect(await api.error(query, { rates: Array(200_000).fill(0) })).toMatchObject({
      code: "LIMIT_EXCEEDED",
      limit: "MAX_VARIABLE_VALUES",
    });
  });

  test("a body that is too large is refused, whether or not it declares its size", async () => {
    const small = await serve({ DATABASE_URL: api.databaseUrl, MAX_BODY_BYTES: "1000" });
    const body = JSON.stringify({ query: `{ __typename ${" ".repeat(5000)} }` });
    for (const init of [{ body }, { body: new Blob([body]).stream(), duplex: "half" }]) {
      const response = await fetch(`${small.url}/graphql`, {
        method: "POST",
        headers: { "content-type": "application/json" },
        ...init,
      });
      expect([response.status, (await response.json()).errors[0].extensions.limit]).toEqual([413, "MAX_BODY_BYTES"]);
    }
    await small.close();
  });

  test("each key and each address has its own rate", async () => {
    const slow = await serve({ DATABASE_URL: api.databaseUrl, MAX_REQUESTS_PER_SECOND: "2", TRUSTED_PROXIES: "1" });
    const status = async (client, from) =>
      (await client.get(address({ query: "{__typename}" }), { "x-forwarded-for": `9.9.9.9, ${from}` })).status;
    expect(await Promise.all(Array.from({ length: 30 }, () => status(slow.as(null), "192.0.2.1")))).toContain(429);
    expect([await status(slow.as(null), "192.0.2.2"), await status(slow, "192.0.2.1")]).toEqual([200, 200]);
    await slow.close();
  });

  test("work that passes the deadline is stopped", async () => {
    const hasty = await serve({ DATABASE_URL: api.databaseUrl, REQUEST_TIMEOUT_MS: "1" });
    const rates = Array.from({ length: 150 }, (_, index) => `${index + 1}e-3`);
    expect(await hasty.queryError("graduation", { minAge: 0, rates, order: 4 })).toMatchObject({
      code: "LIMIT_EXCEEDED",
      limit: "REQUEST_TIMEOUT_MS",
    });
    await hasty.close();
  });
});

test("a fault of ours is logged under the request's id, and masked", async () => {
  const broken = await serve();
  await broken.mutate("tablePublish", { key: "own", qx: ["0.1", "1"] });
  await broken.sql("ALTER TABLE table_cell RENAME TO hidden_name");
  const response = await broken.get(address({ query: '{ table(key: "own") { cells { value } } }' }), {
    "x-request-id": "trace-1",
  });
  const reply = await response.text();
  expect(JSON.parse(reply).errors).toMatchObject([
    { message: expect.stringContaining("trace-1"), extensions: { code: "INTERNAL_SERVER_ERROR" } },
  ]);
  expect(reply).not.toMatch(/table_cell|prisma/i);
  // The valuation worker may log the missing table too, with no request.
  expect(broken.logged.map((line) => JSON.parse(line))).toContainEqual(
    expect.objectContaining({
      requestId: "trace-1",
      err: expect.objectContaining({ message: expect.stringContaining("table_cell") }),
    }),
  );
  await broken.close();
});

test("the metrics show latency, errors, caches and the pool", async () => {
  await api.error('{ table(key: "none") { key } }');
  const metrics = await (await api.get("/metrics")).text();
  for (const line of [
    /duration_seconds_count\{route="graphql",status="200"\} [1-9]/,
    /errors_total\{code="NOT_FOUND"\} [1-9]/,
    /cache_hits_total\{cache="responses"\} [1-9]/,
    /pool_connections\{state="open"\} [1-9]/,
  ]) {
    expect(metrics).toMatch(line);
  }
});

test("an unknown address is a 404, and no path leaves the folder of assets", async () => {
  for (const path of ["/nothing", "/..%2f..%2fpackage.json", "/export/other"])
    expect((await api.get(path)).status).toBe(404);
});
