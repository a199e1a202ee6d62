import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { zipSync } from "fflate";
import { beforeAll, describe, expect, test } from "vitest";
import { ADMIN_KEY, codesOf } from "../support/client.js";
import { graunt, scratch } from "../support/command.js";
import { csv } from "../support/data.js";
import { useServer } from "../support/server.js";
import { workbook, xtbml, xtbmlTable } from "./files.js";

const api = useServer();
const run = (...args) => graunt(["import", ...args, "--reason", "A test", "--url", api.url], { ADMIN_KEY });
const keysOf = async (filter) =>
  (await api.data(`{ tables(${filter}, first: 100) { nodes { key } } }`)).tables.nodes.map(({ key }) => key);

const rates = (q, description?) => xtbmlTable(["Age"], { 60: q, 61: "1" }, { description });
const society = (identity, name, nation, type, ...tables) =>
  xtbml(type, ...tables)
    .replace("R &amp; D", name)
    .replace(
      "<ContentType>",
      `<TableIdentity>${identity}</TableIdentity><ProviderDomain>example.org</ProviderDomain><ProviderName>The Institute</ProviderName><TableReference>Report ${identity}</TableReference>$&`,
    )
    .replaceAll("<MetaData>", `$&<Nation tc="7">${nation}</Nation>`);

const FILES = {
  "t1.xml": society(1, "1980 CSO &#8211; Male, &#x41;NB", "United States of America", "CSO", rates("0.01")),
  "t2.xml": society(2, "1980 CSO - Female", "United States of America", "CSO", rates("0.02")),
  "more/t3.xml": society(
    3,
    "Pensions",
    "Canada",
    "Annuitant Mortality",
    rates("0.03", "Employees"),
    rates("0.04", "Retirees"),
  ),
  "more/t4.xml": society(4, "Factors", "Canada", "Selection Factors", rates("0.5")),
  "more/Our Lives.xlsx": workbook({
    One: [
      ["age", "Men", "Women"],
      [60, 0.011, 0.006],
      [61, 0.012, 0.007],
    ],
  }),
  "notes.pdf": "%PDF",
  ".DS_Store": "x",
};
const KEYS = ["more-our-lives-men", "more-our-lives-women", "soa-1", "soa-2", "soa-3-1", "soa-3-2"];

function folderOf(files) {
  const folder = scratch();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

describe("a library", () => {
  const runs = {};
  beforeAll(async () => {
    runs.dry = await run(folderOf(FILES), "--dry-run");
    // As an interrupted run leaves it: one file, and one table of another.
    await run(folderOf({ "t1.xml": FILES["t1.xml"] }));
    await run(join(folderOf(FILES), "more/t3.xml"), "--key", "soa-3-1", "--sheet", "1");
    runs.rest = await run(folderOf(FILES));
  });

  test("gives a key to each table, skips what is there, and ends with what needs a decision", async () => {
    expect(runs.dry.stdout).toContain("Would import 6 tables");
    expect(runs.rest).toMatchObject({ code: 0, stderr: "Read 5 of 5 files…\n" });
    expect(runs.rest.stdout).toMatch(
      /^Imported 4 tables from 5 files. 2 were there already.\n.*hidden.*DS_Store\n.*notes.pdf\n1 need a decision.*\n {2}more\/t4.xml {4}# .*selection factors.*\n$/,
    );
    expect([...(await keysOf('search: "our-lives"')), ...(await keysOf('search: "soa-"'))]).toEqual(KEYS);
  });

  test("in a zip is the same, and never writes over a key that holds another table", async () => {
    const changed = { ...FILES, "t1.xml": `${FILES["t1.xml"]}\n`, "t2.xml": FILES["t2.xml"].replace("0.02", "0.025") };
    const zip = zipSync(
      Object.fromEntries(Object.entries(changed).map(([name, content]) => [name, Buffer.from(content)])),
    );
    const { stdout } = await run(join(folderOf({ "all.zip": zip }), "all.zip"));
    expect(stdout).toMatch(
      /^Imported 0 tables from 5 files. 5 were there already.*t2.xml +# The key soa-2 holds another table/s,
    );
    expect((await api.data('{ table(key: "soa-2") { version } }')).table.version).toBe(1);
  });

  test("keeps whose table each is, and finds it by that", async () => {
    expect(
      (await api.data('{ table(key: "soa-1") { title source provider country identity citation } }')).table,
    ).toEqual({
      title: "1980 CSO – Male, ANB",
      source: "Report 1",
      provider: "The Institute",
      country: "United States of America",
      identity: "1",
      citation: "Report 1",
    });
    expect(await keysOf('search: "male 1980 cso"')).toEqual(["soa-1"]);
    expect(await keysOf('search: "United States"')).toEqual(["soa-1", "soa-2"]);
    expect(await keysOf('search: "institute retirees", country: "canada", kind: MORTALITY')).toEqual(["soa-3-2"]);
    expect(await keysOf('country: "Canada", kind: LAPSE')).toEqual([]);
  });

  test("exports XTbML with every element that the Society's files have", async () => {
    const elements =
      `XTbML ContentClassification TableIdentity ProviderDomain ProviderName TableReference ContentType TableName TableDescription
      Comments KeyWord Table MetaData ScalingFactor DataType Nation AxisDef ScaleType AxisName MinScaleValue MaxScaleValue Increment Values Axis Y`.split(
        /\s+/,
      );
    for (const key of ["soa-1", "sult"]) {
      const xml = await (await api.get(`/export/tables/${key}.xml`)).text();
      expect([...new Set(xml.match(/(?<=<)\w+/g))]).toEqual(elements);
      expect(xml.includes('<Nation tc="7">United States of America<')).toBe(key === "soa-1");
    }
  });

  test("in a zip leaves no entry out without a word", async () => {
    const table = (q) => Buffer.from(`age,qx\n60,${q}\n61,1`);
    const entries = {
      "./dotted.csv": table(0.01),
      "windows\\back.csv": table(0.02),
      "twice-a.csv": table(0.03),
      "twice-b.csv": table(0.04),
      ".hidden.csv": table(0.05),
    };
    const zip = Buffer.from(
      Buffer.from(zipSync(entries)).toString("latin1").replaceAll("twice-b", "twice-a"),
      "latin1",
    );
    const { stdout } = await run(join(folderOf({ "odd.zip": zip }), "odd.zip"), "--prefix", "odd");
    expect(stdout).toMatch(
      /^Imported 3 tables from 4 files. 0 were there already.\n.*1 hidden.*: \.hidden.csv\n1 need a decision.*\n {2}twice-a.csv +# The key odd-twice-a holds another table/,
    );
    expect(await keysOf('search: "odd-"')).toEqual(["odd-dotted", "odd-twice-a", "odd-windows-back"]);
  });

  test("takes no --key, and one file needs it", async () => {
    const folder = folderOf(FILES);
    expect((await run(folder, "--key", "one")).stderr).toContain("--key goes with a single file");
    expect((await run(join(folder, "t1.xml"))).stderr).toContain("needs --key");
  });
});

describe("a key that holds a very different table", () => {
  const scaled = (factor) =>
    [
      "age,qx",
      ...csv("seeds/tables/sult.csv")
        .slice(0, 80)
        .map(({ age, qx }) => `${age},${(qx * factor).toFixed(8)}`),
    ].join("\n");
  const imported = (key, factor, more = {}) =>
    api.mutate(
      "tableImport",
      { key, fileName: "a.csv", base64: btoa(scaled(factor)), ...more },
      "table { title } notices { code } replaces { differences }",
    );

  test("keeps its title for a new edition, and not for another table", async () => {
    await imported("ours", 1, { title: "Women" });
    expect(await imported("ours", 0.9)).toMatchObject({ table: { title: "Women" }, replaces: { differences: [] } });
    const other = await imported("ours", 1.6);
    expect([other.table.title, codesOf(other.notices)]).toEqual(["ours", expect.arrayContaining(["VERY_DIFFERENT"])]);
  });

  test("has the command show the difference before it publishes", async () => {
    await imported("theirs", 1, { title: "Women" });
    const { stdout } = await run(join(folderOf({ "a.csv": scaled(2) }), "a.csv"), "--key", "theirs");
    expect(stdout).toMatch(
      /^theirs holds a very different table: version 1, "Women".\n {2}Half its rates.*Published theirs version 2/s,
    );
  });
});

test("a dry run shows a few rates and the life expectancy", async () => {
  const { stdout } = await run(
    join(folderOf({ "a.csv": "age,qx\n60,0.5\n61,0.5\n62,1" }), "a.csv"),
    "--key",
    "dry",
    "--dry-run",
  );
  // 0.5 + 0.25 whole years, and half of the last.
  expect(stdout).toContain("Some rates: age 60: 0.5; age 62: 1\nLife expectancy at age 60: 1.25 years (complete)");
});

test.each([
  [
    "YIELD",
    [
      { duration: 1, value: "-0.002" },
      { duration: 2, value: "0.4" },
    ],
  ],
  ["MORTALITY", [60, 61].flatMap((age) => [1950, 1951].map((year) => ({ age, year, value: `0.${age}${year}` })))],
  ["MORTALITY", Array.from({ length: 90 }, (_, age) => ({ age, value: "0.01" }))],
])("an exported %s table, however odd, imports to the same hash (case %#)", async (kind, cells) => {
  const { table } = await api.mutate("tablePublish", { key: "odd", kind, cells }, "table { hash }");
  for (const format of ["csv", "xlsx", "xml"]) {
    const base64 = Buffer.from(await (await api.get(`/export/tables/odd.${format}`)).arrayBuffer()).toString("base64");
    expect(
      (await api.mutate("tableImport", { key: "odd", fileName: "odd", base64, dryRun: true }, "table { hash }")).table,
      format,
    ).toEqual(table);
  }
});
