import { get } from "node:http";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { ADMIN_KEY } from "../support/client.js";
import { useServer } from "../support/server.js";

const api = useServer({ CORS_ORIGINS: "https://shop.example" });
const ROWS = `/graphql?${new URLSearchParams({ query: '{ table(key: "sult") { rows { qx } } }' })}`;

/** Not fetch, which adds headers and unzips by itself. */
const raw = (path, headers = {}) =>
  new Promise((resolve) => {
    get(api.url + path, { headers: { authorization: `Bearer ${ADMIN_KEY}`, ...headers } }, async (response) =>
      resolve({
        status: response.statusCode,
        headers: response.headers,
        body: Buffer.concat(await response.toArray()),
      }),
    );
  });

test.each([ROWS, "/export/tables/sult.csv", "/export/tables/sult.xml", "/backup", "/main.js"])(
  "%s is compressed for those who take that",
  async (path) => {
    const [plain, zipped] = [await raw(path), await raw(path, { "accept-encoding": "br, gzip" })];
    expect([plain.headers["content-encoding"], zipped.headers["content-encoding"]]).toEqual([undefined, "gzip"]);
    expect(zipped.headers.vary).toContain("Accept-Encoding");
    expect(gunzipSync(zipped.body).equals(plain.body)).toBe(true);
    expect((await raw(path, { "accept-encoding": "gzip;q=0, identity" })).headers["content-encoding"]).toBeUndefined();
  },
);

test("a workbook and a short answer are not compressed", async () => {
  for (const path of ["/export/tables/sult.xlsx", "/graphql?query={__typename}"])
    expect((await raw(path, { "accept-encoding": "gzip" })).headers["content-encoding"]).toBeUndefined();
});

test("If-None-Match takes a list, a weak tag and *, and no part of a tag", async () => {
  const { etag } = (await raw(ROWS)).headers;
  const status = async (tags) => (await raw(ROWS, { "if-none-match": tags })).status;
  expect([
    await status(`"other", ${etag}`),
    await status(`W/${etag}`),
    await status("*"),
    await status(`x${etag}x`),
  ]).toEqual([304, 304, 304, 200]);
  expect((await raw(ROWS, { "accept-encoding": "gzip" })).headers.etag).toBe(`W/${etag}`);
});

test.each([
  ["text/html,application/xhtml+xml,*/*;q=0.8", "text/html"],
  ["application/json, text/html;q=0.1", "application/json"],
  ["text/html;q=0, */*", "application/json"],
  ["application/graphql-response+json;q=0.5, application/json", "application/json"],
  ["application/json;q=0.9, application/graphql-response+json", "application/graphql-response+json"],
  ["application/graphql-response+json, application/json, multipart/mixed", "application/graphql-response+json"],
  ["text/event-stream", "text/event-stream"],
])("Accept: %s gets %s", async (accept, type) => {
  expect((await raw(ROWS, { accept })).headers["content-type"].split(";")[0]).toBe(type);
});

test.each(["variables={", "extensions=nonsense", "variables=[1]"])("a GET with %s is a 400", async (parameter) => {
  const { status, body } = await raw(`/graphql?query={__typename}&${parameter}`);
  expect([status, JSON.parse(body).errors[0].extensions.code]).toEqual([400, "BAD_USER_INPUT"]);
});

test("an address that ends in /health gets its own answer", async () => {
  expect(JSON.parse((await raw("/graphql?query={__typename}&from=/health")).body).data).toEqual({
    __typename: "Query",
  });
  expect((await raw("/graphql/health")).status).toBe(404);
});

test("Apollo's preflight headers are allowed", async () => {
  const response = await fetch(`${api.url}/graphql`, {
    method: "OPTIONS",
    headers: { origin: "https://shop.example" },
  });
  expect(response.headers.get("access-control-allow-headers").split(", ")).toEqual(
    expect.arrayContaining(["apollo-require-preflight", "x-apollo-operation-name"]),
  );
});
