import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import * as XLSX from "@e965/xlsx";
import { parse } from "csv-parse/sync";
import { describe, expect, test } from "vitest";
import { ADMIN_KEY, codesOf } from "../support/client.js";
import { graunt, scratch } from "../support/command.js";
import { useServer } from "../support/server.js";

const api = useServer();
const FILE = "age;Men (‰);Women (‰)\n60;11;6\n61;12;7\n";
const upload = (content, more) => ({
  key: "imported",
  fileName: "ours.csv",
  base64: Buffer.from(content).toString("base64"),
  ...more,
});
const download = async (path) => Buffer.from(await (await api.get(`/export/${path}`)).arrayBuffer());
const rowsOf = async (path) => parse(await download(path), { columns: true });
const cells = (rows) => rows.map(([age, duration, year, value]) => ({ age, duration, year, value }));

test("a dry run shows the table and stores nothing; an import keeps its file and choices", async () => {
  const selection =
    "created notices { code } table { version hash rows { qx } imported { file { name sha256 } reading { column unit delimiter } } }";
  const dry = await api.mutate("tableImport", upload(FILE, { column: "C", dryRun: true }), selection);
  expect([dry.created, dry.table.version, dry.table.rows.map(({ qx }) => qx), codesOf(dry.notices)]).toEqual([
    false,
    0,
    ["0.006", "0.007", "1"],
    ["READ_AS_RATES", "UNIT_PER_MILLE", "TABLE_CLOSED"],
  ]);
  expect((await api.error('{ table(key: "imported") { key } }')).code).toBe("NOT_FOUND");

  const { table } = await api.mutate("tableImport", upload(FILE, { column: "C" }), selection);
  expect(table).toEqual({ ...dry.table, version: 1 });
  expect(table.imported).toEqual({
    file: { name: "ours.csv", sha256: createHash("sha256").update(FILE).digest("hex") },
    reading: { column: "Women (‰)", unit: "PER_MILLE", delimiter: ";" },
  });
});

test("a multipart upload is read like base64", async () => {
  const form = new FormData();
  const query =
    'mutation ($file: File) { tableImport(input: {key: "multipart", reason: "x", fileName: "a.csv", column: "B", file: $file}) { table { cells { value } } } }';
  form.set("operations", JSON.stringify({ query, variables: { file: null } }));
  form.set("map", '{"0": ["variables.file"]}');
  form.set("0", new Blob([Buffer.from(`\ufeff${FILE}`, "utf16le")]), "a.csv");
  const reply = await (
    await fetch(`${api.url}/graphql`, { method: "POST", headers: { authorization: `Bearer ${ADMIN_KEY}` }, body: form })
  ).json();
  expect(reply.data.tableImport.table.cells).toEqual([{ value: "0.011" }, { value: "0.012" }]);
});

test("a file over 20 MB, and text that is not base64, are refused", async () => {
  const query = "mutation ($input: TableImportInput!) { tableImport(input: $input) { created } }";
  expect(await api.error(query, { input: upload(Buffer.alloc(20 * 2 ** 20 + 1, "1"), { reason: "x" }) })).toMatchObject(
    { code: "LIMIT_EXCEEDED", limit: "MAX_FILE_BYTES" },
  );
  expect(await api.mutateError("tableImport", upload("", { base64: "age,qx\n1,0.5" }))).toMatchObject({
    code: "BAD_USER_INPUT",
    field: "base64",
  });
});

describe.each([
  ["long rates", { minAge: 20, qx: ["0.00024963902839861613563", "1e-200", "1", "1"] }],
  ["rates that look like per mille", { minAge: 20, qx: Array(15).fill("0.5") }],
  ["one row", { minAge: 5, qx: ["1"] }],
  ["survivors", { lx: ["1.000", "0.999", "1e-89", "0"] }],
  ["survivors with three places", { lx: ["100.125", "99.375", "12"] }],
  [
    "a select table",
    {
      cells: cells([
        [55, 2, null, "0.009"],
        [60, 1, null, "0.02"],
        [60, 2, null, "0.021"],
        [61, 1, null, "0.023"],
        [61, null, null, "0.03"],
        [62, null, null, "0.04"],
      ]),
    },
  ],
  [
    "monthly rates",
    {
      measure: "MONTHLY_RATE",
      cells: cells([
        [20, null, null, "0.001"],
        [21, null, null, "0.002"],
      ]),
    },
  ],
  ["incidence", { kind: "INCIDENCE", minAge: 20, qx: ["0.001", "0.002"] }],
  [
    "lapses",
    {
      kind: "LAPSE",
      cells: cells([
        [null, 1, null, "0.1"],
        [null, 2, null, "0.05"],
      ]),
    },
  ],
  [
    "a scale by year",
    {
      kind: "IMPROVEMENT",
      cells: cells([
        [60, null, 2020, "-0.01"],
        [60, null, 2021, "0.02"],
        [61, null, 2020, "0"],
        [61, null, 2021, "0.03"],
      ]),
    },
  ],
  [
    "a scale of forces",
    {
      kind: "IMPROVEMENT",
      measure: "FORCE",
      cells: cells([
        [60, null, null, "0.015"],
        [61, null, null, "0.01"],
      ]),
    },
  ],
])("%s", (name, values) => {
  test.each(["csv", "xlsx", "xml"])("comes back from %s with the same hash", async (format) => {
    const key = `monthly-per-mille-${name.replaceAll(" ", "-")}`;
    const { table } = await api.mutate(
      "tablePublish",
      { key, title: "Monthly <lapse> rates per mille & more", ...values },
      "table { hash }",
    );
    expect(
      await api.mutate(
        "tableImport",
        upload(await download(`tables/${key}.${format}`), { key }),
        "created table { hash }",
      ),
    ).toEqual({ created: false, table });
  });
});

test("users' text stays text in a spreadsheet", async () => {
  const title = '=HYPERLINK("http://example.invalid","x")';
  await api.mutate("tablePublish", { key: "formula", title, qx: [1] });
  const cell = XLSX.read(await download("tables/formula.xlsx")).Sheets.Sources.B1;
  expect([cell.t, cell.v, cell.f]).toEqual(["s", title, undefined]);
  expect(String(await download("tables/formula.csv"))).not.toContain("HYPERLINK");
});

test("commutation columns are the API's, and name their version", async () => {
  const { table } = await api.data(
    '{ table(key: "gkm-95") { hash commutation(interest: "0.03", from: 40, to: 41, view: {scale: 2}) { Nx } } }',
  );
  const parameters = "?interest=0.03&from=40&to=41&view.scale=2";
  expect(await rowsOf(`commutation/gkm-95.csv${parameters}`)).toMatchObject(
    table.commutation.map(({ Nx }) => ({ Nx, interest: "0.03", versions: `Table gkm-95 v1 sha256:${table.hash}` })),
  );
  expect(XLSX.read(await download(`commutation/gkm-95.xlsx${parameters}`)).Sheets.Figures.D2).toMatchObject({
    t: "n",
    v: Number(table.commutation[0].Nx),
  });
});

test.each([
  [
    "whole-life.csv?sex=MALE&interest=0.03&fromAge=40&toAge=40&premiumTerms=20,1&product=vitality&product.version=1",
    [{ term: "20", grossRatePerMille: "87.497561384275830275" }, { grossRatePerMille: "" }],
  ],
  [
    "pension.csv?programme=LIFE&sex=MALE&interest=0.03&fromAge=60&toAge=60&disabled=false",
    [{ netRatePerMille: "14495.314627719604688" }],
  ],
  [
    "fund.csv?benefit=INVALIDITY&fromAge=33&toAge=33",
    [{ annualPension: "89.820376757389736319", versions: expect.stringContaining("quetelet v1") }],
  ],
  ["contract.csv?kind=TERM&table=gkm-95&interest=0&fromAge=15&toAge=15&terms=1", [{ netRatePerMille: "1.579" }]],
])("the tariff %s has the worked figures", async (path, expected) => {
  expect(await rowsOf(`tariffs/${path}`)).toMatchObject(expected);
});

test.each([
  ["commutation/sult.csv", 400, "interest"],
  ["commutation/sult.csv?interest=3", 400, "interest"],
  ["tables/sult.csv?verison=1", 400, "verison"],
  ["tables/sult.csv?version=9", 404, "key"],
])("%s is a %i at %s", async (path, status, field) => {
  const response = await api.get(`/export/${path}`);
  expect([response.status, (await response.json()).errors[0].extensions.field]).toEqual([status, field]);
});

test("the command prints candidates as flags, imports with them, and exports", async () => {
  const file = join(scratch(), "ours.csv");
  writeFileSync(file, FILE);
  const run = (...args) => graunt(args, { GRAUNT_URL: api.url, GRAUNT_KEY: ADMIN_KEY });
  const importing = ["import", file, "--key", "by-command", "--reason", "A test"];
  expect(await run(...importing)).toMatchObject({ code: 1, stderr: expect.stringContaining("--column 'Women (‰)'") });
  expect(await run(...importing, "--column", "Women (‰)", "--unit", "per-mille")).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("Published by-command version 1"),
  });
  await run("export", "table", "by-command", "version=1", "-o", file);
  expect(readFileSync(file, "utf8")).toMatch(/^age,qx,unit,versions\r\n60,0.006,/);
  expect(await graunt([...importing, "--url", api.url])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("GRAUNT_KEY"),
  });
  expect(await run("import", `${file}.missing`, "--key", "k", "--reason", "r")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("does not exist"),
  });
});

test("the command imports a rate card, whose download has the same hash", async () => {
  const file = join(scratch(), "card.csv");
  writeFileSync(file, "Age,T10,T20\n30,12,14.5\n31,13,n/a\n");
  const flags = ["--kind", "premium", "--unit", "per-10000", "--measure", "rate", "--reason", "A test"];
  expect(
    await graunt(["import", file, "--key", "card", ...flags], { GRAUNT_URL: api.url, GRAUNT_KEY: ADMIN_KEY }),
  ).toMatchObject({ code: 0, stdout: expect.stringContaining("age 30, duration 20: 1.45") });
  await graunt(["export", "table", "card", "version=1", "-o", file], { GRAUNT_URL: api.url, GRAUNT_KEY: ADMIN_KEY });
  const again = await api.mutate(
    "tableImport",
    upload(readFileSync(file), { key: "card" }),
    "created table { version }",
  );
  expect(again).toEqual({ created: false, table: { version: 1 } });
});
