import {
  getNamedType,
  getNullableType,
  isEnumType,
  isInputObjectType,
  isLeafType,
  isListType,
  isNonNullType,
  isObjectType,
} from "graphql";
import { beforeAll, describe, expect, test } from "vitest";
import { schema } from "../../src/graphql/schema.js";
import { serverConfig } from "../../src/server/config.js";
import { ADMIN_KEY, POLICY } from "../support/client.js";
import { graunt } from "../support/command.js";
import { useServer } from "../support/server.js";

const api = useServer({ CORS_ORIGINS: "https://shop.example" });
const ROLES = ["READER", "QUOTER", "AUDITOR", "ACTUARY", "ADMIN"];
const keys = {};
const entries = async () => (await api.sql("SELECT count(*)::int AS n FROM audit_entry"))[0].n;

beforeAll(async () => {
  for (const role of ROLES)
    keys[role] = (await api.mutate("apiKeyCreate", { name: role.toLowerCase(), roles: [role] }, "secret")).secret;
});

/** The least input that a type accepts. */
function sample(type) {
  const own = getNullableType(type);
  if (isListType(own)) return [sample(own.ofType)];
  if (isEnumType(own)) return own.getValues()[0].name;
  if (!isInputObjectType(own)) return { Int: 1, Date: "2020-01-01" }[own.name] ?? "1";
  return Object.fromEntries(
    Object.values(own.getFields())
      .filter((field) => isNonNullType(field.type))
      .map((field) => [field.name, sample(field.type)]),
  );
}

/** Who may run each mutation. One that is missing here must refuse everybody but ADMIN. */
const ROLE_OF = {
  tablePublish: "ACTUARY",
  tableImport: "ACTUARY",
  tableBuildPublish: "ACTUARY",
  forecastPublish: "ACTUARY",
  loadingSetPublish: "ACTUARY",
  productPublish: "ACTUARY",
  versionWithdraw: "ACTUARY",
  assumptionSetPublish: "ACTUARY",
  portfolioImport: "ACTUARY",
  portfolioFromRecords: "ACTUARY",
  portfolioStage: "ACTUARY",
  portfolioPurge: "ACTUARY",
  valuationStart: "ACTUARY",
  valuationCancel: "ACTUARY",
  audienceSet: "ACTUARY",
  proposalCreate: "ACTUARY",
  proposalApprove: "ACTUARY",
  proposalReject: "ACTUARY",
  quoteRecord: "QUOTER",
};

test.each(Object.values(schema.getMutationType().getFields()))(
  "$name works for its role alone",
  async ({ name, type, args: [input] }) => {
    const query = `mutation ($input: ${input.type}) { ${name}(${input.name}: $input) ${isLeafType(getNamedType(type)) ? "" : "{ __typename }"} }`;
    const codeAs = async (key) => (await api.as(key).error(query, { input: sample(input.type) }))?.code ?? "none";
    const allowed = [ROLE_OF[name], "ADMIN"];
    const before = await entries();
    expect([await codeAs(null), await codeAs("wrong")]).toEqual(["UNAUTHENTICATED", "UNAUTHENTICATED"]);
    for (const role of ROLES.filter((each) => !allowed.includes(each)))
      expect(await codeAs(keys[role]), role).toBe("FORBIDDEN");
    expect(await entries()).toBe(before);
    for (const role of ROLES.filter((each) => allowed.includes(each)))
      expect(await codeAs(keys[role]), role).toMatch(/none|BAD_USER_INPUT|NOT_FOUND|CONFLICT/);
  },
);

test("every path to records, the log or keys passes a field that needs a role", () => {
  const reached = new Set();
  const walk = (type) => {
    if (reached.has(type.name)) return;
    reached.add(type.name);
    const possible = isObjectType(type) || !("getFields" in type) ? [] : schema.getPossibleTypes(type);
    for (const each of possible) walk(each);
    if (isObjectType(type))
      for (const field of Object.values(type.getFields())) if (!field.extensions.roles) walk(getNamedType(field.type));
  };
  walk(schema.getQueryType());
  expect(reached).toContain("Provenance");
  for (const secret of ["QuoteRecord", "AuditEntry", "Impact", "ApiKey", "ExperienceCell", "Rebuild"])
    expect(reached).not.toContain(secret);
});

test.each([
  "{ auditLog { nodes { hash } } }",
  "{ quoteRecords { nodes { id } } }",
  "{ fundQuote(input: {benefit: INVALIDITY, age: 30}) { provenance { tables { quoteRecords { nodes { id } } } } } }",
  '{ product(key: "vitality") { impact(of: {key: "vitality"}) { nodes { before } } } }',
])("%s needs an auditor", async (query) => {
  const codes = await Promise.all(
    [null, keys.ACTUARY, keys.QUOTER, keys.AUDITOR].map(async (key) => (await api.as(key).error(query))?.code),
  );
  expect(codes).toEqual(["UNAUTHENTICATED", "FORBIDDEN", "FORBIDDEN", undefined]);
});

test("so does a backup", async () => {
  expect([(await api.as(null).get("/backup")).status, (await api.as(keys.ACTUARY).get("/backup")).status]).toEqual([
    401, 403,
  ]);
});

test("no secret is stored or logged", async () => {
  const everything = JSON.stringify([
    await api.sql("SELECT * FROM api_key"),
    await api.sql("SELECT * FROM audit_entry"),
    api.logged,
  ]);
  expect(everything).toContain("auditor");
  for (const secret of [ADMIN_KEY, ...Object.values(keys)]) expect(everything).not.toContain(secret);
});

test("the command line makes, lists and revokes keys with no key of its own", async () => {
  const run = (...args) => graunt(["keys", ...args], { DATABASE_URL: api.databaseUrl });
  const rescuer = api.as((await run("create", "rescue", "--role", "admin")).stdout.trim());
  expect((await rescuer.data("{ apiKeys { name } }")).apiKeys).toContainEqual({ name: "rescue" });
  await run("revoke", "rescue");
  expect((await rescuer.queryError("wholeLifeQuote", POLICY)).code).toBe("UNAUTHENTICATED");
  expect((await run("list")).stdout).toMatch(/rescue +ADMIN +revoked/);
  expect(await run("create", "rescue", "--role", "admin")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("choose another"),
  });
});

test("GET never mutates", async () => {
  const response = await api.get(
    `/graphql?query=${encodeURIComponent('mutation { tablePublish(input: {key: "by-get", reason: "x", qx: [1]}) { created } }')}`,
  );
  expect(response.status).toBe(405);
  expect((await api.error('{ table(key: "by-get") { key } }')).code).toBe("NOT_FOUND");
});

test("CORS opens to the listed origins alone", async () => {
  const allowed = async (origin) =>
    (await fetch(`${api.url}/graphql`, { method: "OPTIONS", headers: { origin } })).headers.get(
      "access-control-allow-origin",
    );
  expect([await allowed("https://shop.example"), await allowed("https://other.example")]).toEqual([
    "https://shop.example",
    null,
  ]);
});

test.each([
  [{}, true],
  [{ HOST: "::1" }, true],
  [{ HOST: "0.0.0.0" }, false],
  [{ HOST: "127.example.com" }, false],
  [{ HOST: "0.0.0.0", PUBLIC_READ: "true" }, true],
  [{ PUBLIC_READ: "false" }, false],
])("with %j, reading without a key is %s", (settings, open) => {
  expect(serverConfig(settings).publicRead).toBe(open);
});

describe("with public reading off", () => {
  const closed = useServer({ PUBLIC_READ: "false" });

  test("quotes, exports and metrics need a key, even where their answer is cached", async () => {
    const grid = { sex: "MALE", interest: "0.03", fromAge: 0, toAge: 60, premiumTerms: [0, 10, 20, 30] };
    await closed.query("wholeLifeTariff", grid, "netRates");
    expect((await closed.as(null).queryError("wholeLifeTariff", grid, "netRates")).code).toBe("UNAUTHENTICATED");
    const statuses = (client) =>
      Promise.all(
        ["/export/tables/sult.csv", "/metrics", "/healthz"].map(async (path) => (await client.get(path)).status),
      );
    expect([await statuses(closed.as(null)), await statuses(closed)]).toEqual([
      [401, 401, 200],
      [200, 200, 200],
    ]);
    expect(
      (await closed.get("/graphql?query={__typename}", { origin: "https://shop.example" })).headers.has(
        "access-control-allow-origin",
      ),
    ).toBe(false);
  });
});
