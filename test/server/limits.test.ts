import { createHash } from "node:crypto";
import { request } from "node:http";
import {
  getNamedType,
  getNullableType,
  isEnumType,
  isInputObjectType,
  isLeafType,
  isListType,
  isObjectType,
  isRequiredArgument,
  isRequiredInputField,
} from "graphql";
import { describe, expect, test, vi } from "vitest";
import { schema } from "../../src/graphql/schema.js";
import { literal, POLICY } from "../support/client.js";
import { serve, useServer } from "../support/server.js";

const api = useServer();
const aliases = (count, field) => Array.from({ length: count }, (_, index) => `a${index}: ${field}`).join(" ");
const post = (server, body, headers = {}) =>
  fetch(`${server.url}/graphql`, { method: "POST", headers: { "content-type": "application/json", ...headers }, body });

describe("every use of an argument is charged before it is coerced", () => {
  const tight = useServer({ MAX_COST: "20000" });

  const sample = (type) => {
    const own = getNullableType(type);
    if (isListType(own)) return `[${sample(own.ofType)}]`;
    if (isEnumType(own)) return own.getValues()[0].name;
    if (isInputObjectType(own)) return `{${filled(Object.values(own.getFields()).filter(isRequiredInputField))}}`;
    return { Int: "1", Boolean: "true", Date: '"2020-01-01"', DateTime: '"2020-01-01T00:00:00Z"' }[own.name] ?? '"1"';
  };
  const filled = (inputs) => inputs.map(({ name, type }) => `${name}: ${sample(type)}`).join(" ");

  /** Every argument of the schema, with the fields that lead to it from an operation. */
  function everyArgument() {
    const queue = [
      [schema.getQueryType(), "query", []],
      [schema.getMutationType(), "mutation", []],
    ];
    const seen = new Set();
    return queue.reduce(function walk(found, [type, operation, path]) {
      for (const field of Object.values(type.getFields())) {
        found.push(
          ...field.args.map((argument) => ({
            name: `${type.name}.${field.name}(${argument.name})`,
            operation,
            path,
            field,
            argument,
          })),
        );
        const inner = getNamedType(field.type);
        if (isObjectType(inner) && !seen.has(inner) && seen.add(inner) && path.length < 10)
          walk(found, [inner, operation, [...path, field]]);
      }
      return found;
    }, []);
  }

  test("for each argument in the schema", async () => {
    const all = everyArgument();
    expect(all.map(({ name }) => name)).toEqual(
      expect.arrayContaining(["Query.safetyLoading(input)", "Table.life(spotRates)", "Mutation.tablePublish(input)"]),
    );
    for (const { name, operation, path, field, argument } of all) {
      const others = filled(field.args.filter((each) => each !== argument && isRequiredArgument(each)));
      const used = aliases(
        10,
        `${field.name}(${argument.name}: $x ${others}) ${isLeafType(getNamedType(field.type)) ? "" : "{ __typename }"}`,
      );
      const selection = path.reduceRight((inner, parent) => {
        const given = filled(parent.args.filter(isRequiredArgument));
        return `${parent.name}${given && `(${given})`} { ${inner} }`;
      }, used);
      // The value fits no type, so an answer about its type would show that it was coerced first.
      const error = await tight.error(`${operation} ($x: ${argument.type}) { ${selection} }`, {
        x: Array(1000).fill([]),
      });
      expect(error, name).toMatchObject({ limit: "MAX_COST" });
    }
  });

  test("for each item of a list above it, through fragments, and for a variable's default", async () => {
    const rates = Array(500).fill("0.01");
    const life = "life(age: 40, spotRates: $rates) { survival(years: 1) }";
    const query = (selection, fallback = "") =>
      `query ($rates: [Decimal!] ${fallback}) { ${selection} } fragment F on Table { ${life} }`;
    await tight.data(query('table(key: "sult") { ...F }'), { rates });
    expect((await tight.error(query("tables(kind: MORTALITY) { nodes { ...F } }"), { rates })).limit).toBe("MAX_COST");
    expect((await tight.error(query(aliases(10, 'table(key: "sult") { ...F }'), `= ${literal(rates)}`))).limit).toBe(
      "MAX_COST",
    );
  });

  test("so 199,000 margins are answered once, and refused 2,000 times", async () => {
    const query = (uses) =>
      `query ($m: [Decimal!]!) { ${aliases(uses, "safetyLoading(input: {deviation: 0, margins: $m}) { total }")} }`;
    const m = Array(199_000).fill("0.00001");
    expect(await api.data(query(1), { m })).toEqual({ a0: { total: "1.99" } });
    expect((await api.error(query(2000), { m })).limit).toBe("MAX_COST");
  });
});

describe("a body's values are counted before they are built", () => {
  const values = `{"x": [${"0,".repeat(450_000)} this is not JSON`;
  const form = new FormData();
  form.set("operations", `{"query": "{ __typename }", "variables": ${values}`);

  test.each([
    ["JSON", { headers: { "content-type": "application/json" }, body: values }],
    ["a form", { body: new URLSearchParams({ query: "{ __typename }", variables: values }) }],
    ["multipart", { body: form }],
  ])("in %s", async (_, init) => {
    const { errors } = await (await fetch(`${api.url}/graphql`, { method: "POST", ...init })).json();
    expect(errors).toMatchObject([{ extensions: { limit: "MAX_VARIABLE_VALUES" } }]);
  });

  test("commas and brackets in a text are no values, and deep nesting is refused", async () => {
    const query = "query ($s: String) { tables(search: $s) { nodes { key } } }";
    expect((await api.error(query, { s: '\\",[{'.repeat(300_000) })).message).toContain("longer than 300");
    const deep = await post(
      api,
      `{"query": "{ __typename }", "variables": {"x": ${"[".repeat(5000)}${"]".repeat(5000)}}}`,
    );
    expect((await deep.json()).errors[0].extensions.limit).toBe("NESTED_VALUES");
  });

  test.each(["", "\\", "\\\\", '"', '\\"', '"\\'])("a text that ends in %j ends where JSON says", async (ending) => {
    const limitMet = async (variables) => (await api.error("{ __typename }", variables))?.limit;
    const deep = `${"[".repeat(200)}${"]".repeat(200)}`;
    expect(await limitMet({ a: ending, b: JSON.parse(deep) })).toBe("NESTED_VALUES");
    expect(await limitMet({ a: ending, b: deep, c: ending + deep })).toBeUndefined();
  });
});

test("a caller who may not read is refused before a large body has come, and can have the schema alone", async () => {
  const closed = await serve({ DATABASE_URL: api.databaseUrl, PUBLIC_READ: "false" });
  const unsent = request(`${closed.url}/graphql`, { method: "POST", headers: { "content-length": 20_000_000 } });
  const response = await new Promise((resolve) => unsent.on("response", resolve).flushHeaders());
  unsent.destroy();
  expect([response.statusCode, (await post(closed, "[{},")).status]).toEqual([401, 401]);
  expect((await closed.as(null).data("{ __schema { queryType { name } } }")).__schema.queryType.name).toBe("Query");
  await closed.close();
});

describe("a request that is left to a worker thread", () => {
  const padding = " ".repeat(40_000);
  const columnsBuilt = () => api.server.services.cache.counts.builds;

  test("gives the answer of a small one, and takes none of its work", async () => {
    const query = `{ wholeLifeQuote(input: ${literal({ ...POLICY, interest: "0.05" })}) { instalment receipt } table(key: "none") { key } }`;
    const before = columnsBuilt();
    const large = await api.send(query + padding);
    expect(columnsBuilt()).toBe(before);
    expect(large).toEqual(await api.send(query));
  });

  test("writes once, as its caller, and is seen by the next request", async () => {
    const mutation = `mutation { tablePublish(input: {key: "large", reason: "x", qx: [1]}) { created } } ${padding}`;
    expect((await api.as(null).error(mutation)).code).toBe("UNAUTHENTICATED");
    expect((await api.data(mutation)).tablePublish.created).toBe(true);
    expect((await api.data('{ table(key: "large") { author } }')).table.author).toBe("ADMIN_KEY");
  });

  test("may be a small query whose answer turns out large, but never a mutation that has begun", async () => {
    const cells = `cells { ${aliases(240, "value")} }`;
    const { table } = await api.data(`{ table(key: "sult") { ${cells} } }`);
    expect([table.cells.length, table.cells.at(-1).a239]).toEqual([111, "1"]);
    const { tablePublish } = await api.data(
      `mutation { tablePublish(input: {key: "wide", reason: "x", qx: ${literal(Array(150).fill("0.1"))}}) { created table { ${cells} } } }`,
    );
    expect(tablePublish.created).toBe(true);
  });

  test("may be a large tariff, whose cells are those of a small one", async () => {
    const rates = async (terms) => {
      const input = { kind: "ENDOWMENT", table: { key: "sult" }, interest: "0.05", fromAge: 20, toAge: 99, terms };
      return (await api.query("contractTariff", input, "netRates")).netRates;
    };
    const offload = vi.spyOn(api.server.services, "offload");
    const large = await rates(Array.from({ length: 100 }, (_, index) => index + 1));
    // As a job of the shared thread, its cells would come back there to be written.
    expect(offload.mock.calls.length).toBe(0);
    offload.mockRestore();
    expect(large.map((row) => row.slice(0, 2))).toEqual(await rates([1, 2]));
    expect(Number(large[0][0])).toBeCloseTo(1000 / 1.05, 9);
  });

  test("can be a persisted query", async () => {
    const query = `query ($s: String) { tables(search: $s, first: 1) { nodes { key } } } ${padding}`;
    const extensions = { persistedQuery: { version: 1, sha256Hash: createHash("sha256").update(query).digest("hex") } };
    await post(api, JSON.stringify({ query, extensions }));
    for (const s of ["sult", `sult${padding}`])
      expect(
        (await (await post(api, JSON.stringify({ extensions, variables: { s } }))).json()).data.tables.nodes,
      ).toEqual([{ key: "sult" }]);
  });
});
