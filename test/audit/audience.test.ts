import { getNamedType, isAbstractType, isLeafType, isNonNullType } from "graphql";
import { afterEach, beforeAll, expect, test, vi } from "vitest";
import { schema } from "../../src/graphql/schema.js";
import { literal } from "../support/client.js";
import { graunt } from "../support/command.js";
import { payloadOf } from "../support/receipts.js";
import { ANSWERS, builtOn, flat, keyed, loadingSet, priceOf, termPlan } from "../support/review.js";
import { useServer } from "../support/server.js";
import { storefront } from "../support/storefront.js";

const api = useServer({ CACHE_SECONDS: "60" });
const STAFF = { audience: "STAFF", title: "Clandestine", source: "Clandestine", reason: "Clandestine" };

/** The rate, the net premium, the loading, the keys and the headings. The gross premium is 713.71 / 0.7643 = 933.81. */
const SECRETS = /71371|713\.71|2357|7643|hidden-(basis|costs)|clandestine/i;
const FILED = ["vitality", "pension", "henrotte", "example-endowment", "example-pension"];
let visitor: ReturnType<typeof api.as>;

beforeAll(async () => {
  visitor = api.as(null);
  await api.mutate("tablePublish", flat("hidden-basis", "0.0071371", STAFF));
  await api.mutate("loadingSetPublish", loadingSet("hidden-costs", "0.2357", STAFF));
  await api.mutate("productPublish", termPlan("shop", "hidden-basis", "hidden-costs"));
});
afterEach(() => vi.useRealTimers());

/** Each path to a leaf that needs no argument, as a selection of its own, so that one refusal hides no other field. */
function* leavesOf(type, seen = []) {
  if (isAbstractType(type)) {
    for (const each of schema.getPossibleTypes(type).filter(({ name }) => /^(PlanQuote|Product)$/.test(name)))
      for (const leaf of leavesOf(each, seen)) yield `... on ${each.name} { ${leaf} }`;
    return;
  }
  for (const field of Object.values(type.getFields())) {
    const named = getNamedType(field.type);
    if (field.args.some((arg) => isNonNullType(arg.type) && arg.defaultValue === undefined)) continue;
    if (isLeafType(named)) yield field.name;
    else if (seen.length < 2 && !seen.includes(named) && !/Connection$/.test(named.name))
      for (const leaf of leavesOf(named, [...seen, type])) yield `${field.name} { ${leaf} }`;
  }
}

const decoded = (text) => text.replace(/g\d\.[\w-]+\.\w+/g, (receipt) => JSON.stringify(payloadOf(receipt)));

test("a visitor who walks the schema finds nothing of the basis, where staff find it by the same paths", async () => {
  const [answers, { receipt }] = [literal(ANSWERS), await priceOf(visitor, "shop")];
  const roots = [
    `quote(product: {key: "shop"}, answers: ${answers})`,
    `tariff(product: {key: "shop"}, answers: ${literal({ ...ANSWERS, age: undefined })}, rows: {question: "age", values: [30, 31]})`,
    'product(key: "shop")',
    `replay(receipt: "${receipt}")`,
  ];
  for (const root of roots) {
    const type = getNamedType(schema.getQueryType().getFields()[root.split("(")[0]].type);
    let found = 0;
    for (const leaf of leavesOf(type)) {
      const query = `{ ${root} { ${leaf} } }`;
      // Staff ask first, so that every cache holds their answer.
      const [own, shown] = [await api.send(query), await visitor.send(query)];
      if (SECRETS.test(decoded(JSON.stringify(own)))) found++;
      expect(decoded(JSON.stringify(shown)), query).not.toMatch(SECRETS);
    }
    expect(found, root).toBeGreaterThan(0);
  }
});

test("anyone gets the form, the price and a receipt that is recorded, verified and replayed", async () => {
  const shop = await keyed(api, "shop", "QUOTER");
  expect((await storefront(visitor).questions("shop")).map(({ name }) => name)).toContain("age");
  const { amount, receipt } = await priceOf(visitor, "shop");
  expect([amount, receipt.slice(0, 3)]).toEqual(["933.81", "g2."]);
  const stored = await shop.mutate(
    "quoteRecord",
    { receipt, reference: "S-1", idempotencyKey: "S-1" },
    "receipt onTariff",
  );
  expect(stored).toEqual({ receipt, onTariff: true });
  expect((await visitor.data(`{ replay(receipt: "${receipt}") { matches } }`)).replay.matches).toBe(true);
  const { table } = await api.data('{ table(key: "hidden-basis") { quoteRecords { nodes { reference } } } }');
  expect(table.quoteRecords.nodes).toEqual([{ reference: "S-1" }]);
  expect((await graunt(["verify"], { DATABASE_URL: api.databaseUrl })).stdout).toContain("1 of 1 records replay");
});

test("a hidden key answers as one that does not exist, and no list, search or hint has it", async () => {
  const reader = await keyed(api, "reader", "READER");
  const asks = [
    (key) => `{ table(key: "${key}") { key } }`,
    (key) => `{ table(key: "${key}", version: 1) { key } }`,
    (key) =>
      `{ table(key: "sult") { life(age: 40, interest: "0.03", view: {blend: {table: {key: "${key}"}, weight: "0.5"}}) { __typename } } }`,
    (key) =>
      `{ contractQuote(input: {kind: TERM, table: {key: "${key}"}, age: 40, term: 10, interest: "0", sumInsured: 1}) { netPremium } }`,
  ];
  for (const client of [visitor, reader]) {
    for (const ask of asks) {
      expect((await api.send(ask("hidden-basis"))).errors).toBeUndefined();
      const [hidden, absent] = [await client.send(ask("hidden-basis")), await client.send(ask("hidden-basix"))];
      expect(JSON.stringify(hidden).replaceAll("hidden-basis", "hidden-basix")).toBe(JSON.stringify(absent));
    }
    const lists = await client.data(
      '{ tables(first: 100) { nodes { key } } found: tables(search: "clandestine") { nodes { key } } loadingSets { nodes { key } } }',
    );
    expect(JSON.stringify(lists)).not.toMatch(SECRETS);
  }
  expect((await api.error('{ table(key: "hidden-basix") { key } }')).message).toContain("hidden-basis");
});

test("no export and no cached answer gives the basis", async () => {
  const query = `/graphql?query=${encodeURIComponent('{ table(key: "hidden-basis", version: 1) { title } }')}`;
  for (const path of [
    query,
    "/export/tables/hidden-basis.csv",
    "/export/commutation/hidden-basis.csv?interest=0",
    "/export/products/shop.yaml",
  ]) {
    const own = await api.get(path);
    expect([own.status, await own.text()], path).toEqual([200, expect.stringMatching(SECRETS)]);
    expect(own.headers.get("cache-control"), path).not.toContain("public");
    const shown = await visitor.get(path, { "if-none-match": own.headers.get("etag") ?? "" });
    expect(shown.status, path).not.toBe(304);
    expect((await shown.text()).replace("hidden-basis", ""), path).not.toMatch(SECRETS);
  }
});

test("a table that is built on a hidden one does not name it", async () => {
  await api.mutate("tableBuildPublish", builtOn("derived", "hidden-basis", { audience: "PUBLIC" }));
  for (const leaf of leavesOf(schema.getType("Lineage")))
    expect(JSON.stringify(await visitor.send(`{ table(key: "derived") { lineage { ${leaf} } } }`)), leaf).not.toMatch(
      SECRETS,
    );
});

test.each(FILED)("%s keeps its price once its basis is for staff, and shows no step of it", async (key) => {
  const shop = storefront(visitor);
  const answers = await shop.examples(key);
  const before = await shop.quote(key, answers, undefined, "provenance { tables { key } }");
  const audiences = (audience) =>
    Promise.all(
      before.provenance.tables.map((table) =>
        api.mutate("audienceSet", { type: "TABLE", key: table.key, audience }, ""),
      ),
    );
  await audiences("STAFF");
  const after = await shop.quote(key, answers, undefined, "provenance { tables { key } }");
  expect([after.headline, after.provenance.tables]).toEqual([before.headline, []]);
  expect(Object.keys(payloadOf(after.receipt).figures)).toEqual([before.headline.name]);
  const steps =
    "query ($answers: JSON!, $key: ID!) { quote(product: {key: $key}, answers: $answers) { explanation { value } } }";
  expect((await visitor.error(steps, { key, answers })).code).toBe("FORBIDDEN");
  await audiences("PUBLIC");
  expect((await visitor.data(steps, { key, answers })).quote.explanation.length).toBeGreaterThan(0);
});

test("next year's version stays hidden until its first day", async () => {
  await api.mutate("productPublish", termPlan("seasonal", "sult", "vitality-minimum"));
  const next = { effectiveFrom: "2090-01-01", hiddenUntilEffective: true, reason: "Clandestine" };
  await api.mutate("productPublish", termPlan("seasonal", "gkm-95", "vitality-minimum", next));
  const ask = (client) =>
    client.data('{ product(key: "seasonal", on: "2090-06-01") { version versions { version } } }');
  const both = { version: 2, versions: expect.toSatisfy((all) => all.length === 2) };
  expect((await ask(api)).product).toEqual(both);
  expect((await ask(visitor)).product).toEqual({ version: 1, versions: [{ version: 1 }] });
  expect((await visitor.error('{ product(key: "seasonal", version: 2) { reason } }')).code).toBe("NOT_FOUND");
  vi.useFakeTimers({ toFake: ["Date"], now: new Date("2090-01-01T00:00:01Z") });
  expect((await ask(visitor)).product).toEqual(both);
});
